import { basename } from "node:path";
import {
  type Action,
  type Answer,
  actionName,
  allThreads,
  answerOf,
  type Code,
  findThread,
  intentOf,
  isMarked,
  isWaiting,
  type Location,
  messageOf,
  placeOfCode,
  type Site,
  showCode,
  type Thread,
} from "../../engine/index.js";
import { discardedLabels, showFirstAction, waitsFor } from "../../history/index.js";
import { quote } from "../../support/index.js";
import { type Line, type Piece, padded, widthOf } from "../text.js";
import { theme } from "../theme.js";
import { type Content, deferred, type Room, type Row, type Scene, textLimit } from "./pane.js";
import { rolePiece } from "./pieces.js";
import { variableRows } from "./variables.js";

/** How far back a thread's stack, running functions and console output are read. */
const RECENT = { plain: 64, zoomed: 2000 };

export function processesPane(scene: Scene, room: Room): Content {
  const { configuration, system } = scene.run;
  const threads = allThreads(configuration);
  const waiting = system.sites.filter((site) => isWaiting(configuration, site));
  const widest = (names: readonly string[]): number =>
    names.reduce((most, name) => Math.max(most, widthOf(name)), 0);
  const nameWidth = Math.min(
    room.zoomed ? 40 : 14,
    widest([...threads.map(({ location }) => location), ...waiting].map(({ name }) => name)),
  );
  const roleWidth = Math.min(12, widest(system.sites.map(({ role }) => role.name))) + 2;
  const before = scene.move?.before.configuration;
  const variables = threads.map((thread): (() => Row)[] =>
    variableRows(scene, room, thread, before && findThread(before, thread.location), () =>
      spare >= 2 * threads.length ? 2 : 1,
    ),
  );
  const memories = threads.map((thread) => memoryRows(thread, room));
  const needed = threads.length + waiting.length + variables.flat().length;
  // Where not all fits, variables come first: a thread's past takes only the lines that they leave.
  let left = room.focused || room.look.notation ? Number.POSITIVE_INFINITY : room.height - needed;
  const notes = memories.map((rows, index) => {
    const shown = rows.slice(0, Math.max(0, left));
    left -= shown.length;
    return [...(variables[index] ?? []), ...shown];
  });
  const spare: number =
    room.height -
    Math.max(
      1,
      notes.reduce((sum, rows) => sum + rows.length, 0),
    );
  const lines = Math.max(
    1,
    Math.min(room.width < 50 ? 2 : 3, Math.floor(spare / (threads.length + waiting.length))),
  );
  const head = ({ name, site }: Location): Line => [
    rolePiece(
      scene.run,
      site.role,
      padded(room.zoomed ? name : room.typesetter.shortened(name, nameWidth), nameWidth),
    ),
    // A generated role's location is named after the role already.
    [
      system.sites.every((one) => one.name === one.role.name)
        ? " "
        : ` ${padded(`[${site.role.name}]`, roleWidth)} `,
      theme.dim,
    ],
  ];
  const shape = { lines, indent: room.width < 50 ? 4 : nameWidth + roleWidth + 2 };
  const moved = new Set([scene.move?.step.actor, scene.move?.step.partner]);
  const makers: (() => Row)[] = [];
  let follow = 0;
  for (const [index, thread] of threads.entries()) {
    const changed = moved.has(thread.location);
    const isStuck = scene.outcome.problems.some(({ location }) => location === thread.location);
    if (changed || isStuck) follow = makers.length;
    const line = (): Line => [
      ...head(thread.location),
      ...threadLine(scene, thread, isStuck, textLimit(room, lines), room.look.notation),
    ];
    makers.push(() => ({
      line: line(),
      changed,
      action: thread.last,
      at: placeOfCode(thread.code),
      breakpoint: `role ${thread.location.name}`,
      ...shape,
    }));
    makers.push(...(notes[index] ?? []));
  }
  for (const site of waiting)
    makers.push(() => ({
      line: [...head(site.location), ...waitingLine(site, textLimit(room, lines), room.look.notation)],
      ...shape,
    }));
  return { title: "Processes", rows: deferred(makers), follow };
}

