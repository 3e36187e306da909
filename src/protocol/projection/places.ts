import type { GlobalDeclaration, MessageType } from "../../language/index.js";
import { type Diagnostic, error, interned, type Span } from "../../support/index.js";
import type { ExchangeTerm } from "../protocol.js";
import type { Budget } from "./limits.js";
import { emptyLoopAt, firstAction, type Node, openingsOf, tie } from "./nodes.js";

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
  readonly roles: readonly string[];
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
      const terms = [term];
      place.moves.push({
        id: moves++,
        from,
        to,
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
  return { roles: [...roles.keys()], optional, explicit, start, places: [...reached.values()], errors };
}

function numberOf(numbers: Map<string, number>, key: string): number {
  const number = numbers.get(key) ?? numbers.size;
  numbers.set(key, number);
  return number;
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
