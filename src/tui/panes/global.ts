import { transitionName } from "../../debugger/index.js";
import { isWaiting, messageOf, type Send, sessionName, sessionOf, showSent } from "../../engine/index.js";
import {
  type Cursor,
  cursorOf,
  type GlobalTransition,
  globalTransitions,
  hasLeftArm,
  isDone,
  messagesBeyond,
  passedNewestFirst,
  pathAhead,
  type Stop,
  showOrder,
} from "../../history/index.js";
import { printMessageType } from "../../language/index.js";
import { type Arm, armAt, type GlobalState, isInside } from "../../protocol/index.js";
import { grouped } from "../../support/index.js";
import type { Line } from "../text.js";
import { theme } from "../theme.js";
import { type ArmPart, armName, armParts } from "./global-arms.js";
import { callsAt, discardedLine, exchangeHandles, exchangeLine, futureRows } from "./global-future.js";
import {
  type Content,
  deferred,
  firstOf,
  joined,
  lazily,
  type Room,
  type Row,
  type Rows,
  type Scene,
  textLimit,
} from "./pane.js";
import { anyMessageOf, directionStyle, faint, pairLine } from "./pieces.js";
import { remarksOn, settledPiece } from "./restraints.js";

/** How many rows past the cursor are worked out. */
const AHEAD = { plain: 120, focused: 1000, zoomed: 25_000 };

const PASSED_IN_ARM = 2;

const NO_GLOBAL_TYPE = ["There is no global type.", "The roles were given as local types."];

export function globalPane(scene: Scene, room: Room): Content {
  const { run, move, comparison, touched } = scene;
  const { configuration, system } = run;
  if ([...system.program.protocols.values()].every(({ local }) => local))
    return { title: "Global type", rows: NO_GLOBAL_TYPE.map(faint), follow: 0 };
  const most = room.zoomed ? AHEAD.zoomed : room.focused ? AHEAD.focused : AHEAD.plain;
  const followed = touched[0] ? sessionOf(configuration, touched[0]) : configuration.sessions[0];
  const parts: Rows[] = [];
  let follow = 0;
  for (const session of configuration.sessions) {
    if (system.requests.length > 1 || session.invitations)
      parts.push([faint(`${session.request.protocol.name}, session ${sessionName(configuration, session)}`)]);
    if (session.request.protocol.local) {
      parts.push(NO_GLOBAL_TYPE.map(faint));
      continue;
    }
    const cursor = cursorOf(run.moment, session);
    parts.push(passedRows(scene, room, cursor));
    const arms = armParts(cursor);
    const { makers, changedAt } =
      arms.length > 0 ? armRows(scene, room, arms, most) : aheadRows(scene, room, cursor, most);
    if (session === followed) follow = joined(parts).length + (room.focused ? 0 : changedAt);
    parts.push(
      room.focused ? transitionRows(scene, room, globalTransitions(run.moment, session)) : [],
      deferred(makers),
    );
  }
  const unstarted = system.requests
    .filter((request) => isWaiting(configuration, request))
    .map(({ protocol }) => protocol);
  for (const protocol of new Set(system.requests.length === 0 ? [system.program.main] : unstarted))
    parts.push(
      [faint(`${protocol.name}, not started`)],
      protocol.local
        ? NO_GLOBAL_TYPE.map(faint)
        : deferred(futureRows(run, room, protocol.written ?? protocol.start, new Set(), most, false)),
    );
  const note: Line | undefined =
    move && comparison?.order
      ? [
          [comparison.global.join(" "), room.look.notation ? directionStyle(move.step) : theme.dim],
          [
            ` ${room.width < 60 && comparison.order === "async" ? "async" : showOrder(comparison)}`,
            comparison.order === "exact" ? theme.good : theme.notice,
          ],
        ]
      : undefined;
  const transitions =
    followed && room.look.notation && !room.focused && room.height > 3
      ? globalTransitions(run.moment, followed)
      : [];
  const footer =
    transitions.length > 0
      ? transitions.slice(-20).flatMap((one) => [...transitionLine(one), "  "])
      : undefined;
  return { title: "Global type", note, rows: joined(parts), follow, footer };
}

