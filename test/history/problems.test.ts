import { expect, test } from "vitest";
import { written } from "../debugger/support.js";

const problemsOf = (text: string, commands = "run\nrun") => written(text, commands).state().problems;

test.each([
  [
    "x?(n)",
    "direction",
    "P tries x?(n), but A's monitor expects B+m(int) or B+stop: it must send, not receive",
  ],
  ["x <| go", "label", "the type has no label go here"],
  ["x!<1>", "label", "the type has no message without a label here"],
  ['x <| m("one")', "value", 'm("one") does not fit m(int)'],
  ["x <| m(x)", "endpoint", "can only travel inside a code value"],
  ["0", "early", "P finishes early: A's monitor still expects B+m(int) or B+stop"],
  ["x <| stop. x <| stop", "past-end", "its part of the protocol is over"],
  ["x <| m(1 / 0)", "expression", "zero"],
  ["assert 1 > 2. x <| stop", "assert", "1 > 2"],
])("%s is a violation that rewinds", (body, cause, message) => {
  const run = written(
    `global G = A -> B : { m(int): end, stop: end }\nprocess P = request k(x : G @ A). ${body}`,
    "run",
  );
  expect(run.state()).toMatchObject({
    status: "violation",
    problems: [
      {
        cause,
        location: "P",
        at: expect.stringMatching(/^test\.mpst:2:\d+$/),
        message: expect.stringContaining(message),
      },
    ],
  });
  run.execute("reverse\nexpect same start");
});

test("a missing branch is a violation only once its label arrives", () => {
  const text = "global G = A -> B : { l: end, r: end }\nprocess Q = accept k(y : G @ B). y |> { l: 0 }";
  expect(problemsOf(text, "step\ndo AS A Q l")).toEqual([]);
  expect(problemsOf(text, "step\nmode decoupled\ndo Sel A r")).toMatchObject([
    { cause: "label", location: "Q", message: expect.stringContaining("A sent r") },
  ]);
});

test("a refusal is only a wait while another thread can move the monitor", () => {
  const run = written(`global G = A -> B : <int>. B -> A : <int>. end
    process P = request k(x : G @ A). (x?(n) | x!<1>)`);
  run.execute("do Init\ndo Spawn P\nexpect status running\nrun\nexpect status done");
  expect(run.state().problems).toEqual([]);
});

test("code that is received and never run drops its endpoint", () => {
  const text = `global G = A -> B : <thunk>. A -> B : <int>. end
    process P = request k(x : G @ A). x!<{{ x!<1> }}>
    process Q = accept k(y : G @ B). y?(job). y?(n)`;
  expect(problemsOf(text)[0].message).toBe("Q drops the endpoint of A: A's monitor still expects B!<int>");
});

test.each([
  ["B -> C : m", "C waits for B to send m, but B has finished"],
  ["B -> C : <int>", "C waits for B to send <int>, but B has finished"],
  ["B -> C : { m(int): end, n: end }", "C waits for B to send m(int) or n, but B has finished"],
])("a generated role that is left out of %s says what it waits for", (exchange, message) => {
  expect(problemsOf(`global G = A -> B : { l: ${exchange}, r: end }`, "step\ndo AS A B r")).toMatchObject([
    { kind: "deadlock", location: "C", message },
  ]);
});

test("a request that nobody is left to accept is a deadlock", () => {
  const text = `global G = A -> B : <int>. end
    process P = request k(x : G @ A). x!<1>
    process Late = request k(x : G @ A). x!<2>
    process Q = accept k(y : G @ B). y?(n)`;
  expect(problemsOf(text, "do Init P Q\nrun")).toMatchObject([
    { kind: "deadlock", cause: "no-partner", message: "Late waits on k for an accept of G as B" },
  ]);
});
