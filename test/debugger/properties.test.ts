import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { execute } from "../../src/debugger/commands/index.js";
import { Debugger } from "../../src/debugger/debugger.js";
import { Shell } from "../../src/debugger/shell.js";
import { stateOf } from "../../src/debugger/state.js";
import { stepName } from "../../src/engine/step.js";
import { CommandError, load, type Run } from "../../src/index.js";
import { finish } from "../../src/support/recursion.js";
import { programs } from "../helpers/generator/index.js";
import { loadText } from "../helpers/load.js";
import { causes } from "../helpers/reference/disciplines.js";
import * as reference from "../helpers/reference/index.js";
import { folderWith } from "../helpers/runtime.js";
import { allDigests } from "./support.js";

const SEED = Number(process.env.S ?? 0);
const N = Number(process.env.N ?? 1);
const numbers = (length: number) =>
  fc.array(fc.noBias(fc.nat(99_999)), { minLength: length, maxLength: length });
const pick = <Item>(items: readonly Item[], number: number): Item => items[number % items.length];
const modeOf = (number: number) => (number % 2 === 0 ? "atomic" : "decoupled");

/** A debugger whose every step the reference implementation takes too. */
class Shadowed {
  expected: reference.State;
  readonly taken: string[] = [];
  private readonly shell = new Shell({ step: ({ step }) => this.follow(stepName(step)) });

  constructor(text: string, walk: readonly number[]) {
    this.shell.open(Debugger.start(loadText(text)));
    this.expected = reference.initial(this.shell.run.system.program);
    for (const number of walk) {
      this.execute(`mode ${modeOf(number)}`);
      const { forward, backward } = this.state;
      const steps = number % 7 === 0 ? backward : forward;
      if (steps.length > 0) this.execute(`do ${pick(steps, number >> 4)}`);
    }
  }

  get state() {
    return stateOf(this.shell.run);
  }

  get actions(): string[] {
    return this.expected.actions.map(({ id }) => id).sort();
  }

  execute(line: string): void {
    finish(execute(this.shell, line));
  }

  /** Finishes the rollbacks that are under way. */
  settle(): void {
    const undoing = () => this.state.backward.find((step) => /^R(In|Out|Bra|Sel) /.test(step));
    for (let step = undoing(); step; step = undoing()) this.execute(`do ${step}`);
  }

  private follow(name: string): void {
    const next = reference.steps(this.expected, /^R?A[CS] /.test(name) ? "atomic" : "decoupled").get(name);
    if (!next) throw new Error(`the reference has no step ${name}`);
    this.expected = next;
    this.taken.push(name);
  }
}

/** Each action with all its causes, straight from the definition. */
function pastsOf(state: reference.State): Map<string, Set<string>> {
  const { actions } = state;
  const pasts = new Map<string, Set<string>>();
  for (const [index, action] of actions.entries()) {
    const { id } = action;
    const direct = actions.slice(0, index).filter((earlier) => causes(state, earlier, action));
    pasts.set(id, new Set([id, ...direct.flatMap((cause) => [...(pasts.get(cause.id) ?? [])])]));
  }
  return pasts;
}

test("rollback undoes the causal future and no more, by backward steps of the calculus", () => {
  let sparing = 0;
  fc.assert(
    fc.property(programs(), numbers(24), numbers(2), ({ text }, walk, [target, mode]) => {
      const run = new Shadowed(text, walk);
      fc.pre(run.actions.length > 0);
      const action = pick(run.actions, target);
      const pasts = pastsOf(run.expected);
      const spared = run.actions.filter((id) => !pasts.get(id)?.has(action));
      const later = run.expected.actions.slice([...pasts.keys()].indexOf(action));
      if (later.some(({ id }) => spared.includes(id))) sparing++;
      const before = run.taken.length;
      run.execute(`mode ${modeOf(mode)}`);
      run.execute(`rollback ${action}`);
      expect(run.actions).toEqual(spared);
      expect(run.taken.slice(before).filter((step) => !/^R(?!Init)/.test(step))).toEqual([]);
    }),
    { seed: 1 + SEED, numRuns: 80 * N },
  );
  expect(sparing).toBeGreaterThan(10);
});