function transitionLine({ rule, exchange }: GlobalTransition): Line {
  const isForward = rule.startsWith("F");
  const label =
    exchange.label !== null && exchange.source.exchanges.length > 1 && rule === "FCho1"
      ? ` ${exchange.label}`
      : "";
  return [[`${isForward ? "▶" : "◀"} ${rule}${label}`, isForward ? theme.forward : theme.backward]];
}

function transitionRows({ run }: Scene, { look }: Room, transitions: readonly GlobalTransition[]): Rows {
  const at = (index: number): Row | undefined => {
    const transition = transitions[index];
    if (!transition) return undefined;
    const { rule, exchange, message } = transition;
    const isForward = rule.startsWith("F");
    const style = isForward ? theme.forward : theme.backward;
    const verb = `${isForward ? "" : "un"}${rule.endsWith("1") ? "send" : "receive"}`;
    const line: Line = look.notation
      ? ["  ", ...transitionLine(transition), "  ", ...exchangeLine(run, exchange)]
      : [
          [isForward ? "  ▶ " : "  ◀ ", style],
          ...pairLine(run, exchange.pair),
          [`  ${verb} `, style],
          printMessageType(exchange),
        ];
    return {
      line,
      asides: look.notation ? [] : [rule],
      action: message,
      command: `global ${transitionName(run, transition)}`,
    };
  };
  return { length: transitions.length, at };
}

function stopRow(
  scene: Scene,
  room: Room,
  { exchange, message, progress }: Stop,
  atCursor: boolean,
  round: number | null,
): Row {
  const inFlight = progress === "in flight";
  const status: Line =
    progress === "done" ? [["✓ ", theme.good]] : [[inFlight ? "⋆ " : atCursor ? "^ " : "  ", theme.cursor]];
  const { loop } = exchange.source;
  const calls = callsAt(exchange.source).join(", ");
  const name = loop === null ? calls : `↻ ${calls || loop}${round === null ? "" : ` ${grouped(round)}`}`;
  return {
    line: [
      ...status,
      settledPiece(scene, message),
      ...exchangeLine(scene.run, exchange, inFlight),
      ...remarksOn(scene, message),
      [name && `  ${name}`, theme.dim],
      ...discardedLine(exchange, Math.min(2000, textLimit(room))),
    ],
    asides: exchange.arm && [armName(exchange.arm)],
    changed: message !== null && scene.touched.some((action) => messageOf(action) === message),
    action: message,
    ...exchangeHandles(exchange),
    message: message ? anyMessageOf(message) : undefined,
    indent: 4,
  };
}

function passedRows(scene: Scene, room: Room, cursor: Cursor): Rows {
  const fromEnd = lazily(passedNewestFirst(scene.run.configuration, cursor));
  return {
    length: cursor.length,
    at(index) {
      const { round, ...passed } = fromEnd(cursor.length - 1 - index);
      return stopRow(scene, room, { ...passed, progress: "done" }, false, round);
    },
  };
}

interface Ahead {
  readonly makers: (() => Row)[];
  readonly changedAt: number;
}

/** Each arm under its name with its own cursor, and then what follows them. */
function armRows(scene: Scene, room: Room, parts: readonly ArmPart[], most: number): Ahead {
  const makers: (() => Row)[] = [() => faint("  par")];
  let changedAt = 0;
  for (const [index, part] of parts.entries()) {
    if (part.kind === "after" && !part.outer) {
      makers.push(...futureRows(scene.run, room, part.place, new Set(), most, false));
      continue;
    }
    // The last part is what follows the outermost `par`.
    const isLast = index === parts.length - 2;
    const body =
      part.kind === "arm"
        ? ownRows(scene, room, part.cursor, part.arm, most)
        : futureRows(scene.run, room, part.place, new Set(), most, false, part.outer);
    const title = part.kind === "arm" ? armName(part.arm) : `then, in ${armName(part.outer as Arm)}`;
    makers.push(() => faint(`  ${isLast ? "└" : "├"} ${title}`));
    const changed = body.slice(0, room.height).findIndex((make) => make().changed);
    if (changed >= 0) changedAt = makers.length + changed;
    for (const make of body)
      makers.push(() => {
        const row = make();
        return { ...row, guides: (isLast ? "    " : "  │ ") + (row.guides ?? ""), asides: undefined };
      });
  }
  return { makers, changedAt };
}

