// Runs whose loops go round a given number of times at most, and the one among them that a model describes.
import { fromJson, type Value } from "../data/value.js";
import { type Purpose, Reasoner } from "./reasoner.js";
import { type Arrival, along, listIn, merged, OUTSET } from "./runs.js";
import { holdsIn, type Model, Script } from "./script.js";
import { constant } from "./symbolic.js";
import { type Edge, inOrder, type Node, successors, type Values } from "./system.js";
import { TRUE } from "./terms.js";
import type { Solver } from "./z3.js";

/** A run that has been taken with the real evaluator. Its last edge is the question. */
export type Witness<Label> = readonly {
  readonly label: Label;
  readonly sent: readonly Value[];
  /** The values after the edge. */
  readonly slots: readonly (Value | undefined)[];
}[];

export interface Unrolled<Label> {
  /** The ways to each question, nearest first. */
  readonly questions: Map<Edge<Label>, Arrival<Label>[]>;
  /** The ways into a further round. */
  readonly beyond: readonly Arrival<Label>[];
}

/** Past this many characters, further rounds are more than the solver will manage. */
export const LARGE_SCRIPT = 100_000;

export function unrolled<Label>(
  script: Script,
  start: Node<Label>,
  asks: (edge: Edge<Label>) => boolean,
  rounds: number,
  purpose: Purpose,
): Unrolled<Label> {
  const order = inOrder(start, successors);
  const place = new Map(order.map((node, at) => [node, at]));
  const questions = new Map<Edge<Label>, Arrival<Label>[]>();
  let later = new Map<Node<Label>, Arrival<Label>[]>();
  for (
    let round = 0;
    round === 0 || (round < rounds && later.size > 0 && script.size < LARGE_SCRIPT);
    round++
  ) {
    const arriving = later;
    later = new Map();
    for (const [at, node] of order.entries()) {
      const arrivals = arriving.get(node);
      if (!arrivals && (round > 0 || at > 0)) continue;
      const front = arrivals ? merged(script, arrivals, node.types) : OUTSET;
      for (const edge of node.edges) {
        const { next } = edge;
        const arrival = next || asks(edge) ? along(script, purpose, front, edge) : null;
        if (arrival && next) listIn((place.get(next) as number) > at ? arriving : later, next).push(arrival);
        else if (arrival) listIn(questions, edge).push(arrival);
      }
    }
  }
  return { questions, beyond: [...later.values()].flat() };
}

/** Null if the model's run is not a real one: it may have made use of what no term says exactly. */
export function witnessOf<Label>(solver: Solver, last: Arrival<Label>, model: Model): Witness<Label> | null {
  const path: Arrival<Label>[] = [];
  for (let arrival: Arrival<Label> | undefined = last; arrival; ) {
    path.push(arrival);
    const ways: readonly Arrival<Label>[] = arrival.from.ways ?? [];
    arrival = ways.find(({ reached }) => holdsIn(model, reached)) ?? ways.at(-1);
  }
  const witness: Witness<Label>[number][] = [];
  let values: Values = [];
  for (const { edge, picked } of path.reverse()) {
    const script = new Script(solver);
    const given = picked.map((value) => constant(fromJson(value.jsonIn(model) ?? null)));
    const taken = edge.take(new Reasoner(script, "witness", given), values);
    const outcome = taken.condition === TRUE || script.solve(taken.condition);
    if (!outcome || outcome === "unknown") return null;
    values = taken.values;
    const sent = (taken.sent ?? []).flatMap(({ value }) => value ?? []);
    witness.push({ label: edge.label, sent, slots: values.map((each) => each?.value) });
  }
  return witness;
}
