import { printMessageType } from "../language/index.js";
import { grouped } from "../support/index.js";
import type { LocalEdge, LocalNode } from "./equality.js";
import type { Call, Exchange } from "./protocol.js";

/** A graph shares what its text must repeat, so the text can be exponentially longer. */
const LONGEST_TEXT = 4_000_000;
const CUT = `… (cut after ${grouped(LONGEST_TEXT)} characters)`;

/** `A!<title>`, `Q+ping(int)`, `P&stop` */
export function printTransition(transition: LocalEdge & { readonly source: LocalNode }): string {
  return printAction(transition.source.kind, transition);
}

function printAction(kind: LocalNode["kind"], edge: LocalEdge): string {
  return edge.peer.name + operator(kind, edge) + printMessageType(edge);
}

function operator(kind: LocalNode["kind"], { label }: LocalEdge): string {
  if (label === null) return kind === "send" ? "!" : "?";
  return kind === "send" ? "+" : "&";
}

/** `calls Pay as Buyer` */
function printCall({ callee, plays, invitations }: Call): string {
  const role = plays === null ? "" : ` as ${callee.roles[plays]?.name}`;
  return `${invitations === null ? "joins" : "calls"} ${callee.name}${role}`;
}

/** A fork or a join in a few words, without what follows it. */
export function printForkHead({ fork }: LocalNode): string {
  return fork?.call ? printCall(fork.call) : "par {…}";
}

/** Text, and the states whose types stand in it. Braces, `, ` and `. ` are parts of their own, for the layout. */
type Part = string | LocalNode;

/** How a graph is turned into text. */
export interface Reading {
  partsOf(node: LocalNode, room: number): Part[];
  loopAt(node: LocalNode): string | null;
}

export const AS_IT_IS: Reading = { partsOf, loopAt: ({ loop }) => loop };

export function successorsOf(node: LocalNode, reading: Reading): LocalNode[] {
  return reading.partsOf(node, Number.POSITIVE_INFINITY).filter((part) => typeof part !== "string");
}

/** The type from this state on. With a `limit`, the text stops with `…` and costs only that much. */
export function printLocalState(state: LocalNode, limit?: number, reading = AS_IT_IS): string {
  const room = limit ?? LONGEST_TEXT;
  const text = piecesOf(state, reading, room).join("");
  if (text.length <= room) return text;
  const kept = text.slice(0, Math.max(0, room - 1)).replace(/[\uD800-\uDBFF]$/, "");
  return limit === undefined ? kept + CUT : `${kept}…`;
}

/** Stops once the pieces are longer than `room`, and then says so in the last. */
export function piecesOf(state: LocalNode, reading: Reading, room = LONGEST_TEXT): string[] {
  const openLoops = new Map<LocalNode, string>();
  const names = new Set<string>();
  const tasks: (Part | { readonly leave: LocalNode })[] = [state];
  const pieces: string[] = [];
  let length = 0;
  for (let task = tasks.pop(); task !== undefined && length <= room; task = tasks.pop()) {
    if (typeof task === "string") {
      pieces.push(task);
      length += task.length;
    } else if ("leave" in task) {
      names.delete(openLoops.get(task.leave) ?? "");
      openLoops.delete(task.leave);
    } else if (openLoops.has(task)) tasks.push(openLoops.get(task) as string);
    else {
      const loop = task.kind === "end" ? null : reading.loopAt(task);
      if (loop !== null) tasks.push({ leave: task });
      for (const part of reading.partsOf(task, room - length).reverse()) tasks.push(part);
      if (loop === null) continue;
      const name = unusedName(loop, names);
      names.add(name);
      openLoops.set(task, name);
      tasks.push(". ", `rec ${name}`);
    }
  }
  if (length > room) pieces.push(CUT);
  return pieces;
}

/** As `partsOf`, but a lone label is a step of a sequence and opens no braces. */
export function briefPartsOf(node: LocalNode, room: number): Part[] {
  const [only, other] = node.transitions;
  return only && !other ? [printAction(node.kind, only), ". ", only.next] : partsOf(node, room);
}

function unusedName(wanted: string, taken: ReadonlySet<string>): string {
  if (!taken.has(wanted) && wanted !== "end") return wanted;
  let name = `${wanted}${taken.size + 1}`;
  while (taken.has(name)) name += "_";
  return name;
}

/** `a: X, ` and the like never take less. */
const SHORTEST_BRANCH = 4;

/** One action's text around its continuations, leaving out the branches that could not fit in `room`. */
export function partsOf({ kind, transitions, fork }: LocalNode, room: number): Part[] {
  if (fork?.call) return [printCall(fork.call), ". ", fork.next];
  if (fork) {
    const arms = fork.arms.flatMap((arm, at) => (at > 0 ? [", ", arm] : [arm]));
    return ["par ", "{", ...arms, "}", ". ", fork.next];
  }
  const [first] = transitions;
  if (!first) return ["end"];
  if (transitions.length === 1 && first.label === null) return [printAction(kind, first), ". ", first.next];
  const shown = transitions.slice(0, Math.max(1, Math.ceil(room / SHORTEST_BRANCH)));
  const uniform = shown.every(({ peer, label }) => peer.name === first.peer.name && label !== null);
  const parts: Part[] = [
    uniform ? first.peer.name + operator(kind, first) : kind === "send" ? "+" : "&",
    "{",
  ];
  for (const edge of shown) {
    const peer = uniform ? "" : edge.peer.name + (kind === "send" ? "!" : "?");
    if (edge !== first) parts.push(", ");
    parts.push(`${peer}${printMessageType(edge)}: `, edge.next);
  }
  parts.push("}");
  return parts;
}

/** `A → B : <int>` */
export function showExchange(exchange: Pick<Exchange, "pair" | "label" | "payload">): string {
  return `${exchange.pair.from.name} → ${exchange.pair.to.name} : ${printMessageType(exchange)}`;
}
