import type { Filter } from "../../debugger/index.js";
import {
  isMarked,
  isPending,
  messageOf,
  type Send,
  type Session,
  sessionName,
  sessionOf,
} from "../../engine/index.js";
import {
  pendingMessages,
  pendingNewestFirst,
  queueLengths,
  receiptsNewestFirst,
} from "../../history/index.js";
import type { Role } from "../../protocol/index.js";
import { count, finish, grouped } from "../../support/index.js";
import type { Line } from "../text.js";
import { theme } from "../theme.js";
import {
  type Content,
  joined,
  lazily,
  type Room,
  type Row,
  type Rows,
  type Scene,
  textLimit,
} from "./pane.js";
import { anyMessageOf, contentLine, faint, filterNote, pairLine, rolePiece } from "./pieces.js";
import { settledPiece } from "./restraints.js";

export function queuePane(scene: Scene, room: Room): Content {
  const { configuration, settings, system } = scene.run;
  if (scene.filter) return filteredQueue(scene, room, scene.filter);
  const local = settings.queues === "local";
  const [action] = scene.touched.slice(-1);
  const parts: Rows[] = [];
  let length = 0;
  let follow = -1;
  for (const session of configuration.sessions)
    for (const role of local ? session.request.protocol.roles : [undefined]) {
      const name = sessionName(configuration, session);
      const heading: Line = role
        ? [[`${name}[`, theme.dim], rolePiece(scene.run, role), ["]", theme.dim]]
        : [[`session ${name}`, theme.dim]];
      const headings: Row[] = role || system.requests.length > 1 ? [{ line: heading }] : [];
      const { received, pending } = queueLengths(configuration, session, role);
      const isTouched =
        action && sessionOf(configuration, action) === session && (!role || action.site.role === role);
      const star = length + headings.length + received;
      if (isTouched || follow < 0)
        follow =
          isTouched && action === configuration.newest && action.kind === "send" ? star + pending : star;
      parts.push(headings, queueRows(scene, room, session, role));
      length = star + 1 + pending;
    }
  if (parts.length === 0) parts.push([faint("⋆ no session yet")]);
  const [received, pending] = [configuration.received, configuration.pending].map(grouped);
  const note: Line = [
    [
      room.look.notation || local
        ? `${received} ⋆ ${pending}`
        : `${received} received · ${pending} in flight`,
      theme.dim,
    ],
  ];
  return {
    title: local ? "Queues (local)" : "Queue",
    note,
    rows: joined(parts),
    follow: Math.max(0, follow),
  };
}

/** The history, the delimiter ⋆, then the messages in flight. */
function queueRows(scene: Scene, room: Room, session: Session, role: Role | undefined): Rows {
  const { run } = scene;
  const { configuration } = run;
  const { received, pending } = queueLengths(configuration, session, role);
  const receiptFromEnd = lazily(receiptsNewestFirst(configuration, session, role));
  const pendingFromStart = lazily(pendingMessages(configuration, session, role));
  const pendingFromEnd = lazily(pendingNewestFirst(configuration, session, role));
  const digits = String(received).length;
  const row = (message: Send, number: string, marked: boolean): Row =>
    messageRow(scene, room, message, number.padStart(digits), marked);
  const star: Row = {
    line: [
      ["⋆".padStart(digits), theme.cursor],
      [pending === 0 ? " nothing in flight" : ` ${count(pending, "message")} in flight`, theme.dim],
    ],
  };
  return {
    length: received + 1 + pending,
    at(index) {
      if (index === received) return star;
      if (index < received) {
        const receipt = receiptFromEnd(received - 1 - index);
        return row(receipt.message, String(index + 1), isMarked(configuration, receipt));
      }
      const place = index - received - 1;
      const message = place < pending / 2 ? pendingFromStart(place) : pendingFromEnd(pending - 1 - place);
      return row(message, "", isMarked(configuration, message));
    },
  };
}

function messageRow(scene: Scene, room: Room, message: Send, head: string, marked: boolean): Row {
  const { run, touched } = scene;
  const { pair, label } = message.transition;
  return {
    line: [
      [`${head} `, theme.dim],
      ...pairLine(run, pair),
      [marked ? " ◆ " : "  ", theme.backward],
      settledPiece(scene, message),
      ...contentLine(run, message, textLimit(room)),
    ],
    changed: touched.some((action) => messageOf(action) === message),
    action: message,
    message: anyMessageOf(message),
    breakpoint: label === null ? `role ${pair.from.name}` : `label ${label}`,
    indent: head.length + 3,
  };
}

/** The messages that pass, in the order in which they were sent, with ⋆ on those in flight. */
function filteredQueue(scene: Scene, room: Room, filter: Filter): Content {
  const { configuration } = scene.run;
  const matches = finish(filter.messages.update(configuration));
  const fromEnd = lazily(matches.newestFirst()[Symbol.iterator]());
  const at = (index: number): Row | undefined => {
    const message = index < matches.count ? fromEnd(matches.count - 1 - index) : undefined;
    return message && messageRow(scene, room, message, isPending(configuration, message) ? "⋆" : " ", false);
  };
  const total = grouped(configuration.received + configuration.pending);
  return {
    title: "Queue",
    note: filterNote(filter.text, `${grouped(matches.count)} of ${total}`),
    rows: matches.count > 0 ? { length: matches.count, at } : [faint("no message passes the filter")],
    follow: matches.count - 1,
  };
}
