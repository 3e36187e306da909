// The faults that a single run shows: a role with no move, a loop whose variables go wrong, and a dead guard.
import { printExpression } from "../../../language/index.js";
import { type Diagnostic, error } from "../../../support/index.js";
import { and, not, TRUE } from "../../solver/terms.js";
import { isSatisfiedAlone } from "../choosing.js";
import type { AssignPoint, Flow } from "../points.js";
import { View } from "../view.js";
import { claimsAt } from "./claims.js";
import { ask, describeValues, type GuardEdge, type GuardNode, runHint } from "./questions.js";
import { movesIn } from "./showing.js";
import { readBy, type Stage, type StageStep, writtenBy } from "./stages.js";
import { Taker } from "./taking.js";

/** A node for each stage, by its id. */
export function oneRun(flow: Flow, stages: readonly Stage[]): GuardNode[] {
  const nodes = stages.map(
    (stage): GuardNode => ({
      edges: [],
      types: stage.types,
      claims: (changed) =>
        claimsAt(flow, stage, changed).map(
          ({ expression }) =>
            (reasoner, values) =>
              reasoner.holds(expression, new Taker(flow, reasoner).variables(values)),
        ),
    }),
  );
  for (const step of stages.flatMap(({ steps }) => steps))
    nodes[step.source.id]?.edges.push({
      label: { steps: [step] },
      next: nodes[step.next.id] as GuardNode,
      writes: writtenBy(step),
      take: (reasoner, values) => new Taker(flow, reasoner).step(step, values),
    });
  return nodes;
}

/** Whether its sender can take it whatever has gone before. That needs no solver. */
export function isAlwaysOpen(flow: Flow, { message }: StageStep): boolean {
  return isSatisfiedAlone(flow, message);
}

export function askIfStuck(flow: Flow, { steps, ends }: Stage, node: GuardNode): GuardEdge[] {
  const [first] = steps;
  if (!first || ends || steps.some((step) => isAlwaysOpen(flow, step))) return [];
  const { from } = first.message.term;
  const guards = steps.flatMap(({ message }) => message.guard?.expression ?? []);
  const span = guards[0]?.span ?? first.message.span;
  const cause =
    guards.length > 1
      ? "none of the guards of its choice can hold"
      : `nothing that it can send satisfies ${guards.map((each) => printExpression(each, 120))}`;
  const read = steps.flatMap((step) => readBy({ ...step, after: [] }));
  const edge = ask(
    node,
    {
      whether: `${from} always has a move here`,
      span,
      show: (witness) => ({ moves: movesIn(witness), role: from, ending: "no-move" }),
      explain: (witness) => ({
        ...error(
          "no-move",
          `${from} has no move${describeValues(witness, flow.names, read)}: ${cause}`,
          span,
          runHint(witness),
        ),
        related: guards.slice(1).map((guard) => ({ message: "nor can this one", span: guard.span })),
      }),
    },
    (reasoner, values) => {
      // A loop that cannot be entered is a fault of its own.
      const entered = steps.map(({ before }) => new Taker(flow, reasoner).loops(before, values));
      const refusals = steps.map(({ message }, at) =>
        reasoner.impossible(
          (inner) => new Taker(flow, inner).message(message, entered[at]?.values ?? values).condition,
        ),
      );
      return { condition: and(...entered.map(({ condition }) => condition), ...refusals), values };
    },
  );
  return [edge];
}

/** Adding, comparing and reading fields cannot fail in a well-typed expression, but these can. */
function mayGoWrong({ updates }: AssignPoint): boolean {
  return updates.some(
    ({ variable: { type }, value, guard }) =>
      guard !== null ||
      (type !== null && !(type.kind === "base" && type.name !== "nat" && isPlain(value.formula))) ||
      !isPlain(value.formula),
  );
}

function isPlain(formula: AssignPoint["updates"][number]["value"]["formula"]): boolean {
  return formula.every(
    (each) =>
      each.op === "slot" || each.op === "constant" || (each.op === "binary" && "+-*".includes(each.operator)),
  );
}

export function askIfLoopsBreak(flow: Flow, step: StageStep, node: GuardNode): GuardEdge[] {
  const points = [...step.before, ...step.after];
  return points.flatMap((point, at) => {
    if (!mayGoWrong(point)) return [];
    const isAfter = at >= step.before.length;
    const earlier = points.slice(isAfter ? step.before.length : 0, at);
    const { span } = point;
    const explain = (witness: Parameters<typeof runHint>[0]): Diagnostic => {
      const slots = witness.at(-1)?.slots ?? [];
      let reason = "the loop's variables go wrong";
      new View(flow, "").afterAssigning(point, slots, {
        object: (objection) => {
          reason = objection;
        },
      });
      return error("loop-variable", `in some run ${reason}`, span, runHint(witness));
    };
    const take: GuardEdge["take"] = (reasoner, start) => {
      const taker = new Taker(flow, reasoner);
      const opened = isAfter ? taker.opening(step, start) : { condition: TRUE, values: start };
      const { condition, values } = taker.loops(earlier, opened.values);
      return {
        ...opened,
        values,
        condition: and(opened.condition, condition, not(taker.loops([point], values).condition)),
      };
    };
    const whether = "the loop's variables always keep their types and guards";
    return ask(node, { whether, span, explain }, take, isAfter ? [step] : []);
  });
}

/** Can any run come to the stage, and can any then send the message? */
export function askIfTaken(
  flow: Flow,
  step: StageStep,
  node: GuardNode,
): { arrives: GuardEdge; sends: GuardEdge } {
  return {
    arrives: ask(node, undefined, (_, values) => ({ condition: TRUE, values })),
    sends: ask(node, undefined, (reasoner, values) => new Taker(flow, reasoner).opening(step, values)),
  };
}

export function deadGuard({ message }: StageStep, flow: Flow): Diagnostic {
  const { term, guard, binds } = message;
  const earlier = (guard?.reads ?? [])
    .filter((slot) => !binds.includes(slot))
    .map((slot) => flow.names[slot]);
  const shown = printExpression(guard?.expression as NonNullable<typeof term.guard>, 120);
  const given = earlier.length > 0 ? `, whatever ${earlier.join(" and ")} can be here` : "";
  return error(
    "unsatisfiable-guard",
    `no values satisfy the guard ${shown}${given}`,
    guard?.expression.span ?? term.span,
    `${term.from} can never send this message`,
  );
}
