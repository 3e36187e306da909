import type { GlobalDeclaration, MessageType } from "../../language/index.js";
import { type Diagnostic, error, interned, type Span } from "../../support/index.js";
import type { ExchangeTerm } from "../protocol.js";
import type { Budget } from "./limits.js";
import { emptyLoopAt, firstAction, type Node, openingsOf } from "./nodes.js";
import { isHidden, MARKER, type ParTerm, pairKey, refuse, roleOfStrand, type Wire } from "./strands.js";
import { tie } from "./tie.js";

/** One exchange, from the place where it can happen. Roles are indices. */
export interface Move extends MessageType {
  readonly id: number;
  readonly from: number;
  readonly to: number;
  /** Equal exactly for moves whose messages share a queue. */
  readonly queue: number;
  readonly wire: Wire | null;
  /** Equal exactly for moves of the same queue and label. */
  readonly symbol: number;
  readonly source: Place;
  readonly next: Place;
  /** Its continuation is a recursion variable. */
  readonly jumps: boolean;
  /** Several once branches that begin alike have been made one. */
  readonly terms: readonly ExchangeTerm[];
  readonly span: Span;
}

/** A place in the global type. Until the graph is determinised, two of its moves may have the same symbol. */
export interface Place {
  readonly id: number;
  readonly moves: Move[];
  /** It is `end`, or a choice with an empty branch that is. */
  ends: boolean;
  loop: string | null;
  /** A jump that comes back here with no message on the way. */
  emptyLoop: Span | null;
  readonly span: Span;
}

export interface PlaceGraph {
  /** The names of the roles. A strand has that of its role. */
  readonly roles: readonly string[];
  /** The same by their keys, if the type has arms or calls. */
  readonly strands: readonly string[] | null;
  /** The roles that a run need not contact. */
  readonly optional: ReadonlySet<number>;
  /** Whether an optional role may also be left once it has come back to its start. */
  readonly explicit: boolean;
  /** The pars that begin a branch, and are laid out as a choice of their first message. */
  readonly chosen: ReadonlySet<ParTerm>;
  readonly start: Place;
  /** By id, nearest to the start first. */
  readonly places: readonly Place[];
  readonly errors: readonly Diagnostic[];
}

export function placeGraph(declaration: GlobalDeclaration, budget: Budget): PlaceGraph {
  const chosen = new Set<ParTerm>();
  for (;;) {
    const known = chosen.size;
    const graph = layOut(declaration, chosen, budget);
    if (chosen.size === known) return graph;
  }
}

/** `chosen` are the pars that begin a branch. Those that it meets are added, and the graph is then of no use. */
function layOut(declaration: GlobalDeclaration, chosen: Set<ParTerm>, budget: Budget): PlaceGraph {
  const roles = new Map((declaration.roles ?? []).map((name, index) => [name, index]));
  const root = tie(declaration, chosen, (name) => numberOf(roles, name));
  budget.countRoles(new Set([...roles.keys()].map(roleOfStrand)).size - Number(roles.has(MARKER)));

  const symbols = new Map<string, number>();
  const queues = new Map<string, number>();
  const reached = new Map<Node, Place>();
  const errors: Diagnostic[] = [];
  const enter = (entry: Node): { place: Place; jumps: boolean } => {
    const { node, loop, jump } = firstAction(entry, budget);
    let place = reached.get(node);
    if (!place) {
      place = { id: reached.size, moves: [], ends: false, loop, emptyLoop: null, span: node.term.span };
      reached.set(node, place);
    }
    place.loop = jump ?? place.loop ?? loop;
    return { place, jumps: jump !== null };
  };

  const start = enter(root).place;
  let moves = 0;
  for (const [node, place] of reached) {
    const openings = openingsOf(node, budget);
    place.ends = openings.length === 0;
    place.emptyLoop = emptyLoopAt(node);
    for (const par of parsAmongBranches(node, openings)) chosen.add(par);
    for (const { term, children, wire = null } of openings) {
      if (term.kind !== "exchange" || !children[0]) {
        place.ends = true;
        continue;
      }
      const [from, to] = [numberOf(roles, (wire ?? term).from), numberOf(roles, (wire ?? term).to)];
      const queue = numberOf(queues, wire?.queue ?? pairKey(term));
      const { payload, span } = term;
      const label = interned(term.label);
      const symbol = numberOf(symbols, label === null ? `${queue}` : `${queue} ${label}`);
      const { place: next, jumps } = enter(children[0]);
      const terms = [term];
      place.moves.push({
        id: moves++,
        from,
        to,
        queue,
        wire,
        symbol,
        label,
        payload,
        source: place,
        next,
        jumps,
        terms,
        span,
      });
    }
    errors.push(...wrongChooser(node, openings, budget));
  }
  const optional = new Set(declaration.optional?.flatMap((name) => roles.get(name) ?? []));
  const explicit = declaration.explicit ?? false;
  const keys = [...roles.keys()];
  const strands = roles.has(MARKER) ? keys : null;
  return {
    roles: keys.map(roleOfStrand),
    strands,
    optional,
    explicit,
    chosen,
    start,
    places: [...reached.values()],
    errors,
  };
}

function numberOf(numbers: Map<string, number>, key: string): number {
  const number = numbers.get(key) ?? numbers.size;
  numbers.set(key, number);
  return number;
}

/** Nobody would learn of a branch that begins with a hidden step. */
function parsAmongBranches({ term }: Node, openings: readonly Node[]): ParTerm[] {
  if (term.kind !== "choice" || term.chooser === MARKER || openings.length < 2) return [];
  return openings.filter(isHidden).map(({ wire }) => {
    const control = wire?.control;
    if (control?.kind === "fork" || control?.kind === "enter") return control.arm.par.term;
    const hint = `begin it with a message from ${term.chooser}`;
    return refuse("not-supported", "an empty branch at the end of an arm is not supported", term.span, hint);
  });
}

function wrongChooser(choice: Node, openings: readonly Node[], budget: Budget): Diagnostic[] {
  if (choice.term.kind !== "choice" || openings.some(isHidden)) return [];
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
