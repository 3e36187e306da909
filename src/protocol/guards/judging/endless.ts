// A role waits while others go round a loop. Guards must not keep them in it for ever.
import { type Expression, printExpression, subexpressionsOf } from "../../../language/index.js";
import { error } from "../../../support/index.js";
import type { Reasoner } from "../../solver/reasoner.js";
import { numberAs, sameAs } from "../../solver/symbolic.js";
import { componentsOf, headsOf, inOrder, type Values } from "../../solver/system.js";
import { all, and, call, FALSE, not, some, type Term, TRUE } from "../../solver/terms.js";
import { GaveUp } from "../../solver/z3.js";
import { computationOf } from "../conditions.js";
import type { Flow } from "../points.js";
import { isComparison } from "./claims.js";
import { isAlwaysOpen } from "./one-run.js";
import { ask, describeValues, type GuardEdge, type GuardNode, runHint } from "./questions.js";
import { movesIn } from "./showing.js";
import { readBy, type Stage, type StageStep } from "./stages.js";
import { Taker } from "./taking.js";

interface Wait {
  /** Can the loop come to values with which it can neither be left nor change them? */
  readonly trap: GuardEdge;
  /** If no run takes one of these, every round can leave the loop or bring some number nearer to zero. */
  readonly stalls: readonly GuardEdge[];
}

const MAX_WAYS = 500;
const MAX_MEASURES = 12;

export function isOwn(role: string, { message: { term } }: StageStep): boolean {
  return term.from === role || term.to === role;
}

/** The stages from which the others' steps can lead to one that `isGoal`. */
export function leadingTo(
  stages: readonly Stage[],
  isGoal: (stage: Stage) => boolean,
  follows: (step: StageStep) => boolean,
): Set<Stage> {
  const sources = stages.map((): Stage[] => []);
  for (const step of stages.flatMap(({ steps }) => steps))
    if (follows(step)) sources[step.next.id]?.push(step.source);
  const leading = new Set(stages.filter(isGoal));
  for (const { id } of leading) for (const source of sources[id] ?? []) leading.add(source);
  return leading;
}

export function askIfLeftWaiting(
  flow: Flow,
  stages: readonly Stage[],
  nodes: readonly GuardNode[],
  role: string,
): Wait[] {
  const silent = ({ steps }: Stage): Stage[] => steps.flatMap((step) => (isOwn(role, step) ? [] : step.next));
  const owed = leadingTo(
    stages,
    ({ steps }) => steps.some((step) => isOwn(role, step)),
    (step) => !isOwn(role, step),
  );
  const contacted = stages.flatMap(({ steps }) =>
    steps.flatMap((step) => (isOwn(role, step) ? step.next : [])),
  );
  const waitsFrom = flow.declaration.optional?.includes(role) ? contacted : stages;
  const root: Stage = { id: -1, steps: [], ends: false, types: [] };
  const onward = (stage: Stage): readonly Stage[] => (stage === root ? waitsFrom : silent(stage));
  return componentsOf(inOrder(root, onward), onward).flatMap((component) => {
    const heads = [...headsOf(component, silent)].filter((head) => owed.has(head));
    if (heads.length === 0) return [];
    const members = new Set(component);
    const leaves = (step: StageStep): boolean => isOwn(role, step) || !members.has(step.next);
    const isOpen = (step: StageStep): boolean => isAlwaysOpen(flow, step);
    const isExit = ({ steps, ends }: Stage): boolean =>
      ends || steps.every(leaves) || steps.some((step) => isOpen(step) && leaves(step));
    // A stage with one step is left by it, unless its sender is stuck, which is a fault of its own.
    const free = leadingTo(
      stages,
      (stage) => members.has(stage) && isExit(stage),
      (step) => isOpen(step) || step.source.steps.length === 1,
    );
    return heads.flatMap((head) =>
      free.has(head) ? [] : new Loop(flow, head, component, leaves).ask(nodes[head.id] as GuardNode, role),
    );
  });
}

class Loop {
  private readonly steps: readonly StageStep[];

  constructor(
    private readonly flow: Flow,
    private readonly head: Stage,
    members: readonly Stage[],
    private readonly leaves: (step: StageStep) => boolean,
  ) {
    this.steps = members.flatMap(({ steps }) => steps);
  }

