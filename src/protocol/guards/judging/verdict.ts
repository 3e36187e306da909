// All that the solver is asked about a protocol.
import { type Diagnostic, placeOf, type Span, warning } from "../../../support/index.js";
import { groupBy } from "../../projection/outlook.js";
import { isImpossible, unrefuted, witnesses } from "../../solver/reachability.js";
import { GaveUp, Solver } from "../../solver/z3.js";
import type { Flow } from "../points.js";
import { askIfLeftWaiting } from "./endless.js";
import { askIfLoopsBreak, askIfStuck, askIfTaken, deadGuard, isAlwaysOpen, oneRun } from "./one-run.js";
import type { GuardEdge, GuardNode, SolverQuestion } from "./questions.js";
import type { Showing } from "./showing.js";
import { headingOf, layoutsOf, type Stage, type StageStep } from "./stages.js";
import { TwoRuns } from "./two-runs.js";

export interface GuardFinding {
  readonly diagnostic: Diagnostic;
  /** Set where it makes the protocol unimplementable. */
  readonly breach?: SolverQuestion["breach"];
  /** Whether the runs that show it meet any guard. */
  readonly meetsGuards?: boolean;
  readonly showing?: Showing;
}

export interface GuardVerdict {
  readonly faults: GuardFinding[];
  /** Warnings, each of something that could not be decided. */
  readonly doubts: Diagnostic[];
}

/** A role with no move, a loop whose variables go wrong, and a guard that nothing satisfies. */
export function judgeValues(flow: Flow, solver = new Solver()): GuardVerdict {
  return new Judge(flow, solver).verdict((judge, stages) => judge.values(stages));
}

/** `suspects` are the roles that break a condition of implementability if the guards are left out. */
export function judgeRoles(
  flow: Flow,
  roles: readonly string[],
  suspects: ReadonlySet<string>,
  solver = new Solver(),
): GuardVerdict {
  return new Judge(flow, solver).verdict((judge, stages) => judge.roles(stages, roles, suspects));
}

function undecided(whether: string, span: Span, hint: string): Diagnostic {
  return warning("undecided", `could not decide whether ${whether}`, span, hint);
}

const ADVICE =
  "no proof and no run was found; it helps to keep guards linear, and to give each loop a guard that says what holds in every round";

class Judge {
  private readonly found: GuardVerdict = { faults: [], doubts: [] };

  constructor(
    private readonly flow: Flow,
    private readonly solver: Solver,
  ) {}

  verdict(work: (judge: Judge, stages: readonly Stage[]) => void): GuardVerdict {
    try {
      for (const stages of layoutsOf(this.flow)) this.solver.within(() => work(this, stages));
    } catch (cause) {
      if (!(cause instanceof GaveUp || cause instanceof RangeError)) throw cause;
      const reason = cause instanceof GaveUp ? cause.message : "the protocol is too large for the solver";
      this.found.doubts.push(undecided("the guards are sound", this.flow.declaration.span, reason));
    }
    const distinct = <Item>(items: Item[], diagnosticOf: (item: Item) => Diagnostic): Item[] =>
      [
        ...groupBy(
          items,
          (item) => `${diagnosticOf(item).code} ${placeOf(diagnosticOf(item).span)}`,
        ).values(),
      ].map(([first]) => first);
    const { faults, doubts } = this.found;
    return {
      faults: distinct(faults, ({ diagnostic }) => diagnostic),
      doubts: faults.length > 0 ? [] : distinct(doubts, (each) => each),
    };
  }

