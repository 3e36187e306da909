// The terms of a global type as a graph, in which a variable points at its loop.

import { type GlobalType, writtenName } from "../../language/index.js";
import { type Span, unreachable } from "../../support/index.js";
import type { Budget } from "./limits.js";
import { loopHeads } from "./loops.js";
import type { Wire } from "./strands.js";

/** A term with its variables tied. */
export interface Node {
  readonly term: GlobalType;
  readonly children: Node[];
  /** The name of the loop that a variable goes back to. */
  jump: string | null;
  /** Set on the exchanges of arms and calls. */
  wire?: Wire;
}

/** Looks through `rec`, variables and whatever else has just one way on. A loop with nothing in it stays at one of them. */
export function firstAction(
  entry: Node,
  budget: Budget,
): { node: Node; loop: string | null; jump: string | null } {
  let node = entry;
  let loop: string | null = null;
  let jump: string | null = null;
  let jumped: Set<Node> | undefined;
  while (node.term.kind !== "exchange" && node.term.kind !== "choice" && node.children[0]) {
    budget.spend(1);
    if (node.term.kind === "rec") loop ??= node.term.name;
    if (node.jump !== null) {
      jumped ??= new Set();
      if (jumped.has(node)) break;
      jumped.add(node);
      jump = node.jump;
    }
    node = node.children[0];
  }
  return { node, loop: loop && writtenName(loop), jump: jump && writtenName(jump) };
}

/** The exchanges and ends that a term can begin with, in source order. */
export function openingsOf(root: Node, budget: Budget): Node[] {
  if (root.term.kind === "exchange") return [root];
  const openings: Node[] = [];
  const seen = new Set<Node>();
  const stack = [root];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (seen.has(node)) continue;
    seen.add(node);
    budget.spend(8);
    if (isOpening(node)) openings.push(node);
    else for (const child of node.children.toReversed()) stack.push(child);
  }
  return openings;
}

/** Whether the term is an event of its own, and not just a way to other terms. */
function isOpening({ term, children }: Node): boolean {
  switch (term.kind) {
    case "exchange":
      return true;
    // The end of an arm leads on.
    case "end":
      return children.length === 0;
    case "par":
    case "calls":
    case "choice":
    case "rec":
    case "variable":
      return false;
    default:
      return unreachable(term);
  }
}

export function emptyLoopAt(root: Node): Span | null {
  if (isOpening(root)) return null;
  const passed: Node[] = [];
  const heads = loopHeads(root, (node) => {
    passed.push(node);
    return isOpening(node) ? [] : node.children;
  });
  if (heads.size === 0) return null;
  const closes = ({ jump, children: [target] }: Node): boolean =>
    jump !== null &&
    target !== undefined &&
    (heads.has(target) || target.children.some((body) => heads.has(body)));
  return (passed.find(closes) ?? root).term.span;
}
