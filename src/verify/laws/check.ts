import { initial, type Rule, type Step, stepName } from "../../engine/index.js";
import { type Program, whyNotSimple } from "../../protocol/index.js";
import { count } from "../../support/index.js";
import { agreement } from "./agreement.js";
import { Answers } from "./answers.js";
import { bisimulation } from "./bisimulation.js";
import { Budget, type LawOptions } from "./budget.js";
import { correspondence } from "./correspondence.js";
import type { Law } from "./law.js";
import { rearranging, shortening } from "./lemmas.js";
import { localQueues } from "./local-queues.js";
import { progress } from "./progress.js";
import { causalConsistency, loop, rewind, square } from "./reversibility.js";
import { runTo, StateSpace } from "./space.js";

const LAWS: readonly Law[] = [
  loop,
  square,
  causalConsistency,
  agreement,
  rewind,
  correspondence,
  progress,
  localQueues,
];

/** What the paper proves from the laws. */
const THEOREMS: readonly Law[] = [bisimulation, rearranging, shortening];

interface CheckOptions extends LawOptions {
  /** Goes deep at once, which suits a small budget. A failing run is then no longer a shortest one. */
  readonly depthFirst?: boolean;
}

export interface LawResult {
  readonly number: number;
  readonly name: string;
  /** `cut short`: it held in every state that was visited, but there are more. */
  readonly verdict: "held" | "failed" | "not applicable" | "cut short";
  /** Why it failed, or why it, or a part of it, does not apply. */
  readonly reason: string | null;
  /** From the first state to the one where it failed. */
  readonly run: readonly Step[] | null;
}

export interface LawReport {
  readonly verdict: "held" | "failed" | "cut short";
  readonly states: number;
  /** The rules of the steps that were checked. */
  readonly rules: ReadonlySet<Rule>;
  /** The limit that left states out, if one did. */
  readonly limit: string | null;
  readonly laws: readonly LawResult[];
  readonly theorems: readonly LawResult[];
}

/** Checks the laws and theorems in the states that any mix of steps reaches. Yields the number checked so far. */
export function* checkLaws(program: Program, options: CheckOptions = {}): Generator<number, LawReport> {
  const { depthFirst = false } = options;
  const all = [...LAWS, ...THEOREMS];
  const start = initial(program);
  const answers = new Answers(start.system, options);
  const budget = new Budget(answers.notRun, options);
  const notSimple = whyNotSimple(program);
  const space = new StateSpace(start, answers);
  const failures = new Map<Law, Pick<LawResult, "reason" | "run">>();
  const waiting = [space.first];
  const seen = new Set(waiting);
  const rules = new Set<Rule>();
  for (let node = waiting.pop(); node; node = depthFirst ? waiting.pop() : waiting.shift()) {
    if (!budget.allowsAnother()) break;
    for (const law of all) {
      if (failures.has(law)) continue;
      const reason = law.always?.(space, node) ?? (notSimple ? null : law.whenSimple?.(space, node));
      if (reason) failures.set(law, { reason, run: runTo(node) });
    }
    const edges = space.allStepsFrom(node);
    for (const { step } of edges) rules.add(step.rule);
    for (const { target } of depthFirst ? edges.sort((a, b) => +a.forward - +b.forward) : edges) {
      if (seen.has(target)) continue;
      seen.add(target);
      if (budget.admits(target.configuration)) waiting.push(target);
    }
    yield budget.states;
  }
  const { states, limit } = budget;
  const excused = new Map<Law, string>();
  for (const law of limit ? [] : all) {
    const breach = law.ofWholeSpace?.(space);
    if (!breach) continue;
    const excuse = notSimple ? "the program is not simple" : breach.isExcused && "an expression fails";
    if (excuse) excused.set(law, `it does not hold, as ${excuse}: ${breach.reason}`);
    else failures.set(law, { reason: breach.reason, run: runTo(breach.node) });
  }
  const unrefuted = limit ? "cut short" : "held";
  const results = all.map((law, index): LawResult => {
    const result = { number: index + 1, name: law.name, reason: null, run: null };
    const failure = failures.get(law);
    if (failure) return { ...result, verdict: "failed", ...failure };
    if (excused.has(law)) return { ...result, verdict: "not applicable", reason: excused.get(law) ?? null };
    if (!notSimple || !law.whenSimple) return { ...result, verdict: unrefuted };
    const reason = `the program is not simple: ${notSimple}`;
    if (!law.always) return { ...result, verdict: "not applicable", reason };
    return { ...result, verdict: unrefuted, reason: "step by step only, as the program is not simple" };
  });
  const [laws, theorems] = [results.slice(0, LAWS.length), results.slice(LAWS.length)];
  return { verdict: failures.size > 0 ? "failed" : unrefuted, states, rules, limit, laws, theorems };
}

export function formatLawReport({ verdict, states, limit, ...report }: LawReport): string[] {
  const laws = [...report.laws, ...report.theorems];
  const width = Math.max(...report.laws.map(({ name }) => name.length));
  const lines = laws.flatMap(({ number, name, verdict, reason, run }) => [
    `${`${number}. ${name}`.padEnd(width + 4)} ${verdict}${reason ? ` (${reason})` : ""}`,
    ...(run ?? []).map((step) => `     do ${stepName(step)}`),
  ]);
  const checked = count(states, "state");
  const summaries = {
    held: `No law fails in any of the ${checked}.`,
    failed: `A law fails; ${checked} checked.`,
    "cut short": `No verdict: no law fails in ${checked}, but ${limit}.`,
  };
  return [...lines, summaries[verdict]];
}