/** What the first arm has done is on the path above. Each other arm shows its own, or the end of it. */
function ownRows(scene: Scene, room: Room, cursor: Cursor, arm: Arm, most: number): (() => Row)[] {
  const passed = cursor.within ? passedRows(scene, room, cursor) : [];
  const shown = Math.min(passed.length, room.focused ? most : PASSED_IN_ARM);
  return [
    ...Array.from({ length: shown }, (_, at) => () => passed.at(passed.length - shown + at) as Row),
    ...(hasLeftArm(cursor) ? [] : aheadRows(scene, room, cursor, most, arm).makers),
  ];
}

function hasBegunBeyond({ run }: Scene, cursor: Cursor, { exchange }: Stop): boolean {
  const stops = firstOf(pathAhead(run.configuration, cursor), AHEAD.plain);
  return stops
    .slice(stops.findIndex((stop) => stop.exchange === exchange) + 1)
    .some(({ message }) => message !== null);
}

/** The known path from the cursor on, what has run ahead of an open choice, and then the rest of the type. */
function aheadRows(scene: Scene, room: Room, cursor: Cursor, most: number, arm: Arm | null = null): Ahead {
  const { run, touched } = scene;
  const makers: (() => Row)[] = [];
  const seen = new Set<GlobalState>();
  let changedAt = 0;
  const isTouched = (message: Send | null): boolean =>
    message !== null && touched.some((action) => messageOf(action) === message);
  const path = pathAhead(run.configuration, cursor);
  let next = path.next();
  for (; !next.done; next = path.next()) {
    if (makers.length >= most) return { makers: [...makers, () => faint("  …")], changedAt };
    const stop = next.value;
    const atCursor = makers.length === 0;
    if (arm && !isInside(stop.exchange.arm, arm)) return { makers, changedAt };
    if (isTouched(stop.message)) changedAt = makers.length;
    if (!stop.message) seen.add(stop.exchange.source);
    makers.push(() => stopRow(scene, room, stop, atCursor, null));
    const { written, arm: own = null } = stop.exchange;
    // A `par` that nobody has entered is drawn as it is written.
    if (written?.fork && own === arm && !hasBegunBeyond(scene, cursor, stop))
      return { makers: [...makers, ...futureRows(run, room, written, seen, most, false, arm)], changedAt };
  }
  const atCursor = makers.length === 0;
  if (arm && !isInside(armAt(next.value.place), arm)) return { makers, changedAt };
  // Beyond an arm's cursor lie the other arms' messages too.
  const early = arm ? [] : firstOf(messagesBeyond(run.configuration, cursor, next.value.counts), most);
  const future = futureRows(run, room, next.value.place, seen, most, atCursor, arm);
  const earlyRows = early.map((message) => (): Row => {
    const done = isDone(run.configuration, cursor.session, message);
    const { pair } = message.transition;
    const status: Line = [done ? ["✓ ", theme.good] : ["⋆ ", theme.cursor]];
    const line: Line = [
      ...status,
      ...pairLine(run, pair, !done),
      ` ${showSent(message, 12)}`,
      ["  ahead of the choice", theme.notice],
    ];
    return { line, changed: isTouched(message), action: message, message };
  });
  if (early.some(isTouched)) changedAt = makers.length + early.findIndex(isTouched);
  return { makers: [...makers, ...earlyRows, ...future], changedAt };
}