  ask(node: GuardNode, role: string): Wait {
    const { flow, head } = this;
    const read = [...new Set(this.steps.flatMap(readBy))].filter((slot) => head.types[slot]);
    const { span } = (
      this.steps.find((step) => this.leaves(step) && step.message.guard) ?? (head.steps[0] as StageStep)
    ).message;
    const question = {
      whether: `the guards always let this loop end, so that ${role} need not wait for ever`,
      span,
      breach: { role, condition: "nobody-left-waiting" as const },
      show: (witness: Parameters<typeof runHint>[0]) => ({
        moves: movesIn(witness),
        role,
        ending: "starvation" as const,
      }),
      explain: (witness: Parameters<typeof runHint>[0]) =>
        error(
          "left-waiting",
          `${role} is left waiting for ever${describeValues(witness, flow.names, read)}: the guards then never let this loop end`,
          span,
          runHint(witness),
        ),
    };
    const without =
      (
        advances: (reasoner: Reasoner, before: Values, after: Values) => Term,
        elsewhere: Term,
      ): GuardEdge["take"] =>
      (reasoner, values) => ({
        values,
        condition: reasoner.impossible((inner) =>
          this.ways(inner, values, (after) => advances(inner, values, after), elsewhere),
        ),
      });
    const changes = (_: Reasoner, before: Values, after: Values): Term =>
      not(all(read.map((slot) => (before[slot] && after[slot] ? sameAs(before[slot], after[slot]) : TRUE))));
    const stalls = [() => FALSE, ...this.measures().map((measure) => this.shrinking(measure))];
    return {
      trap: ask(node, question, without(changes, TRUE)),
      stalls: stalls.map((advances) => ask(node, undefined, without(advances, FALSE))),
    };
  }

  /** The gap between the sides of each comparison, either way round. */
  private measures(): Expression[] {
    const guards = this.steps.flatMap(({ message }) => message.guard?.expression ?? []);
    const gaps = guards
      .flatMap((guard) => [...subexpressionsOf(guard)].filter(isComparison))
      .flatMap(({ left, right, span }): Expression[] => [
        { kind: "binary", operator: "-", left, right, span },
        { kind: "binary", operator: "-", left: right, right: left, span },
      ])
      .filter((gap) => computationOf(gap, this.flow.names).reads.every((slot) => this.head.types[slot]));
    return [...new Map(gaps.map((gap) => [printExpression(gap), gap])).values()].slice(0, MAX_MEASURES);
  }

  private shrinking(measure: Expression): (reasoner: Reasoner, before: Values, after: Values) => Term {
    return (reasoner, ...both) => {
      const results = both.map((values) =>
        reasoner.compute(measure, new Taker(this.flow, reasoner).variables(values)),
      );
      const [before = "", after = ""] = results.map(({ value }) => numberAs(value, false));
      return and(
        ...results.map(({ succeeds }) => succeeds),
        call(">=", before, "0.0"),
        call("<=", after, call("-", before, "1.0")),
      );
    };
  }

  /** Some way from the head leaves the loop, or comes back as `round` asks. `elsewhere` counts for an inner loop. */
  private ways(reasoner: Reasoner, start: Values, round: (values: Values) => Term, elsewhere: Term): Term {
    const taker = new Taker(this.flow, reasoner);
    let count = 0;
    const from = (stage: Stage, values: Values, passed: readonly Stage[]): Term => {
      if (++count > MAX_WAYS) throw new GaveUp("a loop has too many ways round it");
      const onward = (step: StageStep, after: Values): Term => {
        if (this.leaves(step)) return TRUE;
        if (step.next === this.head) return round(after);
        return passed.includes(step.next) ? elsewhere : from(step.next, after, [...passed, step.next]);
      };
      const ways = stage.steps.map((step) => {
        const opened = taker.opening(step, values);
        const looped = taker.loops(step.after, opened.values);
        return and(opened.condition, looped.condition, onward(step, looped.values));
      });
      return stage.ends ? TRUE : some(ways);
    };
    return from(this.head, start, []);
  }
}
