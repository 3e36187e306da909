import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CommandError, load, type Run } from "../../src/index.js";
import { DISCIPLINES } from "../../src/reversal/index.js";
import { conditionalPrograms } from "../helpers/generator/marks.js";
import { folderWith } from "../helpers/runtime.js";

const pick = <Item>(items: readonly Item[], number: number): Item => items[number % items.length];

/** Commands at random. One that is refused must change nothing. */
function wander(run: Run, numbers: readonly number[], passed: Set<string>): void {
  for (const number of numbers) {
    const before = run.state();
    const dice = number >> 5;
    const actions = before.threads.map(
      ({ location, actions }) => `${location}#${1 + (dice % (actions + 1))}`,
    );
    const commands = [
      ...Array(3).fill(`do ${pick(before.forward, dice)}`),
      ...[`do ${pick(before.backward, dice)}`, "step 3", "step 6", "run 12", "back", "redo", "tidy"],
      ...[`rollback ${pick(actions, dice >> 3)}`, "rollback choice", `goto ${dice % (before.event + 1)}`],
      ...[`mode ${pick(["atomic", "decoupled"], dice)}`, `discipline ${pick(DISCIPLINES, dice)}`],
      ...[`crash ${pick(before.threads, dice)?.location}`, `crash ${pick(before.threads, dice)?.host}`],
    ];
    const command = pick(commands, number);
    try {
      run.execute(command);
      passed.add(command.split(" ")[0]);
    } catch (error) {
      if (!(error instanceof CommandError)) throw new Error(command, { cause: error });
      expect(run.state(), command).toEqual(before);
    }
  }
}

test("whatever is done under marks and disciplines comes back from a log, a script and reload", () => {
  const folder = folderWith();
  const [source, log, script] = ["g.mpst", "run.rmplog", "run.rmp"].map((name) => join(folder, name));
  const passed = new Set<string>();
  const walks = fc.array(fc.noBias(fc.nat(999_999)), { minLength: 40, maxLength: 40 });
  const returns = fc.property(conditionalPrograms(), walks, (text, numbers) => {
    writeFileSync(source, text);
    const run = load(source);
    wander(run, numbers, passed);
    const state = run.state();
    run.execute(`save ${log}\nsave ${script}\nreload`);
    expect(run.state()).toEqual(state);
    expect(load(log).state()).toEqual(state);
    expect(load(script).state()).toEqual({ ...state, branch: 1 });
  });
  fc.assert(returns, { seed: 16, numRuns: 40, endOnFailure: true });
  expect([...passed]).toEqual(expect.arrayContaining(["crash", "redo", "rollback", "tidy"]));
});
