import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import type { Answer, Oracle } from "../../../src/engine/answer.js";
import { initial } from "../../../src/engine/initial.js";
import { stepName } from "../../../src/engine/step.js";
import { checkProgram } from "../../../src/protocol/check/program.js";
import { explore } from "../../../src/verify/explore/explore.js";
import { formatVerdict, verdictJson } from "../../../src/verify/explore/format.js";
import { loadText } from "../../helpers/load.js";
import { repeat } from "../../protocol/support.js";
import { badRun, verdictOf } from "./support.js";

const fixture = (name: string) => readFileSync(`fixtures/${name}.mpst`, "utf8");
const stepsOf = (text: string) => badRun(verdictOf(text)).steps.map(stepName);

const COUNTER =
  "global Count = rec X. A -> B : <int>. X\nprocess P = request k(x : Count @ A). rec L(n = 0). x!<n>. L(n + 1)\n";

describe("the examples", () => {
  test("three buyers are safe in all 54 states, of which 23 need a visit", () => {
    expect(verdictOf(fixture("three-buyer"), { reduce: false })).toMatchObject({
      kind: "ok",
      bound: 2,
      states: 54,
    });
    expect(verdictOf(fixture("three-buyer"))).toMatchObject({ kind: "ok", bound: 2, states: 23 });
  });

  test("late delegation deadlocks", () => {
    expect(badRun(verdictOf(fixture("late-delegation"))).kind).toBe("deadlock");
    expect(stepsOf(fixture("late-delegation"))).toEqual(["Init Boss Worker", "Out Boss", "In Worker"]);
  });

  test("two-phase commit is well typed, fails on a split vote, and is safe once mended", () => {
    const text = fixture("two-phase-commit");
    expect(checkProgram(loadText(text))).toEqual([]);
    expect(badRun(verdictOf(text)).kind).toBe("assert");
    expect(stepsOf(text)).toEqual(expect.arrayContaining(["Sel Payer no", "Sel Payee yes"]));
    expect(verdictOf(text.replace("votes > (banks - 1) / 2", "votes == banks")).kind).toBe("ok");
  });
});

describe("endless runs", () => {
  test("a role that waits while the others loop is starved", () => {
    const run = badRun(verdictOf("global G = A -> B : {l: rec X. A -> B : m. X, r: A -> C : n}"));
    expect(run.kind).toBe("starvation");
    expect(run.problems[0].message).toContain("C waits for ever");
    expect(run.steps.map(stepName)).toEqual(["Init A B C", "Sel A l", "Bra B"]);
    expect(run.loop.map(stepName)).toEqual(["Sel A m", "Bra B"]);
  });

  test("so is one whose sender has no more for it, though the bound holds that sender back", () => {
    const text = `global H = C -> A : <thunk>. A -> B : {l: rec X. A -> C : m. X, r: A -> D : n}
      process P = request k(x : H @ A). x?(job). x <| {l: rec L. x <| m. (if true then L else job(*))}
      process Q = accept k(y : H @ C). y!<{{ rec L. y |> m. L }}>`;
    expect(badRun(verdictOf(text)).problems[0].message).toMatch(/^D waits for ever/);
  });

  test("a role that fair choice will serve is not", () => {
    expect(verdictOf("global G = rec X. A -> B : {l: X, r: A -> C : n}").kind).toBe("ok");
  });

  test("a message is never received, though another pair is busy", () => {
    const run = badRun(
      verdictOf(
        "global G = A -> B : {l: rec X. D -> E : m. A -> B : m. X, r: C -> B : n. rec Y. D -> E : m. Y}",
      ),
    );
    expect(run.kind).toBe("unreceived");
    expect(run.problems[0].message).toContain("C's message n is never received by B");
  });

  test("a request that nobody serves is starved", () => {
    const text = `global G = rec X. A -> B : m. X
      process P = request k(x : G @ A). rec L. x <| m. L
      process Q = request k(x : G @ A). rec L. x <| m. L
      process R = accept k(x : G @ B). rec L. x |> m. L`;
    expect(badRun(verdictOf(text)).problems[0].message).toMatch(/^[PQ] waits for ever on k/);
  });

  test.each([
    ["dead variables", "rec L(n = 0). x!<k>. L(n)"],
    ["fresh names", "rec L. new n. x!<n>. L"],
    ["spawned threads", "rec L. x!<k>. (0 | L)"],
    ["code values", "rec L. {{ x!<k>. L }}(*)"],
  ])("a loop closes in spite of %s", (_, body) => {
    const verdict = verdictOf(
      `global G = rec X. A -> B : <name>. X\nprocess P = request k(x : G @ A). ${body}`,
    );
    expect(verdict.kind).toBe("ok");
    expect(verdict.states).toBeLessThan(20);
  });

  test("two fresh names are not taken for one", () => {
    const text = `global G = A -> B : {same: A -> B : <name, name>, other: A -> B : <name, name>}
      process P = request k(x : G @ A). new a. new b. x <| {same: x!<a, a>, other: x!<a, b>}
      process Q = accept k(y : G @ B). rec L(n = 0). y |> {same: y?(a, b). assert a == b, other: y?(a, b). assert a == b}`;
    expect(stepsOf(text)).toContain("Sel P other");
  });
});

