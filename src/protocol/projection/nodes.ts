// The terms of a global type as a graph, in which a variable points at its loop.
import { type GlobalDeclaration, type GlobalType, writtenName } from "../../language/index.js";
import { error, InputError, type Recursion, recurse, type Span, unreachable } from "../../support/index.js";
import type { Budget } from "./limits.js";
import { loopHeads } from "./loops.js";

/** A term with its variables tied. */
export interface Node {
  readonly term: GlobalType;
  readonly children: Node[];
  /** The name of the loop that a variable goes back to. */
  jump: string | null;
}

export function tie({ body, parts }: GlobalDeclaration, meetRole: (name: string) => void): Node {
  const tiedParts = new Map<string, Node>();
  const openParts = new Set<string>();
  const nodeFor = (term: GlobalType): Node => ({ term, children: [], jump: null });

  function* visit(node: Node, loops: Map<string, Node | undefined>): Recursion<Node> {
    const { term, children } = node;
    switch (term.kind) {
      case "exchange":
        meetRole(term.from);
        meetRole(term.to);
        children.push(yield visit(nodeFor(term.next), loops));
        return node;
      case "choice":
        for (const branch of term.branches) children.push(yield visit(nodeFor(branch), loops));
        return node;
      case "rec": {
        const shadowed = loops.get(term.name);
        loops.set(term.name, node);
        children.push(yield visit(nodeFor(term.body), loops));
        loops.set(term.name, shadowed);
        return node;
      }
      case "variable": {
        if (loops.get(term.name) || openParts.has(term.name)) node.jump = term.name;
        const known = loops.get(term.name) ?? tiedParts.get(term.name);
        const part = parts.get(term.name);
        if (known) children.push(known);
        else if (part) {
          const tied = nodeFor(part);
          tiedParts.set(term.name, tied);
          openParts.add(term.name);
          children.push(yield visit(tied, new Map()));
          openParts.delete(term.name);
        }
        return node;
      }
      case "end":
        return node;
      case "par":
      case "calls":
        throw new InputError([error("not-supported", `"${term.kind}" is not supported`, term.span)]);
      default:
        return unreachable(term);
    }
  }
  return recurse(visit(nodeFor(body), new Map()));
}

/** Looks through `rec` and variables. A loop with nothing in it stays at one of them. */
export function firstAction(
  entry: Node,
  budget: Budget,
): { node: Node; loop: string | null; jump: string | null } {
  let node = entry;
  let loop: string | null = null;
  let jump: string | null = null;
  let jumped: Set<Node> | undefined;
  while ((node.term.kind === "rec" || node.term.kind === "variable") && node.children[0]) {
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
function isOpening({ term }: Node): boolean {
  switch (term.kind) {
    case "exchange":
    case "end":
    case "par":
    case "calls":
      return true;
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
