import fc from "fast-check";
import { expect, test } from "vitest";
import {
  actionName,
  actionsNewestFirst,
  enabled,
  initial,
  isForward,
  stepName,
} from "../../src/engine/index.js";
import { advance, firstMoment, type Moment, situationOf } from "../../src/history/index.js";
import {
  DISCIPLINES,
  type Discipline,
  planRecovery,
  planRollback,
  recoveryTable,
  restraintOn,
  Settled,
  stepsOf,
} from "../../src/reversal/index.js";
import { KINDS } from "../helpers/generator/index.js";
import { conditionalPrograms, markedPrograms } from "../helpers/generator/marks.js";
import { loadText } from "../helpers/load.js";
import * as naive from "../helpers/reference/disciplines.js";
import * as reference from "../helpers/reference/index.js";
import { isPlaced } from "../helpers/reference/path.js";
import { expectWithinTable } from "./support.js";

const walks = fc.array(fc.noBias(fc.nat(99_999)), { minLength: 40, maxLength: 40 });
const met = new Set<string>();

function compareSteps(
  moment: Moment,
  state: reference.State,
  memory: naive.Memory,
  discipline: Discipline,
): void {
  for (const mode of ["atomic", "decoupled"] as const) {
    const successors = reference.steps(state, mode);
    for (const step of enabled(moment.configuration, mode)) {
      const restraint = restraintOn(situationOf(moment), step, discipline);
      if (restraint)
        met.add(/is spent|is forgotten|rolled back first|only the newest|only way back/.exec(restraint)[0]);
      // The second implementation keeps no time for an Init, and no path for a forgotten checkpoint.
      if (
        discipline === "backtrack"
          ? moment.configuration.system.requests.length > 1
          : discipline === "checkpoint" && isForward(step.rule)
      )
        continue;
      const expected = naive.allows(discipline, memory, state, successors.get(stepName(step)));
      expect(restraint === null, `${discipline} ${stepName(step)}: ${restraint}`).toBe(expected);
    }
  }
}

function comparePlans(
  moment: Moment,
  state: reference.State,
  memory: naive.Memory,
  discipline: Discipline,
): void {
  const situation = situationOf(moment);
  const settled = new Settled(situation);
  for (const action of actionsNewestFirst(moment.configuration)) {
    const plan = planRollback(situation, action, discipline);
    const expected = naive.rolledBack(discipline, memory, state, actionName(action));
    expect(typeof plan === "string" ? null : plan.actions.map(actionName)).toEqual(expected);
    if (discipline === "causal") expect(settled.has(action)).toBe(expected === null);
    if (
      typeof plan === "string" ||
      memory.due ||
      discipline === "checkpoint" ||
      moment.configuration.marks > 0
    )
      continue;
    let at = moment;
    for (const step of stepsOf(plan, moment.configuration, "atomic")) {
      expect(restraintOn(situationOf(at), step, discipline)).toBeNull();
      at = advance(at, step);
    }
  }
}

function compareCrashes(
  moment: Moment,
  state: reference.State,
  memory: naive.Memory,
  table: ReturnType<typeof recoveryTable>,
): void {
  for (const session of moment.configuration.sessions)
    for (const site of session.sites) {
      const { plan, blockedBy } = planRecovery(situationOf(moment), site);
      expect(blockedBy ? null : plan.actions.map(actionName)).toEqual(
        naive.recovered(memory, state, site.name),
      );
      met.add(expectWithinTable(moment, session, site, table));
      if (blockedBy) met.add("blocked");
    }
}

const ALWAYS = [
  "ahead",
  "blocked",
  "in order",
  "is forgotten",
  "is spent",
  "only the newest",
  "only way back",
];

test.each([
  ["limits", markedPrograms(KINDS.filter((kind) => kind !== "concurrent")), ALWAYS],
  ["limits in arms", markedPrograms(["concurrent"]), ALWAYS],
  ["conditions", conditionalPrograms(["simple", "concurrent"]), [...ALWAYS, "rolled back first"]],
])(
  "with %s, disciplines and crashes agree with the second implementation and the table",
  (_, texts, cases) => {
    met.clear();
    const agree = fc.property(texts, walks, (text, numbers) => {
      const program = loadText(text);
      const table = recoveryTable(program.main);
      let moment = firstMoment(initial(program));
      let [state, memory] = [reference.initial(program), naive.NO_MEMORY];
      for (const [turn, number] of numbers.entries()) {
        if (!isPlaced(state)) return;
        const { due } = moment.ledger;
        expect(due && actionName(due.selection)).toBe(memory.due);
        for (const discipline of DISCIPLINES) compareSteps(moment, state, memory, discipline);
        if (turn % 4 === 3)
          for (const discipline of DISCIPLINES) comparePlans(moment, state, memory, discipline);
        compareCrashes(moment, state, memory, table);
        const mode = number % 3 === 0 ? "decoupled" : "atomic";
        const steps = enabled(moment.configuration, mode).filter(
          (step) => !restraintOn(situationOf(moment), step, "causal"),
        );
        const leaning = steps.filter(({ rule }) => isForward(rule) === turn % 12 < 9);
        const choices = leaning.length > 0 ? leaning : steps;
        const step = choices[Math.floor(number / 3) % choices.length];
        if (!step) continue;
        const next = reference.steps(state, mode).get(stepName(step));
        [moment, state, memory] = [advance(moment, step), next, naive.remember(memory, state, next)];
      }
    });
    fc.assert(agree, { seed: 16, numRuns: 25, endOnFailure: true });
    expect(met).toEqual(new Set(cases));
  },
);
