import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { apply } from "../../src/engine/apply.js";
import { threadAt, valuesOf } from "../../src/engine/configuration.js";
import { backwardSteps, forwardSteps } from "../../src/engine/enabled.js";
import { initial } from "../../src/engine/initial.js";
import { askingThreads, questionFor, supplyAnswer } from "../../src/engine/live.js";
import { outcomeOf } from "../../src/history/problems.js";
import { loadProgram } from "../../src/protocol/program.js";
import { createLiveOracle } from "../../src/roles/live/oracle.js";
import { Tape } from "../helpers/generator/tape.js";
import { answerTo, folderWith, runForward } from "../helpers/runtime.js";

const GATEWAY = `global G = par { L -> A : a(int). A -> L : ra(int), L -> B : b(int). B -> L : rb(int) }. L -> A : sum(int)
process L = request k(x : G @ L) from "./role.ts"
process A = accept k(x : G @ A). x |> a(n). x <| ra(n + 1). x |> sum(s). assert s == 13
process B = accept k(x : G @ B). x |> b(n). x <| rb(n + 1)`;
const BALANCER = `global G = choice at B {
  B -> W1 : work. B -> W2 : idle. W1 -> L : reply(int). L -> B : thanks(string),
  B -> W2 : work. B -> W1 : idle. W2 -> L : reply(int). L -> B : thanks(string) }
process L = request k(x : G @ L) from "./role.ts"`;

function start(program: string, body: string) {
  const folder = folderWith({
    "p.mpst": program,
    "role.ts": `export default async (s: any) => {\n${body}\n}`,
  });
  const oracle = createLiveOracle({ timeLimit: 60_000 });
  onTestFinished(() => oracle.close());
  return { oracle, first: initial(loadProgram(join(folder, "p.mpst"))) };
}

/** Steps both ways at random, and then runs to the end. */
function wander({ oracle, first }, seed: number) {
  const tape = new Tape(fc.sample(fc.noBias(fc.nat(55_439)), { seed, numRuns: 200 }));
  let state = first;
  for (let left = 25; left > 0; left--) {
    for (const thread of askingThreads(state))
      state = supplyAnswer(state, thread.location, answerTo(oracle, questionFor(thread)));
    const [forward, backward] = [forwardSteps(state, "decoupled"), backwardSteps(state, "decoupled")];
    state = apply(
      state,
      tape.pick(backward.length > 0 && (forward.length === 0 || tape.oneIn(4)) ? backward : forward),
    );
  }
  while (state.marks > 0)
    state = apply(
      state,
      backwardSteps(state, "decoupled").find(({ rule }) => !rule.startsWith("Roll")),
    );
  return runForward(state, oracle);
}

const problemOf = ({ oracle, first }) => outcomeOf(runForward(first, oracle)).problems[0];

describe("a live role", () => {
  it("runs its arms with Promise.all, in any order and after any rewind", () => {
    const run = start(
      GATEWAY,
      `const call = async (peer: string, label: string, n: number) => {
        await s.select(peer, label, await s.effect(() => n));
        const { values: [reply] } = await s.branch(peer);
        return s.effect(() => reply);
      };
      const [a, b] = await Promise.all([call("A", "a", 1), call("B", "b", 10)]);
      await s.select("A", "sum", a + b);`,
    );
    for (let seed = 0; seed < 12; seed++)
      expect(outcomeOf(wander(run, seed))).toMatchObject({ status: "done" });
  });

  it("is told which peer came next", () => {
    const run = start(BALANCER, `await s.select("B", "thanks", (await s.receiveAny()).peer);`);
    const thanked = new Set();
    for (let seed = 0; seed < 12; seed++) {
      const end = wander(run, seed);
      const message = threadAt(end, end.system.requests[0].location).last;
      expect(valuesOf(message)).toEqual([message.onThread.transition.peer.name]);
      thanked.add(valuesOf(message)[0]);
    }
    expect(thanked).toEqual(new Set(["W1", "W2"]));
  });

  it.each([
    [BALANCER, `await s.branch("W1");`, /must call receiveAny/],
    [BALANCER, `await s.receiveAny("W2");`, /must call receiveAny/],
    [GATEWAY, `await Promise.all([s.branch("A"), s.branch("A")]);`, /two calls wait for the same message/],
    [GATEWAY, `s.select("A", "a", 1);`, /missing `await`/],
    [GATEWAY, `await s.select("A", "sum", 1);`, /none of its arms has that next/],
  ])("is refused at its line: %#", (program, body, reason) => {
    expect(problemOf(start(program, body))).toMatchObject({
      at: expect.stringMatching(/role\.ts:2/),
      message: expect.stringMatching(reason),
    });
  });
});