test("redo restores all that was rolled back, and redo L#n just that action's causes", () => {
  fc.assert(
    fc.property(programs(), numbers(24), numbers(3), ({ text }, walk, [target, again, mode]) => {
      const run = new Shadowed(text, walk);
      run.settle();
      fc.pre(run.actions.length > 0);
      const [whole, pasts, { digest }] = [run.actions, pastsOf(run.expected), run.state];
      run.execute(`mode ${modeOf(mode)}`);
      run.execute(`rollback ${pick(whole, target)}`);
      const spared = run.actions;
      const action = pick(
        whole.filter((id) => !spared.includes(id)),
        again,
      );
      run.execute(`redo ${action}`);
      expect(run.actions).toEqual(whole.filter((id) => spared.includes(id) || pasts.get(action)?.has(id)));
      if (run.actions.length < whole.length) run.execute("redo");
      expect(run.state.digest).toBe(digest);
    }),
    { seed: 2 + SEED, numRuns: 80 * N },
  );
});

/** Steps, rewinds, travels and marks at random, as a user might. */
function wander(run: Run, walk: readonly number[]): void {
  for (const number of walk) {
    const { forward, backward, event, threads } = run.state();
    const dice = number >> 4;
    const actions = threads.map(({ location, actions }) => `${location}#${1 + (dice % (actions + 1))}`);
    const commands = [
      ...Array(4).fill(`do ${pick(forward, dice)}`),
      ...[`do ${pick(backward, dice)}`, "step 3", "step 5", "back 2", `mode ${modeOf(dice)}`],
      ...[`rollback ${pick(actions, dice >> 3)}`, `redo ${pick(actions, dice >> 3)}`, "redo"],
      ...[`goto ${dice % (event + 1)}`, `branch ${1 + (dice % 3)}`, `mark m${dice % 3}`, `seed ${dice}`],
    ];
    try {
      run.execute(pick(commands, number));
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
    }
  }
}

/** A program as it was generated, or its protocol alone, so that generated roles play it. */
const texts = fc
  .tuple(programs(), fc.nat(2))
  .map(([{ text }, dice]) => (dice === 1 ? text.replace(/^process [\s\S]*/m, "") : text));

test("save then open gives the same digest at every event of every branch", () => {
  const log = join(folderWith(), "run.rmplog");
  let branches = 0;
  fc.assert(
    fc.property(texts, numbers(24), (text, walk) => {
      const run = load("test.mpst", { text });
      wander(run, walk);
      run.execute(`save ${log}`);
      const opened = load(log);
      expect(opened.state()).toEqual(run.state());
      expect(opened.execute("mark\nbranches")).toEqual(run.execute("mark\nbranches"));
      const digests = allDigests(run);
      expect(allDigests(opened)).toEqual(digests);
      branches = Math.max(branches, digests.length);
    }),
    { seed: 3 + SEED, numRuns: 30 * N },
  );
  expect(branches).toBeGreaterThan(2);
});

test("a saved script reaches the same state, and a reload of the same source keeps every event", () => {
  const folder = folderWith();
  const [source, script] = [join(folder, "program.mpst"), join(folder, "run.rmp")];
  fc.assert(
    fc.property(texts, numbers(24), (text, walk) => {
      writeFileSync(source, text);
      const run = load(source);
      wander(run, walk);
      run.execute(`save ${script}`);
      const state = run.state();
      expect(load(script).state()).toEqual({ ...state, branch: 1 });
      const digests = allDigests(run);
      run.execute("reload");
      expect(run.state()).toEqual(state);
      expect(allDigests(run)).toEqual(digests);
    }),
    { seed: 4 + SEED, numRuns: 30 * N },
  );
});
