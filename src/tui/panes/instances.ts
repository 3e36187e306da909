// The slices that are laid over a recording: the instances that are open, and the text of a message's own.
import { basename } from "node:path";
import { type Configuration, channelOf, monitorOf } from "../../engine/index.js";
import { blamesMessage, type Recording, recordedOf, sendNameOf, showCall } from "../../history/index.js";
import { edgesAt, isSliceOver } from "../../protocol/index.js";
import {
  count,
  lineCount,
  lineOf,
  lineSpan,
  onDisk,
  stringifyJson,
  textOf,
  truncate,
} from "../../support/index.js";
import { type History, type InstanceView, instancesOf } from "../../traffic/index.js";
import { filePlace } from "../places.js";
import type { Line } from "../text.js";
import { theme } from "../theme.js";
import { type Content, type Room, type Row, type Scene, shownMessage } from "./pane.js";
import { faint } from "./pieces.js";
import { fileOnDisk } from "./source.js";

const KEY_LENGTH = 24;

/** From the oldest message that a role has yet to send or receive, up to just past the newest that is sent. */
function frontier(configuration: Configuration, { messages }: Recording): Pick<History, "from" | "until"> {
  let [from, until] = [messages.length, 0];
  for (const session of configuration.sessions) {
    for (const site of session.sites) {
      const [transition] = monitorOf(configuration, site).type.transitions;
      from = Math.min(from, (transition && recordedOf({ transition })?.index) ?? from);
    }
    for (const pair of session.request.protocol.pairs) {
      const { newest } = channelOf(configuration, session, pair);
      until = Math.max(until, ((newest && recordedOf(newest)?.index) ?? -1) + 1);
    }
  }
  return { from: Math.min(from, until), until };
}

function historyOf({ run: { timeline, configuration } }: Scene, recording: Recording): History {
  return {
    ...frontier(configuration, recording),
    has: (message) => sendNameOf(timeline, configuration, message) !== undefined,
  };
}

/** `Call 4` */
function titleOf({ slice, key }: InstanceView): Line {
  const shown = key === undefined ? "" : ` ${truncate(stringifyJson(key), KEY_LENGTH)}`;
  return [[slice.declaration.name + shown, theme.strong]];
}

function unavailable(title: string, { protocol }: Recording): Content {
  const text =
    protocol === null ? "no protocol is laid over this traffic" : `${protocol} has no slices to show`;
  return { title, rows: [{ ...faint(text), lines: 2 }], follow: 0 };
}

/** Newest first, since those that last as long as the connection say least. */
export function instancesPane(scene: Scene, room: Room, recording: Recording): Content {
  const open = instancesOf(recording)?.openAt(historyOf(scene, recording)).reverse();
  if (!open) return unavailable("Monitors", recording);
  const at = (index: number): Row | undefined => {
    const instance = open[index];
    const [first] = instance?.messages ?? [];
    if (!instance || !first) return undefined;
    return {
      line: [
        ...titleOf(instance),
        "  ",
        showCall(first, recording),
        [`  expects ${instance.expects}`, theme.dim],
      ],
      message: first,
      changed: instance.messages.at(-1) === scene.message,
      lines: room.focused || room.height >= 2 * open.length ? 2 : 1,
      indent: 2,
    };
  };
  return {
    title: "Monitors",
    note: [[count(open.length, "open instance"), theme.dim]],
    rows: open.length > 0 ? { length: open.length, at } : [faint("nothing is open at this event")],
    follow: 0,
  };
}

/** The slice as it is written, with `^` on the lines of what may come next. */
function sliceRows(instance: InstanceView): { rows: Row[]; cursor: number } {
  const { slice, cursor, messages } = instance;
  const { extent } = slice.declaration;
  const { source } = extent;
  const due = new Set(edgesAt(cursor).map(({ pattern }) => lineOf(pattern.written.span)));
  const state =
    messages.length === 0
      ? "has not begun"
      : isSliceOver(cursor)
        ? "is closed"
        : `has had ${count(messages.length, "message")}`;
  const rows: Row[] = [{ line: [...titleOf(instance), [` ${state}`, theme.dim]] }];
  let first = 0;
  for (let line = lineOf(extent); line <= lineOf({ ...extent, start: extent.end - 1 }); line++) {
    const text = textOf(lineSpan(source, line)).replaceAll("\t", "  ").trimEnd();
    if (due.has(line)) first ||= rows.length;
    rows.push({
      line: due.has(line)
        ? [["^ ", theme.cursor], text]
        : [[`  ${text}`, /^\s*\/\//.test(text) ? theme.dim : undefined]],
      at: `${source.path}:${line}`,
      lines: due.has(line) ? 2 : 1,
      indent: 6,
    });
  }
  return { rows, cursor: first };
}

/** The protocol's file, at the rule that is broken. */
function ruleContent({ run }: Scene, ruleAt: string): Omit<Content, "title"> | null {
  const place = filePlace(ruleAt);
  const source = place && fileOnDisk(run.system, onDisk(place.path));
  if (!source) return null;
  const at = (index: number): Row => {
    const text = textOf(lineSpan(source, index + 1)).replaceAll("\t", "  ");
    const isRule = index + 1 === place.line;
    return {
      line: isRule ? [["✗ ", theme.bad], text] : [`  ${text}`],
      at: `${place.path}:${index + 1}`,
      lines: isRule ? 3 : 1,
      indent: 4,
    };
  };
  return {
    note: [[basename(ruleAt), theme.dim]],
    rows: { length: lineCount(source), at },
    follow: place.line - 1,
  };
}

export function slicesPane(scene: Scene, room: Room, recording: Recording): Content {
  const title = "Global type";
  const index = instancesOf(recording);
  if (!index) return unavailable(title, recording);
  const message = shownMessage(scene, room);
  if (message?.kind !== "message")
    return { title, rows: [faint("select a message to see its slice")], follow: 0 };
  const history = historyOf(scene, recording);
  // A message at fault may have no instance, and then the one that it conflicts with tells why.
  const related = [message, ...recording.findingsAt(message).flatMap(({ earlier }) => earlier ?? [])];
  // One with a key is about this very call.
  const parts = (related.map((one) => index.around(one, history)).find(({ length }) => length > 0) ?? [])
    .sort((a, b) => Number(a.key === undefined) - Number(b.key === undefined))
    .map(sliceRows);
  const broken = recording.findingsAt(message).find(({ ruleAt }) => ruleAt !== undefined);
  const rule =
    broken?.ruleAt && (parts.length === 0 || !blamesMessage(broken)) && ruleContent(scene, broken.ruleAt);
  if (rule) return { title, ...rule };
  const cursor = parts[0]?.cursor ?? 0;
  return {
    title,
    note: [[showCall(message, recording), theme.dim]],
    rows:
      parts.length > 0
        ? parts.flatMap(({ rows }) => rows)
        : [faint("this message is in no instance that stays open")],
    follow: cursor < room.height - 1 ? 0 : cursor,
  };
}
