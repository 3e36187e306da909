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
import { printForkHead, printRemaining, printTransition, type Role } from "../../protocol/index.js";
import { type Line, lineWidth, padded, widthOf } from "../text.js";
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
  // What was received is also in Processes, so it gives way first.
  const hasStores = linesEach >= (room.width < NARROW && !room.look.notation ? 3 : 2);
  const lines = Math.max(1, Math.min(3, linesEach - Number(hasStores)));
  const limit = textLimit({ ...room, width: room.width - indent }, lines);
  const makers: (() => Row)[] = [];
  let follow = 0;
  const add = (monitor: Monitor, head: Line, guides: string): void => {
    const { site } = monitor;
    const arms = monitor.type.fork?.call ? [] : armsOf(configuration, monitor);
    const changed = scene.touched.some((action) => action.site === site);
    if (changed) follow = makers.length;
    const tag: Line = [monitor.tagged ? [" ◆ ", theme.backward] : [" ◊ ", theme.dim]];
    const type = (): Line => {
      const after = arms.length > 0 && monitor.type.fork?.next;
      if (after) return [[`${arms.length} arms, then `, theme.dim], printRemaining(after, limit)];
      return room.zoomed ? wholeType(monitor) : typeAroundCursor(monitor, limit);
    };
    const breakpoint = `role ${site.role.name}`;
    makers.push(() => ({
      line: [...head, ...tag, ...type()],
      changed,
      action: monitor.last,
      breakpoint,
      lines,
      indent,
    }));
    if (room.focused || (hasStores && arms.length === 0 && !site.outer))
      makers.push(...storeRows(monitor, room, indent));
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
    makers.push(() => faint("no session yet; Init gives these types"));
    for (const role of system.program.main.roles)
      makers.push(() => ({
        line: [...name(role), [`   ${printRemaining(role.start, limit)}`, theme.dim]],
        lines,
        indent,
      }));
  }
  return { title: "Monitors", rows: deferred(makers), follow };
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
