import { expect, test } from "vitest";
import { projectProtocol } from "../../../src/protocol/projection/project.js";
import { faultsOf, load, runsOf } from "../files.js";

const file = (text: string) => ({ "dir/my-type.global": text });

test("the protocol is named after the file", () => {
  expect(load(file("a -> b : m")).globals.map(({ name }) => name)).toEqual(["my-type"]);
});

test.each([
  "μ(t) a→b: { more(Int) . t, stop . b→a: sum(Str) . end }",
  "rec(t)(a->b:{more(int).t, # again\n stop(Unit).(b->a:{sum(String)})})",
  "μt. a → b { more(Int).t, stop().b → a : sum(string), }",
])("reads %j", (text) => {
  expect(runsOf(file(text), 2)).toEqual([
    "a>b:more(int) a>b:more(int) …",
    "a>b:more(int) a>b:stop …",
    "a>b:stop b>a:sum(string) end",
  ]);
});

test("a session type as a payload is opaque, and the same in either spelling", () => {
  const expected = ["a>b:hand(μ(t)c⊕{go(Int).t}=?) end"];
  expect(runsOf(file("a -> b : hand(rec(t) c (+) { go(Int) . t })"))).toEqual(expected);
  expect(runsOf(file("a→b:hand(μ(t)c⊕{go(Int).t})"))).toEqual(expected);
});

test.each([
  ["", "syntax: "],
  ["a -> a : m", "self-message: a"],
  ["a -> b : { m, m }", "duplicate-label: m"],
  ["a -> b : { l . rec(t) a -> b : m . t, r . t }", "unknown-name: t"],
  ["a -> b : { l r }", "syntax: r"],
  ["a => b : m", "syntax: ="],
  ["a -> b : m(Int, Int)", "syntax: Int, Int"],
  ["a -> b : m(Int . b -> a : n", "syntax: ->"],
  ["a -> b : m }", "syntax: }"],
])("refuses %j", (text, fault) => {
  expect(faultsOf(file(text))).toEqual([fault]);
});

test("10,000 exchanges may nest", () => {
  const { globals } = load(file(`${"a -> b : { m . ".repeat(10_000)} end ${"}".repeat(10_000)}`));
  const states = new Set(globals.map((global) => projectProtocol(global, "plain").start));
  for (const state of states) for (const { next } of state.exchanges) states.add(next);
  expect(states.size).toBe(10_001);
});

test("a loop with no exchange in it is refused at its variable", () => {
  expect(faultsOf(file("a -> b : m . rec(t) rec(u) t"))).toEqual(["unguarded-recursion: t"]);
  expect(faultsOf(file("rec(t) a -> b : m . rec(u) t"))).toEqual([]);
});

test("composed and decomposed accents spell one name", () => {
  expect(runsOf(file("zo\u00eb -> b : m . b -> zoe\u0308 : n"))).toEqual(["zoë>b:m b>zoë:n end"]);
});
