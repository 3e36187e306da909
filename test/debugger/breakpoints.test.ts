import { expect, test } from "vitest";
import type { Run } from "../../src/index.js";
import { example, written } from "./support.js";

/** The steps after which the command stops at a breakpoint, until it reaches an end of the run. */
function stops(run: Run, command: "run" | "reverse"): string[] {
  const steps: string[] = [];
  while (run.execute(command).some((line) => line.includes("at breakpoint")))
    steps.push(run.state().last?.step ?? "");
  return steps;
}

test.each([
  ["three-buyer", "atomic", "rule Beta", ["Beta Carol"], ["RBeta Carol"]],
  ["swap", "atomic", "rule In", ["AC Radio Sam", "AC Radio Tess"], ["RAC Radio Tess", "RAC Radio Sam"]],
  ["swap", "decoupled", "rule rin", ["In Sam", "In Tess"], ["RIn Tess", "RIn Sam"]],
  ["swap", "decoupled", "rule RollS", [], ["RollS Radio Tess", "RollS Radio Sam"]],
  ["swap", "atomic", "Init", ["Init Radio Sam Tess"], ["RInit Radio Sam Tess"]],
  ["swap", "atomic", "role T", ["AC Radio Tess"], ["RAC Radio Tess"]],
  ["swap", "decoupled", "Sam", ["In Sam"], ["RIn Sam"]],
  ["ping-pong", "atomic", "label stop", ["AS Ping Pong stop"], ["RAS Ping Pong"]],
  ["ping-pong", "decoupled", "stop", ["Sel Ping stop", "Bra Pong"], ["RBra Pong", "RSel Ping"]],
  ["swap", "atomic", "line 9", ["AC Radio Sam"], ["RAC Radio Sam"]],
  ["swap", "decoupled", "swap.mpst:10", ["In Tess"], ["RIn Tess"]],
  ["live-ping", "decoupled", "line live-ping.ts:11", ["Sel Ping stop"], ["RSel Ping"]],
  ["ping-pong", "atomic", "if Ping.n == 2", ["AS Pong Ping pong"], ["RAS Pong Ping"]],
] as const)("in %s, %s mode, break %s holds in both directions", (name, mode, breakpoint, forward, back) => {
  const run = example(name, `break ${breakpoint}`, { mode });
  expect(stops(run, "run")).toEqual(forward);
  expect(stops(run, "reverse")).toEqual(back);
});

test("a role's breakpoint follows its endpoint into another thread", () => {
  const run = example("three-buyer", "step 9\nbreak role B");
  expect(stops(run, "run")).toEqual(["AC Carol Seller", "AC Seller Carol"]);
});

test("a condition may use several threads, constants, functions and strings that look like variables", () => {
  const run = example("three-buyer", `break if Alice.p == price(V.t) && date != "Nobody.x"`);
  expect(stops(run, "run")).toEqual(["AC Seller Alice"]);
});

test("a condition that fails, or never returns, does not hold", () => {
  const run = written(`fun spin(n) = spin(n + 1)
    global G = A -> B : <int>. end
    process P = request k(x : G @ A). x!<0>
    process Q = accept k(y : G @ B). y?(n)`);
  run.execute("break if 1 / Q.n == 1\nbreak if spin(Q.n)");
  expect(run.execute("run")).toEqual(["stopped after 2 steps: the run is done"]);
});

test("breakpoints are listed and deleted by number, and step passes them", () => {
  const run = example("ping-pong");
  expect(run.execute("break")).toEqual(["Breakpoints:", "none"]);
  expect(run.execute("break ping\nbreak If\nbreak Pong\ndelete 2\nbreak")).toEqual([
    ...["breakpoint 1: label ping", "breakpoint 2: rule If", "breakpoint 3: role Pong"],
    ...["deleted breakpoint 2", "Breakpoints:", "1  label ping", "3  role Pong"],
  ]);
  expect(run.execute("step 4\ndelete 1\nrun").at(-1)).toBe(
    "stopped after 2 steps at breakpoint 3: role Pong",
  );
});

test.each([
  ["break Pang", '"Pang" is no rule, role, label or line; did you mean'],
  ["break if", "write break if CONDITION"],
  ["break role", "write break role ROLE"],
  ["break rule Send", 'there is no rule "Send"'],
  ["break role Pongg", 'there is no role "Pongg"; did you mean "Pong"?'],
  ["break label halt", 'there is no label "halt"'],
  ["break line 0", '"0" is not a line'],
  ["break line 99", "ping-pong.mpst has no line 99"],
  ["break line other.mpst:3", "no process runs code of other.mpst"],
  ["break if n > 1", 'say whose variable "n" is, as in Ping.n'],
  ["break if Ping.z > 1", 'Ping has no variable "z"'],
  ["break if Nobody.n > 1", 'there is no location "Nobody"'],
  ["break if Ping.n >", "the condition does not parse"],
  ["break if f(Ping.n)", "the program has no function f of 1 argument"],
  ["break if {{ 0 }}", "a condition cannot hold code"],
  ["delete 1", "there is no breakpoint 1"],
  ["delete", "the breakpoint's number must be a whole number, not nothing"],
])("%s is refused", (command, message) => {
  const run = example("ping-pong");
  expect(() => run.execute(command)).toThrow(message);
  expect(run.execute("break")).toEqual(["Breakpoints:", "none"]);
});