function waitingLine(
  { side, sharedName, variable, protocol, role, body, module, command }: Site,
  limit: number,
  notation: boolean,
): Line {
  const live = command === undefined ? module && ` from "${basename(module)}"` : ` exec ${quote(command)}`;
  const rest =
    live || `. ${body.kind === "recording" ? "recorded" : (notation ? showCode : plainCode)(body, limit)}`;
  return [`${side} ${sharedName}(${variable} : ${protocol.name} @ ${role.name})`, [rest, theme.dim]];
}

/** A generated role's code is its local type, which Monitors has. */
function plainCode(code: Code, limit: number): string {
  if (code.kind === "inaction") return "finished";
  const text = showCode(code, limit);
  return code.origin.kind === "generated" && text.startsWith("generated ") ? "generated" : text;
}

function threadLine(
  { run: { configuration, system } }: Scene,
  thread: Thread,
  isStuck: boolean,
  limit: number,
  notation: boolean,
): Line {
  const { code, location, last } = thread;
  const intent = intentOf(thread);
  const answer = answerOf(code);
  const text = notation ? showCode(code, limit) : plainCode(code, limit);
  const first = code.kind === "inaction" ? text : code.origin.kind === "term" ? showFirstAction(code) : "";
  const next = text.startsWith(first) ? first : "";
  const delegated = "site" in intent && intent.site !== location.site ? `as ${intent.site.role.name}: ` : "";
  const peer = waitsFor(configuration, thread);
  return [
    [isStuck ? "✗ " : "", theme.bad],
    [isMarked(configuration, last) ? "◆ " : "", theme.backward],
    [delegated, theme.notice],
    ...(answer?.at && (isStuck || answer.op !== "return")
      ? answerLine(answer, text, Boolean(system.recordings))
      : ([[next, code.kind === "inaction" ? theme.dim : theme.strong], text.slice(next.length)] as const)),
    [peer ? `  waits for ${peer}` : "", theme.dim],
  ];
}

/** Live code shows as its line. A record starts with what it means, since its JSON is long. */
function answerLine({ at = "", text = "" }: Answer, meaning: string, isRecord: boolean): Line {
  const place: Piece = [`${basename(at)} `, theme.dim];
  return isRecord ? [place, meaning, [`  ${text.trim()}`, theme.dim]] : [place, text.trim() || meaning];
}

/** The thread's stack of discarded branches, its running functions, and what its live code printed. */
function memoryRows({ last, code }: Thread, room: Room): (() => Row)[] {
  const recent: Action[] = [];
  const most = room.zoomed ? RECENT.zoomed : RECENT.plain;
  for (let action = last; action && recent.length < most; action = action.onThread) recent.push(action);
  const more = recent.at(-1)?.onThread ? " …" : "";
  const choices = recent.filter((action) => discardedLabels(action, 1).length > 0);
  const applications = recent.filter((action) => action.kind === "Beta");
  const printed = [code, ...recent.map((action) => action.code)].flatMap(
    (one) => answerOf(one)?.output?.toReversed() ?? [],
  );
  const note = (text: () => string, action?: Action) => (): Row => ({
    line: [[`  ${text()}`, theme.dim]],
    action,
    indent: 4,
  });
  const { notation } = room.look;
  const choice = (action: Action): string => {
    const others = discardedLabels(action, room.width).join(", ");
    if (notation) return `{${others}}`;
    return `${action.kind === "send" ? "chose" : "got"} ${messageOf(action)?.transition.label} (not ${others})`;
  };
  const stack = (): string =>
    (notation ? "stack " : "") +
    choices
      .slice(0, room.zoomed ? undefined : 6)
      .map(choice)
      .join(notation ? " " : ", earlier ");
  const running = (): string =>
    applications
      .map((one) => (notation ? `κ ${actionName(one)} ` : "inside ") + showFirstAction(one.code))
      .join(", ");
  return [
    ...(choices.length > 0 ? [note(() => stack() + more, choices[0])] : []),
    ...(applications.length > 0 ? [note(() => running() + more, applications[0])] : []),
    ...printed
      .slice(0, room.zoomed ? RECENT.zoomed : 2)
      .reverse()
      .map((text) => note(() => `│ ${text}`)),
  ];
}
