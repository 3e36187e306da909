import type { GlobalDeclaration, MessageType } from "../../language/index.js";
import { type Diagnostic, error, interned, type Span } from "../../support/index.js";
import type { ExchangeTerm } from "../protocol.js";
import type { Budget } from "./limits.js";
import { emptyLoopAt, firstAction, type Node, openingsOf } from "./nodes.js";
import { MARKER, pairKey, refuse, strandName, type Wire } from "./strands.js";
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
  /** The names of the roles, with their strands among them. */
  readonly roles: readonly string[];
  /** The same by their keys, if the type has arms or calls. */
  readonly strands: readonly string[] | null;
  /** The roles that a run need not contact. */
  readonly optional: ReadonlySet<number>;
  /** Whether an optional role may also be left once it has come back to its start. */
  readonly explicit: boolean;
  readonly start: Place;
  /** By id, nearest to the start first. */
  readonly places: readonly Place[];
  readonly errors: readonly Diagnostic[];
}

export function placeGraph(declaration: GlobalDeclaration, budget: Budget): PlaceGraph {
  const roles = new Map((declaration.roles ?? []).map((name, index) => [name, index]));
  const root = tie(declaration, (name) => numberOf(roles, name));
  budget.countRoles(roles.size);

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
    refuseHiddenChoice(node, openings);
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
    roles: keys.map(strandName),
    strands,
    optional,
    explicit,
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

/** Nobody else would learn of a branch that begins with a hidden step. */
function refuseHiddenChoice({ term }: Node, openings: readonly Node[]): void {
  if (term.kind !== "choice" || term.chooser === MARKER || openings.length < 2) return;
  const kind = openings.map(({ wire }) => wire?.control?.kind).find((one) => one && one !== "note");
  if (!kind) return;
  const what =
    kind === "fork" || kind === "enter"
      ? "a branch that begins with a par"
      : "an empty branch at the end of an arm";
  refuse(
    "not-supported",
    `${what} is not supported`,
    term.span,
    `begin it with a message from ${term.chooser}`,
  );
}

function wrongChooser(choice: Node, openings: readonly Node[], budget: Budget): Diagnostic[] {
  if (
    choice.term.kind !== "choice" ||
    openings.some(({ wire }) => wire?.control && wire.control.kind !== "note")
  )
    return [];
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
