// Small styled phrases that several panes use.

import { type Debugger, globalLine } from "../../debugger/index.js";
import {
  type Action,
  actionName,
  isForking,
  isForward,
  messageOf,
  type Rule,
  ruleOf,
  type Send,
  type Step,
  showSent,
  stepWords,
} from "../../engine/index.js";
import {
  actionsOf,
  captionParts,
  describeAction,
  describeMove,
  type Move,
  type RecordedMessage,
  recordedOf,
  recordingOf,
  ruleLabel,
  showCall,
} from "../../history/index.js";
import type { Pair, Role } from "../../protocol/index.js";
import type { AnyMessage } from "../look.js";
import { type Line, lineWidth, type Piece } from "../text.js";
import { roleStyle, type Style, theme } from "../theme.js";
import type { Row } from "./pane.js";

const STEP_NAME_WIDTH = 20;

/** What each rule does, to go between who and what. A whole exchange needs no word. */
// biome-ignore format: a table
const VERBS: Record<Rule, string> = {
  Init: "open", Out: "send", Sel: "send", In: "receive", Bra: "receive", AC: "", AS: "",
  If: "test", Beta: "run", Spawn: "split into", Fork: "", Join: "",
  RInit: "close", ROut: "unsend", RSel: "unsend", RIn: "unreceive", RBra: "unreceive", RAC: "undo", RAS: "undo",
  RIf: "undo test", RBeta: "undo run", RSpawn: "rejoin", RFork: "undo", RJoin: "undo",
  RollS: "start to undo", RollC: "start to undo", RollIn: "start to unreceive", RollOut: "start to unsend",
};

export function rolePiece({ system }: Debugger, role: Pick<Role, "name">, text = role.name): Piece {
  return [text, roleStyle(system, role.name)];
}

/** `A → B`, or for a message in flight the paper's `A → ^B` */
export function pairLine(run: Debugger, { from, to }: Pick<Pair, "from" | "to">, inFlight = false): Line {
  return [rolePiece(run, from), [" → ", theme.dim], [inFlight ? "^" : "", theme.cursor], rolePiece(run, to)];
}

export function anyMessageOf(message: Send): AnyMessage {
  return recordedOf(message) ?? message;
}

export function partiesLine(run: Debugger, message: AnyMessage): Line {
  if (message.kind === "send") return pairLine(run, message.transition.pair);
  return [rolePiece(run, { name: message.from }), [" → ", theme.dim], rolePiece(run, { name: message.to })];
}

function recordedLine(run: Debugger, message: RecordedMessage, limit: number): Line {
  const [, gist] = captionParts(message, limit);
  return [showCall(message, recordingOf(run.system)), [gist && ` ${gist}`, theme.dim]];
}

/** `title("Logicomix")`, or of recorded traffic `tools/call #3` and the start of its parameters. */
export function contentLine(run: Debugger, message: AnyMessage, limit: number): Line {
  if (message.kind === "message") return recordedLine(run, message, limit);
  const recorded = recordedOf(message);
  return recorded ? recordedLine(run, recorded, limit) : [showSent(message, limit)];
}

/** `Buyer → Seller  title("Logicomix")` */
export function messageLine(run: Debugger, message: AnyMessage, limit: number): Line {
  return [...partiesLine(run, message), "  ", ...contentLine(run, message, limit)];
}

export function directionStyle({ rule }: Step): Style {
  return isForward(rule) ? theme.forward : theme.backward;
}

function directionPiece(step: Step): Piece {
  return [isForward(step.rule) ? "▶ " : "◀ ", directionStyle(step)];
}

/** `▶ AC Alice Seller` */
export function stepLine({ settings }: Debugger, step: Step): Line {
  const rule: Piece = [ruleLabel(step.rule, settings.queues), directionStyle(step)];
  return [directionPiece(step), rule, ` ${stepWords(step).join(" ")}`];
}

function plainLine(run: Debugger, move: Move, limit: number): Line {
  const { step } = move;
  const { actor, accepts, rule } = step;
  const [action] = actionsOf(move);
  const message = action && messageOf(action);
  const verb: Piece = [VERBS[rule] && `${VERBS[rule]} `, directionStyle(step)];
  if (message) return [...partiesLine(run, message), "  ", verb, ...contentLine(run, message, limit)];
  const who = rolePiece(run, actor.site.role, actor.name);
  if (action && isForking(action)) return [verb, describeAction(action, limit)];
  if (action) return [who, "  ", verb, describeAction(action, limit)];
  const partners = (accepts ?? []).map(({ name }) => name).join(", ");
  return [who, "  ", verb, actor.site.protocol.name, [partners && ` with ${partners}`, theme.dim]];
}

/** A step in plain words with its rule's name aside, or the other way round. */
export function moveRow(
  run: Debugger,
  move: Move,
  notation: boolean,
  limit: number,
): Pick<Row, "line" | "asides"> {
  const name = stepLine(run, move.step);
  const global = globalLine(move);
  if (notation) {
    const gap = " ".repeat(Math.max(2, STEP_NAME_WIDTH - lineWidth(name)));
    return { line: [...name, gap, [describeMove(move, limit), theme.dim]], asides: [global] };
  }
  const rule = ruleLabel(move.step.rule, run.settings.queues);
  const whole = `${rule} ${stepWords(move.step).join(" ")}`;
  return { line: [directionPiece(move.step), ...plainLine(run, move, limit)], asides: [whole, rule] };
}

export function faint(text: string): { readonly line: Line } {
  return { line: [[text, theme.dim]] };
}

/** For a pane's title: what the filter is, and how much it lets through. */
export function filterNote(text: string, shown: string): Line {
  return [[`${shown} · ${text}`, theme.notice]];
}

export function joinedNotes(...notes: readonly Line[]): Line | undefined {
  const line = notes
    .filter((note) => note.length > 0)
    .flatMap((note, at): Line => (at > 0 ? [" · ", ...note] : note));
  return line.length > 0 ? line : undefined;
}

/** An action of the present state, with its name aside. */
export function actionRow(run: Debugger, action: Action): Row {
  const rule = ruleOf(action);
  const message = messageOf(action);
  const verb: Piece = [`${VERBS[rule]} `, theme.dim];
  const line: Line = message
    ? [...partiesLine(run, message), "  ", verb, ...contentLine(run, message, 200)]
    : [rolePiece(run, action.site.role, action.location.name), "  ", verb, describeAction(action, 200)];
  const name = actionName(action);
  return {
    line,
    asides: [`${name} ${rule}`, name],
    action,
    message: message ? anyMessageOf(message) : undefined,
  };
}
