// Values for a guard that a search near the samples does not satisfy.
import { fromJson, type Value } from "../data/value.js";
import { Reasoner } from "../solver/reasoner.js";
import { Script } from "../solver/script.js";
import { constant } from "../solver/symbolic.js";
import { and } from "../solver/terms.js";
import { unknownOf } from "../solver/unknowns.js";
import { GaveUp, Solver } from "../solver/z3.js";
import type { Slots } from "./conditions.js";
import { Taker } from "./judging/taking.js";
import type { Flow, MessagePoint } from "./points.js";

/** Null if there are none, or the solver cannot tell. What the sender does not know may be anything. */
export function solvedValues(flow: Flow, point: MessagePoint, slots: Slots): Value[] | null {
  const solver = new Solver();
  try {
    return solver.within(() => solve(new Script(solver), flow, point, slots));
  } catch (cause) {
    if (cause instanceof GaveUp) return null;
    throw cause;
  }
}

function solve(script: Script, flow: Flow, point: MessagePoint, slots: Slots): Value[] | null {
  const taker = new Taker(flow, new Reasoner(script, "witness"));
  const own = point.term.payload.map((type) => unknownOf(script, type));
  const anything = { kind: "base", name: "any", span: point.span } as const;
  const known = slots.map((value) => (value === undefined ? unknownOf(script, anything) : constant(value)));
  const sent = taker.message(point, known, own);
  const looped = taker.loops(
    point.next.filter((next) => next.kind === "assign"),
    sent.values,
  );
  const model = script.solve(and(sent.condition, looped.condition));
  return model && model !== "unknown" ? own.map((value) => fromJson(value.jsonIn(model) ?? null)) : null;
}
