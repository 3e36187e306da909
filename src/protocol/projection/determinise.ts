import { InputError } from "../../support/index.js";
import { type Conflict, payloadConflict } from "./conflict.js";
import { explainBreach } from "./explain.js";
import type { Budget } from "./limits.js";
import { RoleView } from "./outlook.js";
import type { Place, PlaceGraph } from "./places.js";
import { Stretches } from "./stretches.js";
import { subsets, type View } from "./subsets.js";

const EVERY_MOVE: View = {
  movesFrom: (places) => places.flatMap(({ moves }) => moves),
  shortcut: (place) => place,
};

/** Branches that begin with the same message become one. A graph that has none is returned as it is. */
export function determinise(graph: PlaceGraph, budget: Budget): PlaceGraph {
  if (!graph.places.some(hasTwins)) return graph;
  const all = [...subsets(graph.start, EVERY_MOVE, budget)];
  const places = all.map(
    ({ id, places: members }): Place => ({
      id,
      moves: [],
      ends: members.some(({ ends }) => ends),
      loop: members.find(({ loop }) => loop)?.loop ?? null,
      emptyLoop: members.find(({ emptyLoop }) => emptyLoop)?.emptyLoop ?? null,
      span: (members.find(({ moves }) => moves.length > 1) ?? members[0] ?? graph.start).span,
    }),
  );
  let id = 0;
  for (const subset of all) {
    refuseTwoPayloads(graph, payloadConflict(subset), budget);
    const source = places[subset.id] as Place;
    for (const { moves, next } of subset.edges)
      source.moves.push({
        ...moves[0],
        id: id++,
        source,
        next: places[next.id] as Place,
        jumps: moves.some(({ jumps }) => jumps),
        terms: [...new Set(moves.flatMap(({ terms }) => terms))],
      });
  }
  return { ...graph, start: places[0] as Place, places };
}

function hasTwins({ moves }: Place): boolean {
  return moves.length > 1 && new Set(moves.map(({ symbol }) => symbol)).size < moves.length;
}

function refuseTwoPayloads(graph: PlaceGraph, conflict: Conflict | null, budget: Budget): void {
  const prospect = conflict?.prospects[0];
  if (!conflict || prospect?.kind !== "move") return;
  const receiver = new RoleView(new Stretches(graph), prospect.move.to, budget);
  throw new InputError([explainBreach(receiver, { condition: "one-payload-per-label", ...conflict })]);
}