describe("a race for one endpoint is run both ways", () => {
  test("when the code that holds it is still in flight", () => {
    const text = `global G = B -> C : <thunk>. B -> A : <int>. B -> A : <int>
      process P = request k(z : G @ B). z!<{{ z!<1> }}>. z!<2>
      process Q = accept k(w : G @ C). if true then w?(job). job(*) else 0
      process R = accept k(y : G @ A). y?(a). y?(b). assert a == 2`;
    expect(badRun(verdictOf(text)).kind).toBe("assert");
  });

  test("when a thread uses it on the way to its own", () => {
    const text = `global G = B -> C : <proc(A!<int>)>. B -> A : <int>. B -> A : <int>. C -> A : <int>
      process Q = request k(w : G @ C). w?(job). job(w)
      process P = accept k(z : G @ B). z!<\\v. z!<1>. v!<0>>. z!<2>
      process R = accept k(y : G @ A). y?(a). y?(b). y?(c). assert a == 1`;
    expect(badRun(verdictOf(text)).kind).toBe("assert");
  });
});

describe("independent pairs", () => {
  const sessions = (last: string) =>
    repeat(20, (n) => {
      const loop = `rec L. x <| {ping: x |> pong. ${n === 19 ? last : "L"}, flood: rec M. x <| m. M, stop: 0}`;
      return `global G${n} = rec X. A -> B : {ping: B -> A : pong. X, flood: rec Y. A -> B : m. Y, stop: end}
        process P${n} = request k${n}(x : G${n} @ A). ${loop}\n`;
    });

  test.each([
    ["that end", `global G = ${repeat(20, (n) => `A${n} -> B${n} : m. B${n} -> A${n} : m.`)} end`, 100],
    ["that loop", `global G = rec X. ${repeat(20, (n) => `A${n} -> B${n} : m. B${n} -> A${n} : m.`)} X`, 200],
    ["in sessions of their own, with three fates each", sessions("L"), 5000],
  ])("%s cost no product", (_, text, most) => {
    const verdict = verdictOf(text);
    expect(verdict.kind).toBe("ok");
    expect(verdict.states).toBeLessThanOrEqual(most);
  });

  test("a fault in the last is found, by a run of its steps alone", () => {
    expect(stepsOf(sessions("assert false. L"))).toHaveLength(5);
  });

  test("one with endless states does not hide a fault in another", () => {
    const text = `${COUNTER}global G = C -> D : m\nprocess Q = request j(x : G @ C). x <| m. assert false`;
    expect(badRun(verdictOf(text, { maxStates: 500 })).steps.map(stepName)).toEqual(["Init Q D", "Sel Q m"]);
  });
});

