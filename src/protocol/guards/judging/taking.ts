// What the monitor does with a message and a loop's variables, said in the solver's terms.
import type { ValueType } from "../../../language/index.js";
import { fits } from "../../data/types.js";
import type { Reasoner } from "../../solver/reasoner.js";
import { fitting, type Symbolic } from "../../solver/symbolic.js";
import type { Taken, Values } from "../../solver/system.js";
import { all, and, not, type Term, TRUE } from "../../solver/terms.js";
import type { Variables } from "../../solver/translate.js";
import type { AssignPoint, Flow, MessagePoint } from "../points.js";
import { headingOf, type StageStep } from "./stages.js";

export interface Sent extends Taken {
  readonly sent: readonly Symbolic[];
}

function hasType(value: Symbolic, type: ValueType): Term {
  return value.value === undefined ? fitting(value, type) : String(fits(value.value, type));
}

export class Taker {
  constructor(
    private readonly flow: Flow,
    private readonly reasoner: Reasoner,
  ) {}

  variables(values: Values): Variables {
    return (name) => values[this.flow.names.indexOf(name)];
  }

  /** A message with any values that its guard allows, or with the given ones. */
  message({ term, binds, guard }: MessagePoint, before: Values, given?: readonly Symbolic[]): Sent {
    const sent = term.payload.map((type, at) => given?.[at] ?? this.reasoner.pick(type));
    const values = this.flow.names.map((_, slot) => sent[binds.lastIndexOf(slot)] ?? before[slot]);
    if (!guard) return { condition: TRUE, values, sent };
    const conditions: Term[] = [];
    const used = new Set<number>();
    // `y == e` leaves no choice, so `e` takes the place of `y`, and spares the solver a quantifier.
    for (const { slot, value, isWritten } of given ? [] : guard.equations) {
      const at = binds.lastIndexOf(slot);
      if (!isWritten || at < 0 || used.has(slot) || value.reads.includes(slot)) continue;
      for (const each of [slot, ...value.reads]) used.add(each);
      const result = this.reasoner.compute(value.expression, this.variables(values));
      conditions.push(result.succeeds, hasType(result.value, term.payload[at] as ValueType));
      sent[at] = values[slot] = result.value;
    }
    return {
      condition: and(all(conditions), this.reasoner.holds(guard.expression, this.variables(values))),
      values,
      sent,
    };
  }

  /** The condition is that each value can be computed, has its type, and meets the loop's guards. */
  loops(points: readonly AssignPoint[], before: Values): Taken {
    const conditions: Term[] = [];
    let values = before;
    for (const { updates } of points) {
      const next = this.flow.names.map((_, slot) => values[slot]);
      for (const { slot, variable, value } of updates) {
        const result = this.reasoner.compute(value.expression, this.variables(values));
        conditions.push(result.succeeds, variable.type ? hasType(result.value, variable.type) : TRUE);
        next[slot] = result.value;
      }
      for (const { guard } of updates)
        if (guard) conditions.push(this.reasoner.holds(guard.expression, this.variables(next)));
      values = next;
    }
    return { condition: all(conditions), values };
  }

  /** As far as its message. */
  opening({ before, message }: StageStep, values: Values, given?: readonly Symbolic[]): Sent {
    const entered = this.loops(before, values);
    const sent = this.message(message, entered.values, given);
    return { ...sent, condition: and(entered.condition, sent.condition) };
  }

  /** A witness keeps to messages that only one branch can explain, since the roles allow whatever any of them does. */
  step(step: StageStep, values: Values, given?: readonly Symbolic[]): Sent {
    const { condition, sent, values: after } = this.opening(step, values, given);
    const twins = this.reasoner.purpose === "witness" ? twinsOf(step) : [];
    const isAlone = all(twins.map((twin) => not(this.opening(twin, values, sent).condition)));
    const looped = this.loops(step.after, after);
    return { condition: and(condition, isAlone, looped.condition), values: looped.values, sent };
  }
}

const twins = new WeakMap<StageStep, readonly StageStep[]>();

function twinsOf(step: StageStep): readonly StageStep[] {
  const { label } = step.message.term;
  if (!twins.has(step))
    twins.set(
      step,
      step.source.steps.filter(
        (other) =>
          other !== step && other.message.term.label === label && headingOf(other) === headingOf(step),
      ),
    );
  return twins.get(step) ?? [];
}
