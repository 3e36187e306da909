import {
  type Action,
  allSites,
  armsOf,
  earlierOn,
  type Monitor,
  monitorOf,
  runningMonitors,
  type Site,
  sessionName,
  showValue,
} from "../../engine/index.js";
import { recordingOf, type StoreEntry, showMonitorType, storeNewestFirst } from "../../history/index.js";
import {
  describeExpected,
  type LocalState,
  mayRest,
  printForkHead,
  printRemaining,
  printTransition,
  type Role,
  valuesKnown,
} from "../../protocol/index.js";
import { type Line, lineWidth, type Piece, padded, restyled, widthOf } from "../text.js";
import { theme } from "../theme.js";
import { instancesPane } from "./instances.js";
import { type Content, deferred, firstOf, type Room, type Row, type Scene, textLimit } from "./pane.js";
import { faint, rolePiece } from "./pieces.js";

const NARROW = 50;
const LEAST_FUTURE = 16;
const RECENT = { plain: 16, zoomed: 2000 };

export function monitorsPane(scene: Scene, room: Room): Content {
  const { configuration, system } = scene.run;
  const recording = recordingOf(system);
  if (recording) return instancesPane(scene, room, recording);
  const nameWidth = Math.min(
    12,
    allSites(configuration).reduce((most, { role }) => Math.max(most, widthOf(role.name)), 1),
  );
  const name = (role: Role): Line => [
    rolePiece(scene.run, role, padded(room.typesetter.shortened(role.name, nameWidth), nameWidth)),
  ];
  const indent = nameWidth + 3;
  const running = configuration.sessions.flatMap(({ sites }) =>
    sites.flatMap((site) => runningMonitors(configuration, site)),
  );
  const linesEach = Math.floor(room.height / Math.max(system.sites.length, running.length));
  const { notation } = room.look;
  // Plain words come first, then the type, and last what was received, which Processes has too.
  const hasTypes = notation || room.zoomed || (linesEach >= 2 && room.width >= NARROW);
  const hasStores = room.focused || (hasTypes && linesEach >= (notation ? 2 : 3));
  const lines = notation ? Math.max(1, Math.min(3, linesEach - Number(hasStores))) : 1;
  const limit = textLimit({ ...room, width: room.width - indent }, lines);
  const makers: (() => Row)[] = [];
  let follow = 0;
  const add = (monitor: Monitor, head: Line, guides: string): void => {
    const { site, last: action, tagged } = monitor;
    const arms = monitor.type.fork?.call ? [] : armsOf(configuration, monitor);
    const changed = scene.touched.some((one) => one.site === site);
    if (changed) follow = makers.length;
    const tag: Piece = tagged ? [" ◆ ", theme.backward] : [notation ? " ◊ " : " ", theme.dim];
    const type = (): Line => {
      const after = arms.length > 0 && monitor.type.fork?.next;
      if (after) return [[`${arms.length} arms, then `, theme.dim], printRemaining(after, limit)];
      return room.zoomed ? wholeType(monitor) : typeAroundCursor(monitor, limit);
    };
    const common = {
      action,
      breakpoint: `role ${site.role.name}`,
      lines,
      indent: notation ? indent : nameWidth + 1,
    };
    makers.push(() => ({
      line: [...head, tag, ...(notation ? type() : nextInWords(monitor.type))],
      changed,
      ...common,
    }));
    if (hasTypes && !notation && arms.length === 0)
      makers.push(() => ({ line: [[padded(guides, nameWidth + 1), theme.dim], ...type()], ...common }));
    makers.push(...knownRows(monitor, room, common.indent));
    if (hasStores && (room.focused || (arms.length === 0 && !site.outer)))
      makers.push(...storeRows(monitor, room, common.indent));
    for (const [index, arm] of arms.entries()) {
      const isLast = index === arms.length - 1;
      const own = padded(
        `${guides}${isLast ? "└" : "├"} ${nameWidth < 7 ? "" : "arm "}${index + 1}`,
        nameWidth,
      );
      add(arm, [[own, theme.dim]], `${guides}${isLast ? " " : "│"}`);
    }
  };
  for (const session of configuration.sessions) {
    if (system.requests.length > 1 || session.invitations)
      makers.push(() =>
        faint(`${session.request.protocol.name}, session ${sessionName(configuration, session)}`),
      );
    for (const site of session.sites) add(monitorOf(configuration, site), name(site.role), "");
  }
  if (makers.length === 0) {
    makers.push(() => faint(notation ? "no session yet; Init gives these types" : "no session yet"));
    for (const role of system.program.main.roles)
      makers.push(() => ({
        line: [
          ...name(role),
          ...restyled(
            notation ? [`   ${printRemaining(role.start, limit)}`] : [" ", ...nextInWords(role.start)],
            theme.dim,
          ),
        ],
        lines,
        indent,
      }));
  }
  return { title: "Monitors", rows: deferred(makers), follow };
}

