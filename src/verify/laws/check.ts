import { initial, type Rule, type Step, stepName } from "../../engine/index.js";
import { type Program, whyNotSimple } from "../../protocol/index.js";
import { count, describeHeap, isShortOfMemory } from "../../support/index.js";
import { agreement } from "./agreement.js";
import { correspondence } from "./correspondence.js";
import type { Law } from "./law.js";
import { localQueues } from "./local-queues.js";
import { progress } from "./progress.js";
import { causalConsistency, loop, rewind, square } from "./reversibility.js";
import { actionsIn, runTo, StateSpace } from "./space.js";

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

export interface LawOptions {
  readonly maxStates?: number;
  /** States with more actions than this are left out, so that an endless loop does not use up the search. */
  readonly maxActions?: number;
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
}

/** Checks the eight laws in the states that any mix of steps reaches. Yields the number checked so far. */
export function* checkLaws(program: Program, options: LawOptions = {}): Generator<number, LawReport> {
  const { maxStates = 20_000, maxActions = 200, depthFirst = false } = options;
  const notSimple = whyNotSimple(program);
  const space = new StateSpace(initial(program));
  const failures = new Map<Law, Pick<LawResult, "reason" | "run">>();
  const waiting = [space.first];
  const seen = new Set(waiting);
  const hasLiveRoles = program.module.processes.some(({ body }) => body.kind === "module");
  let limit = hasLiveRoles ? "roles in TypeScript or JavaScript are not run for this" : null;
  let states = 0;
  const rules = new Set<Rule>();
  for (let node = waiting.pop(); node; node = depthFirst ? waiting.pop() : waiting.shift()) {
    if (states >= maxStates) {
      limit = `the search stopped at ${count(maxStates, "state")}`;
      break;
    }
    if (isShortOfMemory()) {
      limit = `the search filled ${describeHeap()}`;
      break;
    }
    for (const law of LAWS) {
      if (failures.has(law)) continue;
      const reason = law.always?.(space, node) ?? (notSimple ? null : law.whenSimple?.(space, node));
      if (reason) failures.set(law, { reason, run: runTo(node) });
    }
    const edges = space.allStepsFrom(node);
    for (const { step } of edges) rules.add(step.rule);
    for (const { target } of depthFirst ? edges.sort((a, b) => +a.forward - +b.forward) : edges) {
      if (seen.has(target)) continue;
      seen.add(target);
      if (actionsIn(target.configuration) <= maxActions) waiting.push(target);
      else limit ??= `runs of more than ${count(maxActions, "action")} were left out`;
    }
    yield ++states;
  }
  const unrefuted = limit ? "cut short" : "held";
  const laws = LAWS.map((law, index): LawResult => {
    const result = { number: index + 1, name: law.name, reason: null, run: null };
    const failure = failures.get(law);
    if (failure) return { ...result, verdict: "failed", ...failure };
    if (!notSimple || !law.whenSimple) return { ...result, verdict: unrefuted };
    const reason = `the program is not simple: ${notSimple}`;
    if (!law.always) return { ...result, verdict: "not applicable", reason };
    return { ...result, verdict: unrefuted, reason: "step by step only, as the program is not simple" };
  });
  return { verdict: failures.size > 0 ? "failed" : unrefuted, states, rules, limit, laws };
}

export function formatLawReport({ verdict, states, limit, laws }: LawReport): string[] {
  const width = Math.max(...laws.map(({ name }) => name.length));
  const lines = laws.flatMap(({ number, name, verdict, reason, run }) => [
    `${number}. ${name.padEnd(width)}  ${verdict}${reason ? ` (${reason})` : ""}`,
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
