import type { GlobalDeclaration, GlobalType, MessageType } from "../../language/index.js";
import { type Diagnostic, error, interned, type Recursion, recurse, type Span } from "../../support/index.js";
import type { Budget } from "./limits.js";

/** One exchange, from the place where it can happen. Roles are indices. */
export interface Move extends MessageType {
  readonly id: number;
  readonly from: number;
  readonly to: number;
  /** Equal exactly for moves of the same pair and label. */
  readonly symbol: number;
  readonly source: Place;
  readonly next: Place;
  /** Its continuation is a recursion variable. */
  readonly jumps: boolean;
  readonly span: Span;
}

/** A place in the global type as written: two of its moves may still have the same symbol. */
export interface Place {
  readonly id: number;
  readonly moves: Move[];
  /** It is `end`, or a choice with an empty branch that is. */
  ends: boolean;
  loop: string | null;
  readonly span: Span;
}

export interface PlaceGraph {
  readonly roles: readonly string[];
  readonly start: Place;
  readonly size: number;
  readonly errors: readonly Diagnostic[];
}

/** A term with its variables tied. */
interface Node {
  readonly term: GlobalType;
  readonly children: Node[];
  /** The name of the loop that a variable goes back to. */
  jump: string | null;
  place: Place | null;
}

export function placeGraph(declaration: GlobalDeclaration, budget: Budget): PlaceGraph {
  const roles = new Map((declaration.roles ?? []).map((name, index) => [name, index]));
  const root = tie(declaration, (name) => numberOf(roles, name));
  budget.countRoles(roles.size);

  const symbols = new Map<string, number>();
  const reached: [Node, Place][] = [];
  const errors: Diagnostic[] = [];
  const enter = (entry: Node): { place: Place; jumps: boolean } => {
    const { node, loop, jump } = firstAction(entry, budget);
    if (!node.place) {
      node.place = { id: reached.length, moves: [], ends: false, loop, span: node.term.span };
      reached.push([node, node.place]);
    }
    node.place.loop = jump ?? node.place.loop ?? loop;
    return { place: node.place, jumps: jump !== null };
  };

  const start = enter(root).place;
  let moves = 0;
  for (const [node, place] of reached) {
    const openings = openingsOf(node, budget);
    place.ends = openings.length === 0;
    for (const { term, children } of openings) {
      if (term.kind !== "exchange" || !children[0]) {
        place.ends = true;
        continue;
      }
      const [from, to] = [numberOf(roles, term.from), numberOf(roles, term.to)];
      const { payload, span } = term;
      const label = interned(term.label);
      const symbol = numberOf(symbols, label === null ? `${from} ${to}` : `${from} ${to} ${label}`);
      const { place: next, jumps } = enter(children[0]);
      place.moves.push({ id: moves++, from, to, symbol, label, payload, source: place, next, jumps, span });
    }
    errors.push(...wrongChooser(node, openings, budget));
  }
  return { roles: [...roles.keys()], start, size: reached.length, errors };
}

function numberOf(numbers: Map<string, number>, key: string): number {
  const number = numbers.get(key) ?? numbers.size;
  numbers.set(key, number);
  return number;
}

function tie({ body, parts }: GlobalDeclaration, meetRole: (name: string) => void): Node {
  const tiedParts = new Map<string, Node>();
  const openParts = new Set<string>();
  const nodeFor = (term: GlobalType): Node => ({ term, children: [], jump: null, place: null });

  function* visit(node: Node, loops: Map<string, Node | undefined>): Recursion<Node> {
    const { term, children } = node;
    if (term.kind === "exchange") {
      meetRole(term.from);
      meetRole(term.to);
      children.push(yield visit(nodeFor(term.next), loops));
    } else if (term.kind === "choice") {
      for (const branch of term.branches) children.push(yield visit(nodeFor(branch), loops));
    } else if (term.kind === "rec") {
      const shadowed = loops.get(term.name);
      loops.set(term.name, node);
      children.push(yield visit(nodeFor(term.body), loops));
      loops.set(term.name, shadowed);
    } else if (term.kind === "variable") {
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
    }
    return node;
  }
  return recurse(visit(nodeFor(body), new Map()));
}

/** Looks through `rec` and variables. A loop with nothing in it stays at one of them. */
function firstAction(entry: Node, budget: Budget): { node: Node; loop: string | null; jump: string | null } {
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
  return { node, loop, jump };
}

/** The exchanges and ends that a term can begin with, in source order. */
function openingsOf(root: Node, budget: Budget): Node[] {
  if (root.term.kind === "exchange") return [root];
  const openings: Node[] = [];
  const seen = new Set<Node>();
  const stack = [root];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (seen.has(node)) continue;
    seen.add(node);
    budget.spend(8);
    if (node.term.kind === "exchange" || node.term.kind === "end") openings.push(node);
    else for (const child of node.children.toReversed()) stack.push(child);
  }
  return openings;
}

function wrongChooser(choice: Node, openings: readonly Node[], budget: Budget): Diagnostic[] {
  if (choice.term.kind !== "choice") return [];
  const { chooser, span } = choice.term;
  const stray = openings.find(({ term }) => term.kind === "exchange" && term.from !== chooser)?.term;
  if (stray?.kind !== "exchange" || decidesNothing(choice, budget)) return [];
  const message = `${chooser} chooses here, but this branch begins with a message from ${stray.from}`;
  const hint = `begin every branch with a message from ${chooser}: no other role knows which one was taken`;
  return [
    { ...error("wrong-chooser", message, stray.span, hint), related: [{ message: "the choice", span }] },
  ];
}

/** Every branch only goes back to the same loop. */
function decidesNothing({ children }: Node, budget: Budget): boolean {
  const targets = new Set(children.map((branch) => firstAction(branch, budget).node));
  return targets.size === 1 && children.every(({ jump }) => jump !== null);
}
