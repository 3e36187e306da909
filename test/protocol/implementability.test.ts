import { describe, expect, test } from "vitest";
import { loadModule } from "../../src/language/load.js";
import {
  type Act,
  describeAct,
  judgeProtocol,
  type Merge,
  type Rejection,
} from "../../src/protocol/index.js";
import {
  abandons,
  after,
  enabled,
  isDeadlock,
  isRunOf,
  layers,
  NOTHING,
  type Node,
  randomType,
  shortestBadRun,
  wishes,
} from "./naive-implementability.js";
import { repeat, seeded } from "./support.js";

function judge(type: string, merge: Merge = "automaton") {
  const path = type.includes("global protocol") ? "test.scr" : "test.mpst";
  const text = type.includes("global ") ? type : `global G = ${type}`;
  return judgeProtocol(loadModule(path, () => ({ path, text })).globals[0], merge);
}

test.each([
  [
    "a load balancer",
    "rec X. C -> S : req. choice at S {S -> V : req. V -> C : reply. X, S -> W : req. W -> C : reply. X}",
  ],
  [
    "a rival that the receiver holds back",
    "P -> Q : {l: Q -> R : m. R -> P : m. P -> R : m, r: P -> R : m. R -> Q : m. Q -> R : m}",
  ],
  ["a rival with another label", "P -> Q : {l: Q -> R : a. P -> R : b, r: P -> R : c. Q -> R : d}"],
  ["branches that begin alike", "choice at A {A -> B : m. B -> C : x, A -> B : m. B -> C : y}"],
  ["a send ahead of a loop that may be left", "rec X. A -> B : {l: X, r: C -> D : x}"],
])("accepts %s", (_, type) => {
  expect(judge(type).rejection).toBeNull();
});

test.each([
  [
    "A -> B : {l: C -> D : x, r: C -> D : y}",
    "C",
    "send-validity",
    "departure",
    ["A sends l to B", "C sends y to D"],
  ],
  [
    "U -> B : {yes: S -> C : charge, no: rec X. U -> B : ping. X}",
    "S",
    "send-validity",
    "departure",
    ["U sends no to B", "S sends charge to C"],
  ],
  [
    "P -> Q : {l: Q -> R : m. P -> R : m, r: P -> R : m. Q -> R : m}",
    "R",
    "receive-validity",
    "departure",
    ["P sends l to Q", "P sends m to R", "R receives m from P"],
  ],
  [
    "rec X. B -> A : y. choice at A {A -> C : y. X, A -> B : y. X}",
    "B",
    "no-mixed-state",
    "departure",
    ["B sends y to A", "B sends y to A", "A receives y from B", "A sends y to B"],
  ],
  [
    "A -> B : {y: B -> S : buy, n: end}",
    "S",
    "nobody-left-waiting",
    "deadlock",
    ["A sends n to B", "B receives n from A"],
  ],
  [
    "A -> B : {y: B -> S : buy, n: rec X. A -> B : m. X}",
    "S",
    "nobody-left-waiting",
    "starvation",
    ["A sends n to B", "B receives n from A"],
  ],
])("rejects %s", (type, role, condition, ending, acts) => {
  const { faults, run } = judge(type).rejection as Rejection;
  expect(faults[0]).toMatchObject({ role: { name: role }, condition });
  expect(faults[0].diagnostic.related).toHaveLength(2);
  expect([run?.ending, run?.acts.map(describeAct).toSorted()]).toEqual([ending, acts.toSorted()]);
});

test("a loop with no message is an error, but not for the merges of the literature", () => {
  const type =
    "global protocol G(role A, role B) { rec X { choice at A { continue X; } or { m() from A to B; } } }";
  expect(judge(type).rejection?.faults.map(({ condition }) => condition)).toEqual(["no-empty-loop"]);
  expect(judge(type, "plain").rejection).toBeNull();
});

test("a role has a local type unless a state is mixed", () => {
  expect(judge("A -> B : {l: C -> B : m, r: end}").protocol?.rejection?.run?.ending).toBe("departure");
  expect(judge("A -> B : {l: C -> B : m, r: B -> C : m}").protocol).toBeNull();
});

test("a transition knows every exchange that it stands for", () => {
  const { protocol } = judge("A -> B : {l: B -> C : m, r: B -> C : m}");
  expect(protocol?.roles[2].start.transitions.map(({ exchanges }) => exchanges.length)).toEqual([2]);
});

test("a run is found where there are too many to search, and leaves out what has no bearing on it", () => {
  const votes = repeat(40, (n) => `P${n} -> A : {y: V${n + 1}, n: V${n + 1}}\nglobal V${n + 1} =`);
  const { run } = judge(`global G = ${votes} X -> Y : hi. A -> B : {l: C -> D : x, r: C -> D : y}`)
    .rejection as Rejection;
  expect([run?.ending, run?.acts.length, run?.shortest]).toEqual(["departure", 82, false]);
});

describe("against a naive search", () => {
  const DEPTH = 7;

  function samples(count: number, seed: number, twins: boolean) {
    const below = seeded(seed);
    return Array.from({ length: count }, () => {
      const { text, start } = randomType(below, twins);
      return { text, start, ...judge(text) };
    });
  }

  const eventOf = ({ op, pair, label }: Act) =>
    `${pair.from.name}>${pair.to.name}${op === "send" ? "!" : "?"}${label}`;

  function expectBadRun(start: Node, { run }: Rejection, text: string): void {
    if (!run) throw new Error(`no run for ${text}`);
    let history = NOTHING;
    for (const event of [...run.acts, ...run.loop, ...run.loop].map(eventOf)) {
      expect(isRunOf(start, history) && enabled(start, history).includes(event), text).toBe(true);
      history = after(history, event);
    }
    if (run.ending === "departure") expect(isRunOf(start, history), text).toBe(false);
    if (run.ending === "deadlock") expect(isDeadlock(start, history), text).toBe(true);
    if (run.ending === "starvation") {
      const { name } = run.role;
      const later = [...layers(start, history, 4)].flat();
      expect(wishes(start, history, name), text).not.toEqual([]);
      expect(
        later.filter((each) => each[name].length > history[name].length),
        text,
      ).toEqual([]);
      expect(shortestBadRun(start, DEPTH), text).toBeNull();
    } else {
      expect(run.shortest, text).toBe(true);
      expect(shortestBadRun(start, Math.min(DEPTH, run.acts.length - 1)), text).toBeNull();
    }
  }

  const count = Number(process.env.RMP_SAMPLES ?? 600);
  const all = samples(count, 11, false);

  test("the samples break every condition, and many good ones wait on several senders", () => {
    const conditions = all.flatMap(
      ({ rejection }) => rejection?.faults.map(({ condition }) => condition) ?? [],
    );
    expect(new Set(conditions).size).toBe(4);
    const waitsOnSeveral = all.filter(
      ({ protocol, rejection }) =>
        !rejection &&
        protocol?.roles.some(
          ({ start }) =>
            start.kind === "receive" && new Set(start.transitions.map(({ peer }) => peer)).size > 1,
        ),
    );
    expect(waitsOnSeveral.length).toBeGreaterThan(2);
  });

  test("no run of an accepted type goes wrong, even if branches begin alike", () => {
    for (const { text, start, rejection } of [...all, ...samples(count / 2, 12, true)])
      if (!rejection)
        expect([shortestBadRun(start, DEPTH), abandons(start, DEPTH)], text).toEqual([null, false]);
  });

  test("the run of a rejected type does go wrong, and none does sooner", () => {
    for (const { text, start, rejection } of all) if (rejection) expectBadRun(start, rejection, text);
  });
});
