import fc from "fast-check";
import { expect, test } from "vitest";
import { DISCIPLINES, type Discipline } from "../../src/reversal/index.js";
import { finish } from "../../src/support/index.js";
import { checkLaws, examine } from "../../src/verify/index.js";
import { bisimilarity, type Vertex } from "../../src/verify/laws/bisimulation.js";
import { written } from "../debugger/support.js";
import { programs } from "../helpers/generator/index.js";
import { markedPrograms } from "../helpers/generator/marks.js";
import { loadText } from "../helpers/load.js";

const ONE = "A -> B : m";
const CHOICE = "A -> B : { l, r }";
const APART = "A -> B : m. C -> D : m";
const [INIT, BOTH] = ["do Init A B", "do Init A B C D"];

/** Every law that a discipline or a mark breaks, with a shortest counterexample. */
const BROKEN: [Discipline, string, string, string[]][] = [
  ["backtrack", "Square", APART, [BOTH, "do AS A B m", "do AS C D m"]],
  ["backtrack", "Global correspondence", APART, [BOTH, "do AS C D m", "do AS A B m"]],
  ["forget", "Loop", CHOICE, [INIT, "do AS A B l", "do RAS A B"]],
  ["forget", "Global correspondence", CHOICE, [INIT, "do AS A B l", "do RAS A B"]],
  ["forget", "Progress", CHOICE, [INIT, "do AS A B l", "do RAS A B", "do AS A B r", "do RAS A B"]],
  ["checkpoint", "Loop", ONE, [INIT]],
  ["checkpoint", "Rewind", ONE, [INIT]],
  ["checkpoint", "Global correspondence", ONE, [INIT, "do AS A B m"]],
  ["checkpoint", "Progress", CHOICE, [INIT, "do AS A B l", "rollback A#1", "do AS A B r", "rollback A#1"]],
  ["causal", "Loop", `${ONE} [undo 0]`, [INIT, "do AS A B m"]],
  ["causal", "Loop", `${ONE} [undo 1]`, [INIT, "do AS A B m", "do RAS A B", "do AS A B m"]],
  ["causal", "Rewind", `${ONE} [undo 0]`, [INIT, "do AS A B m"]],
  ["causal", "Global correspondence", `${ONE} [undo 0]`, [INIT, "do AS A B m"]],
  ["causal", "Loop", "A -> B : { l [unless B: true], r }", [INIT, "do AS A B l", "do RAS A B"]],
];

test.each(BROKEN)("%s breaks %s on %s", (discipline, law, type, run) => {
  const { laws } = finish(examine(loadText(`global G = ${type}`), discipline));
  expect(laws.find(({ name }) => name === law)).toMatchObject({ verdict: "failed", counterexample: run });
  written(`global G = ${type}`, [`discipline ${discipline}`, ...run].join("\n"));
});

test("a comparison that an endless loop cuts short says how far it has looked", () => {
  const endless = loadText("global G = rec X. A -> B : m. X");
  expect(finish(examine(endless, "causal", { maxStates: 5 })).limit).toBe(
    "the search stopped at 5 states; every run of up to 4 moves was checked",
  );
});

const failedUnder = (text: string, discipline: Discipline): string[] =>
  finish(examine(loadText(text), discipline, { maxStates: 60 })).laws.flatMap(({ name, verdict }) =>
    verdict === "failed" ? name : [],
  );

test.each(DISCIPLINES)("on random programs %s breaks no other law, with marks or without", (discipline) => {
  const brokenBy = (wanted: Discipline) => BROKEN.filter(([name]) => name === wanted).map(([, law]) => law);
  const own = discipline === "causal" ? [] : brokenBy(discipline);
  const keeps = (mayFail: string[]) => (text: string) => {
    expect(failedUnder(text, discipline).filter((law) => !mayFail.includes(law))).toEqual([]);
  };
  const plain = programs(["simple", "passing"], 4).map(({ text }) => text);
  fc.assert(fc.property(plain, keeps(own)), { seed: 16, numRuns: 20, endOnFailure: true });
  fc.assert(fc.property(markedPrograms(["simple"], 4), keeps([...own, ...brokenBy("causal")])), {
    seed: 17,
    numRuns: 20,
    endOnFailure: true,
  });
});

test("the bisimulation holds of a simple program, and not where only queues let a role go on", () => {
  const verdictOn = (text: string) => finish(checkLaws(loadText(text))).theorems;
  expect(verdictOn(`global G = ${APART}`).map(({ verdict }) => verdict)).toEqual(["held", "held", "held"]);
  const stuck = `global G = A -> B : m. A -> C : m. C -> A : m\nprocess Q = accept k(y : G @ B). assert false. y |> { m: 0 }`;
  expect(verdictOn(stuck)[0]).toMatchObject({
    verdict: "not applicable",
    reason: expect.stringContaining("only decoupled steps get C ready to send"),
  });
});

test("bisimilarity tells a step forward from a step back", () => {
  const vertex = (barb: string, forward: Vertex[] = [], backward: Vertex[] = []): Vertex => ({
    barbs: [barb],
    forward,
    backward,
  });
  const end = vertex("b");
  const near = vertex("a", [end]);
  const [far, behind] = [vertex("a", [near]), vertex("a", [], [end])];
  const classOf = bisimilarity([end, near, far, behind]);
  expect([far, behind, end].map((other) => classOf.get(other) === classOf.get(near))).toEqual([
    true,
    false,
    false,
  ]);
});

test("tidy reaches any state of a wandering run by forward steps, and by no more than the run took", () => {
  const wanderings = fc.array(fc.nat(999), { minLength: 30, maxLength: 30 });
  const tidies = fc.property(programs(), wanderings, ({ text }, numbers) => {
    const run = written(text, "mode decoupled\nstep");
    for (const number of numbers) {
      const { forward, backward } = run.state();
      const steps = number % 4 > 0 && forward.length > 0 ? forward : backward;
      run.execute(`do ${steps[number % steps.length] ?? forward[0]}`);
    }
    while (run.state().backward.some((step) => /^R(In|Out|Sel|Bra) /.test(step))) run.execute("back");
    const { digest, threads, sessions } = run.state();
    const steps = sessions.length + threads.reduce((sum, { actions }) => sum + actions, 0);
    run.execute("tidy");
    expect(run.state()).toMatchObject({ digest, event: steps, branch: steps > 0 ? 2 : 1 });
    run.execute("mode atomic\ntidy");
    expect(run.state().digest).toBe(digest);
    expect(run.state().event).toBeLessThanOrEqual(steps);
  });
  fc.assert(tidies, { seed: 16, numRuns: 30, endOnFailure: true });
});

test("tidy holds a send back until it can meet its receipt", () => {
  const run = written(
    "global G = C -> B : m. A -> B : m",
    "mode decoupled\ndo Init\ndo Sel A\ndo Sel C\ndo Bra B\ndo Bra B\nmode atomic",
  );
  expect(run.perform("tidy")).toEqual([{ kind: "tidied", branch: 2, before: 5, after: 3 }]);
});

test("tidy passes an endpoint again, and makes no branch where there is nothing to do", () => {
  const run = written(
    `global G = A -> B : <chan(C!<int>)>. A -> C : <int>
     process P = request k(x : G @ A). x!<x>
     process Q = accept k(y : G @ B). y?(z). z!<1>`,
    "run\ncrash B\nrun",
  );
  expect(run.perform("tidy")).toMatchObject([{ branch: 2, after: 3 }]);
  expect(run.perform("reverse\ntidy").at(-1)).toMatchObject({ branch: 2, after: 0 });
});