/** `next: receive total(int) from Gateway` */
function nextInWords(type: LocalState): Line {
  const { kind, fork, subProtocols = [] } = type;
  if (kind === "end") return [["finished", theme.dim]];
  if (fork && kind === "join")
    return [[fork.call ? `in ${printForkHead(type)}` : `in ${fork.arms.length} arms`, theme.dim]];
  const what = !fork
    ? describeExpected(type)
    : fork.call
      ? printForkHead(type)
      : `start ${fork.arms.length} arms`;
  const calls = subProtocols.map(({ title }) => `do ${title}: `).join("");
  return [[mayRest(type) ? "if called on: " : "next: ", theme.dim], calls + what];
}

/** The values that guards still to come will read, a protocol's loop variables among them. */
function knownRows({ knowledge }: Monitor, room: Room, indent: number): (() => Row)[] {
  const known = knowledge ? valuesKnown(knowledge) : [];
  const shown = (): Line =>
    known.flatMap(([name, value]): Line => [` ${name}`, ["=", theme.dim], showValue(value, textLimit(room))]);
  return known.length > 0
    ? [() => ({ line: [" ".repeat(indent), ["knows", theme.dim], ...shown()], indent: indent + 2 })]
    : [];
}

function wholeType(monitor: Monitor): Line {
  const text = showMonitorType(monitor, RECENT.zoomed);
  const cursor = text.indexOf("^");
  return [[text.slice(0, cursor), theme.dim], ["^", theme.cursor], text.slice(cursor + 1)];
}

function pastText(action: Action, site: Site): string {
  if ("transition" in action) return `${printTransition(action.transition)}. `;
  if (action.kind === "Join") return action.site === site ? `${printForkHead(action.type)}. ` : "";
  return action.kind === "Beta" ? "κ. " : action.kind === "Spawn" ? "(|). " : "";
}

/** The future gets the room it needs, up to two thirds, and the history has the rest. */
function typeAroundCursor({ site, last, type }: Monitor, limit: number): Line {
  const future = printRemaining(type, limit);
  const room = limit - 3 - Math.min(future.length, Math.floor((2 * limit) / 3));
  let past = "";
  let action = last;
  for (let looked = 0; action && looked < RECENT.plain * 4; action = earlierOn(site, action), looked++) {
    // An arm's history starts at its Fork.
    if (action.kind === "Fork" && action.site !== site) action = null;
    if (!action) break;
    const text = pastText(action, site);
    if (past.length + text.length > (past === "" ? Math.max(room, limit - LEAST_FUTURE) : room)) break;
    past = text + past;
  }
  return [[`${action ? "… " : ""}${past}`, theme.dim], ["^", theme.cursor], future];
}

/** One line with the newest bindings that fit, or with the focus here a row for each, to select. */
function storeRows(monitor: Monitor, room: Room, indent: number): (() => Row)[] {
  const margin = " ".repeat(indent);
  const entries = (): StoreEntry[] =>
    firstOf(storeNewestFirst(monitor), room.zoomed ? RECENT.zoomed : RECENT.plain);
  const binding = ({ name, value }: StoreEntry, limit: number): Line => [
    name,
    ["=", theme.dim],
    `${showValue(value, limit)} `,
  ];
  if (room.focused)
    return entries()
      .reverse()
      .map((entry) => () => ({
        line: [margin, ...binding(entry, textLimit(room))],
        action: entry.action,
        indent: indent + 2,
      }));
  return [
    () => {
      let line: Line = [];
      const all = entries();
      let shown = 0;
      for (const entry of all) {
        const longer = [...binding(entry, Math.floor(room.width / 2)), ...line];
        if (shown > 0 && lineWidth(longer) > room.width - indent - 1) break;
        line = longer;
        shown++;
      }
      return {
        line: [margin, [all[shown - 1]?.action ? "… " : "", theme.dim], ...line],
        action: all[0]?.action,
      };
    },
  ];
}
