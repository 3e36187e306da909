import { printMessageType } from "../../language/index.js";
import { namesAndGuard } from "../guards/shown.js";
import type { Exchange, GlobalState, LocalState, Pair, Role, Transition } from "../protocol.js";
import { mustMoveOn } from "./conditions.js";
import { loopHeads, UNNAMED_LOOP } from "./loops.js";
import { equivalenceClasses } from "./minimise.js";
import { groupBy, type RoleView } from "./outlook.js";
import type { Move, PlaceGraph } from "./places.js";
import type { Subset } from "./subsets.js";
import { isUntold } from "./untold-forks.js";

export type Draft<Type> = { -readonly [Key in keyof Type]: Type[Key] };

export function emptyLocalState(): Draft<LocalState> {
  return { id: 0, kind: "end", transitions: [], dormant: false, loop: null };
}

export interface GlobalGraph {
  readonly start: GlobalState;
  readonly pairs: readonly Pair[];
  exchangeOf(move: Move): Exchange;
}

/** A state for each place of a deterministic graph, and an exchange for each move. */
export function globalGraph({ places }: PlaceGraph, roles: readonly Role[]): GlobalGraph {
  const pairs = new Map<number, Pair>();
  const pairOf = ({ from, to }: Move): Pair => {
    let pair = pairs.get(from * roles.length + to);
    if (!pair) {
      pair = { index: pairs.size, from: roles[from] as Role, to: roles[to] as Role };
      pairs.set(from * roles.length + to, pair);
    }
    return pair;
  };
  const states = places.map(({ id, loop }): Draft<GlobalState> => ({ id, exchanges: [], loop }));
  const exchanges: Exchange[] = [];
  for (const { id, moves } of places) {
    const source = states[id] as Draft<GlobalState>;
    source.exchanges = moves.map((move) => {
      const { label, payload, terms, span } = move;
      const next = states[move.next.id] as GlobalState;
      const exchange: Exchange = {
        label,
        payload,
        pair: pairOf(move),
        source,
        next,
        terms,
        span,
        ...namesAndGuard(terms),
      };
      exchanges[move.id] = exchange;
      return exchange;
    });
  }
  const start = states[0] as Draft<GlobalState>;
  for (const head of loopHeads(start, (state) => state.exchanges.map(({ next }) => next)))
    head.loop ??= UNNAMED_LOOP;
  return { start, pairs: [...pairs.values()], exchangeOf: ({ id }) => exchanges[id] as Exchange };
}

/**
 * Fills in `start` as the first state of the minimal automaton. Aliases count as different, to keep their names.
 * Gives the state that each subset has become.
 */
export function fillLocalGraph(
  start: Draft<LocalState>,
  view: RoleView,
  automaton: readonly Subset[],
  { exchangeOf }: GlobalGraph,
): (subset: Subset) => LocalState {
  const isDormant = (subset: Subset): boolean =>
    (subset.edges[0]?.moves[0].to === view.role || isUntold(view, subset)) && !mustMoveOn(view, subset);
  const classOf = equivalenceClasses(
    automaton.map((subset) => {
      const arrows = subset.edges.map(({ moves: [move], next }) => ({
        symbol: symbolOf(move),
        next: next.id,
      }));
      return isDormant(subset) ? [...arrows, { symbol: "dormant", next: subset.id }] : arrows;
    }),
  );
  const states = new Map([[classOf[0], start]]);
  const stateOf = ({ id }: Subset): Draft<LocalState> => {
    let state = states.get(classOf[id]);
    if (!state) {
      state = emptyLocalState();
      state.id = states.size;
      states.set(classOf[id], state);
    }
    return state;
  };
  const names = new Map<LocalState, string>();
  for (const subset of automaton) {
    const source = stateOf(subset);
    source.dormant = isDormant(subset);
    const name = subset.places.map((place) => view.outlook(place).loop).find((loop) => loop !== null);
    if (name && !names.has(source)) names.set(source, name);
  }
  for (const [source, members] of groupBy(automaton, stateOf)) {
    const edges = groupBy(
      members.flatMap((subset) => subset.edges),
      ({ moves }) => moves[0].symbol,
    );
    source.transitions = [...edges.values()].map((alike): Transition => {
      const [move] = alike[0].moves;
      const { label, payload, pair, span } = exchangeOf(move);
      const exchanges = [...new Set(alike.flatMap(({ moves }) => moves))].map(exchangeOf);
      source.kind = move.from === view.role ? "send" : "receive";
      const peer: Role = source.kind === "send" ? pair.to : pair.from;
      return {
        label,
        payload,
        pair,
        peer,
        source,
        next: stateOf(alike[0].next),
        exchanges,
        span,
        ...namesAndGuard(exchanges),
      };
    });
  }
  const heads = loopHeads<Draft<LocalState>>(start, ({ transitions }) => transitions.map(({ next }) => next));
  for (const head of heads) head.loop = names.get(head) ?? UNNAMED_LOOP;
  return stateOf;
}

function symbolOf(move: Move): string {
  return `${move.symbol} ${printMessageType({ ...move, ...namesAndGuard(move.terms) })}`;
}