  values(stages: readonly Stage[]): void {
    const { flow } = this;
    const nodes = oneRun(flow, stages);
    const nodeOf = ({ id }: Stage): GuardNode => nodes[id] as GuardNode;
    const steps = stages.flatMap((stage) => stage.steps);
    const entrances = groupBy(
      nodes.flatMap((node) => node.edges.map((edge) => ({ node, edge }))),
      ({ edge }) => edge.next,
    );
    const isRuledOut = (stage: Stage, question: GuardEdge): boolean =>
      isImpossible(this.solver, nodeOf(stage), [question]) ||
      (stage.id > 0 &&
        (entrances.get(nodeOf(stage)) ?? []).every(({ node, edge }) =>
          isImpossible(this.solver, node, [edge, question]),
        ));
    const possible = (stage: Stage, edges: readonly GuardEdge[]): GuardEdge[] =>
      edges.filter((edge) => !isRuledOut(stage, edge));
    const stuck = new Map(
      stages.map((stage) => [stage, possible(stage, askIfStuck(flow, stage, nodeOf(stage)))]),
    );
    const breaks = steps.flatMap((step) =>
      possible(step.source, askIfLoopsBreak(flow, step, nodeOf(step.source))),
    );
    const isSure = ({ source }: StageStep): boolean =>
      source.steps.length === 1 && !source.ends && stuck.get(source)?.length === 0;
    const uses = steps.flatMap((step) =>
      isAlwaysOpen(flow, step) || isSure(step)
        ? []
        : { step, ...askIfTaken(flow, step, nodeOf(step.source)) },
    );
    const questions = [
      ...uses.flatMap(({ arrives, sends }) => [arrives, sends]),
      ...[...stuck.values()].flat(),
      ...breaks,
    ];
    const start = nodes[0] as GuardNode;
    const open = unrefuted(this.solver, start, new Set(questions));
    const sure = new Set(steps.filter(isSure).map(placeOfGuard));
    // A protocol that is called from several places needs each of its guards in only one.
    for (const alike of groupBy(uses, ({ step }) => placeOfGuard(step)).values()) {
      if (sure.has(placeOfGuard(alike[0].step))) continue;
      if (alike.some(({ sends }) => open.has(sends)) || !alike.some(({ arrives }) => open.has(arrives)))
        continue;
      this.found.faults.push({ diagnostic: deadGuard(alike[0].step, flow) });
      for (const { step } of alike) if (step.source.steps.length === 1) stuck.delete(step.source);
    }
    this.settle(
      start,
      [...[...stuck.values()].flat(), ...breaks].filter((edge) => open.has(edge)),
    );
  }

  /** Most faults show in the first round of a loop, so that is tried for every role before any proof. */
  roles(stages: readonly Stage[], roles: readonly string[], suspects: ReadonlySet<string>): void {
    const { flow, solver, found } = this;
    const steps = stages.flatMap((stage) => stage.steps);
    const guarded = new Set(steps.flatMap(({ message: { guard, term } }) => (guard ? term.from : [])));
    const mayConfuse = stages.some(hasTwins);
    const pairs = roles
      .filter((role) => mayConfuse || suspects.has(role) || guarded.has(role))
      .map((role) => new TwoRuns(flow, stages, role, !suspects.has(role)));
    const firstDoubt = found.doubts.length;
    const open = pairs.map(({ start, questions }) => {
      const refuted = this.settle(start, questions, 1, 1);
      return { start, questions: new Set(questions.filter((edge) => !refuted.includes(edge))) };
    });
    found.doubts.length = firstDoubt;
    for (const { start, questions } of open)
      if (found.faults.length === 0) this.settle(start, [...unrefuted(solver, start, questions)], 1);
    for (const role of roles) if (found.faults.length === 0) this.waits(stages, role);
  }

  private waits(stages: readonly Stage[], role: string): void {
    const { flow, solver } = this;
    const nodes = oneRun(flow, stages);
    const waits = askIfLeftWaiting(flow, stages, nodes, role);
    const start = nodes[0] as GuardNode;
    const open = unrefuted(solver, start, new Set(waits.flatMap(({ stalls }) => stalls)));
    const unproved = waits
      .filter(({ stalls }) => stalls.every((edge) => open.has(edge)))
      .map(({ trap }) => trap);
    const refuted = this.settle(start, unproved, 1);
    for (const edge of refuted) this.doubt(edge);
  }

  /** Reports `most` faults at most. Gives the questions that no run turned out to take. */
  private settle(
    start: GuardNode,
    questions: readonly GuardEdge[],
    most = questions.length,
    rounds?: number,
  ): GuardEdge[] {
    const answers = witnesses(this.solver, start, new Set(questions), rounds);
    const faults: (GuardFinding & { length: number })[] = [];
    for (const [edge, witness] of answers) {
      const { explain, show, breach } = edge.label.question as SolverQuestion;
      if (witness === "unknown") this.doubt(edge);
      else {
        const meetsGuards = witness.some(({ label }) => label.steps?.some((step) => step?.message.guard));
        faults.push({
          diagnostic: explain(witness),
          showing: show?.(witness),
          breach,
          meetsGuards,
          length: witness.length,
        });
      }
    }
    this.found.faults.push(...faults.sort((a, b) => a.length - b.length).slice(0, most));
    return questions.filter((edge) => !answers.has(edge));
  }

  private doubt({ label }: GuardEdge): void {
    const { whether, span } = label.question as SolverQuestion;
    this.found.doubts.push(undecided(whether, span, ADVICE));
  }
}

function hasTwins({ steps }: Stage): boolean {
  return new Set(steps.map(headingOf)).size < steps.length;
}

function placeOfGuard({ message: { guard } }: StageStep): string | undefined {
  return guard ? placeOf(guard.expression.span) : undefined;
}