describe("no verdict", () => {
  test("at the limit of states", () => {
    const verdict = verdictOf(COUNTER, { maxStates: 100 });
    expect(verdict).toEqual({ kind: "limit", limit: "states", bound: 2, states: 100 });
    expect(formatVerdict(verdict)[0]).toMatch(/^no verdict \(queue bound 2, 100 states\)/);
  });

  test("a limit that just suffices is no limit", () => {
    expect(verdictOf(fixture("three-buyer"), { maxStates: 23 }).kind).toBe("ok");
    expect(verdictOf(fixture("three-buyer"), { maxStates: 22 }).kind).toBe("limit");
  });

  test("when a value grows without end", () => {
    const text = `global G = rec X. A -> B : <string>. X
      process P = request k(x : G @ A). rec L(s = ""). x!<s>. L(s + "${"a".repeat(50)}")`;
    expect(verdictOf(text)).toMatchObject({ kind: "limit", limit: "memory" });
  });

  test("when only the bound stops a run", () => {
    // P sends all three numbers before it runs the code that receives them.
    const handover = `global G = C -> B : <thunk>. B -> C : <int>. B -> C : <int>. B -> C : <int>
      process P = request k(z : G @ B). z?(job). z!<1>. z!<2>. z!<3>. job(*)
      process Q = accept k(w : G @ C). w!<{{ w?(a). w?(b). w?(c) }}>`;
    expect(verdictOf(handover, { bound: 2 }).kind).toBe("blocked");
    expect(verdictOf(handover, { bound: 3 }).kind).toBe("ok");
  });

  test("progress is reported on the way", () => {
    const work = explore(initial(loadText(COUNTER)));
    const [first, second] = [work.next(), work.next()];
    expect([first.done, second.done]).toEqual([false, false]);
    expect(second.value.states).toBeGreaterThanOrEqual(first.value.states);
  });
});

test("a live role is asked once for each of its histories, however slow it is", () => {
  const asked: string[] = [];
  let ready = false;
  const oracle: Oracle = {
    ask({ past }): Answer | undefined {
      ready = !ready;
      if (ready) return undefined;
      const labels = past().map(({ received }) => received?.label);
      asked.push(labels.join());
      if (labels.length === 0) return { op: "receive", peer: "A" };
      return labels[0] === "r" ? { op: "fail", message: "no right turn", at: "b.ts:3" } : { op: "return" };
    },
    close() {},
  };
  const text = 'global G = A -> B : {l: end, r: end}\nprocess Q = accept k(G @ B) from "./b.ts"';
  const run = badRun(verdictOf(text, { oracle }));
  expect(asked).toEqual(["", "l", "r"]);
  expect(run.problems[0].at).toBe("b.ts:3");
  expect(run.replies.map((replies) => replies.map(({ answer }) => answer.op))).toEqual([
    [],
    ["receive"],
    [],
    ["fail"],
  ]);
});

test("a verdict shows its bound, its problem and its run", () => {
  const verdict = verdictOf(
    "global G = A -> B : m(int)\nprocess P = request k(x : G @ A). x <| m(7). assert 1 > 2",
    {
      bound: 3,
    },
  );
  expect(formatVerdict(verdict)).toEqual([
    "failed assert (queue bound 3, 3 states)",
    "  test.mpst:2:46: P: assert 1 > 2 is false",
    "a shortest run to it, in 2 steps:",
    "  1 Init P B",
    "  2 Sel P m  A -> B : m(7)",
  ]);
  expect(verdictJson(verdict)).toMatchObject({
    verdict: "assert",
    bound: 3,
    steps: ["Init P B", "Sel P m"],
    messages: [null, { from: "A", to: "B", label: "m", values: [7] }],
  });
});
