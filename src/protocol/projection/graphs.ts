import { printMessageType } from "../../language/index.js";
import type { Exchange, GlobalState, LocalState, Pair, Role, Transition } from "../protocol.js";
import type { Budget } from "./limits.js";
import { loopHeads, UNNAMED_LOOP } from "./loops.js";
import { equivalenceClasses } from "./minimise.js";
import type { RoleView } from "./outlook.js";
import type { Move, Place } from "./places.js";
import { type Subset, subsets, type View } from "./subsets.js";

type Draft<Type> = { -readonly [Key in keyof Type]: Type[Key] };

export type PairOf = (move: Move) => Pair;

const EVERY_MOVE: View = {
  movesFrom: (places) => places.flatMap(({ moves }) => moves),
  shortcut: (place) => place,
};

export function emptyLocalState(): Draft<LocalState> {
  return { id: 0, kind: "end", transitions: [], loop: null };
}

/** Branches that begin with the same message become one. */
export function globalGraph(start: Place, pairOf: PairOf, budget: Budget): GlobalState {
  const states = new Map<Subset, Draft<GlobalState>>();
  const stateOf = (subset: Subset): Draft<GlobalState> => {
    let state = states.get(subset);
    if (!state) {
      state = { id: subset.id, exchanges: [], loop: subset.places.find(({ loop }) => loop)?.loop ?? null };
      states.set(subset, state);
    }
    return state;
  };
  const all = [...subsets(start, EVERY_MOVE, budget)];
  for (const subset of all) {
    const source = stateOf(subset);
    source.exchanges = subset.edges.map(({ moves: [move], next }): Exchange => {
      const { label, payload, span } = move;
      return { label, payload, pair: pairOf(move), source, next: stateOf(next), span };
    });
  }
  const first = all[0] as Subset;
  for (const head of loopHeads(first, ({ edges }) => edges.map(({ next }) => next)))
    stateOf(head).loop ??= UNNAMED_LOOP;
  return stateOf(first);
}

/** Fills in `start` as the first state of the minimal automaton. Aliases count as different, to keep their names. */
export function fillLocalGraph(
  start: Draft<LocalState>,
  view: RoleView,
  automaton: readonly Subset[],
  pairOf: PairOf,
): void {
  const classOf = equivalenceClasses(
    automaton.map(({ edges }) =>
      edges.map(({ moves: [move], next }) => ({ symbol: symbolOf(move), next: next.id })),
    ),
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
    const name = subset.places.map((place) => view.outlook(place).loop).find((loop) => loop !== null);
    if (name && !names.has(source)) names.set(source, name);
    if (source.kind !== "end" || !subset.edges[0]) continue;
    source.kind = subset.edges[0].moves[0].from === view.role ? "send" : "receive";
    source.transitions = subset.edges.map(({ moves: [move], next }): Transition => {
      const { label, payload, span } = move;
      const pair = pairOf(move);
      const peer: Role = source.kind === "send" ? pair.to : pair.from;
      return { label, payload, pair, peer, source, next: stateOf(next), span };
    });
  }
  const heads = loopHeads<Draft<LocalState>>(start, ({ transitions }) => transitions.map(({ next }) => next));
  for (const head of heads) head.loop = names.get(head) ?? UNNAMED_LOOP;
}

function symbolOf(move: Move): string {
  return `${move.symbol} ${printMessageType(move)}`;
}
