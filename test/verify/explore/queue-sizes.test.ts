import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { initial } from "../../../src/engine/initial.js";
import { stepName } from "../../../src/engine/step.js";
import { finish } from "../../../src/support/recursion.js";
import { type ExploreOptions, explore } from "../../../src/verify/explore/explore.js";
import { formatVerdict, verdictJson } from "../../../src/verify/explore/format.js";
import { Tape } from "../../helpers/generator/tape.js";
import { loadText } from "../../helpers/load.js";
import { repeat } from "../../protocol/support.js";
import { badRun, verdictOf } from "./support.js";

// B reads nothing until W has been told to go, so the first branch needs three messages in flight.
const NEEDS_THREE = `global G = B -> W : <thunk>. A -> B : m. A -> B : m.
    choice at A { A -> B : deep. A -> W : go, A -> W : go. A -> B : fine }
  process Bo = request k(x : G @ B). x!<{{ x |> m. x |> m. x |> { deep: assert false, fine: 0 } }}>
  process Wo = accept k(w : G @ W). w?(job). w |> go. job(*)`;

type Types = Record<string, string>;

/** Each role is generated from its local type. */
function verdictOn(types: Types, options?: ExploreOptions) {
  const lines = Object.entries(types).map(
    ([role, type]) => `process ${role} = accept k(x : ${type} @ ${role}). 0`,
  );
  const program = loadText(lines.join("\n"));
  return finish(explore(initial({ ...program, module: { ...program.module, processes: [] } }), options));
}

describe("for all queue sizes", () => {
  test.each([
    ["a stream that is never acknowledged", "rec X. A -> B : m. X"],
    ["a sender that must wait for a busy receiver", "C -> D : a. D -> B : b. rec X. A -> B : m. X"],
    [
      "a load balancer",
      "rec X. C -> S : req. choice at S {S -> V : req. V -> C : reply. X, S -> W : req. W -> C : reply. X}",
    ],
  ])("is proved of %s", (_, type) => {
    const verdict = verdictOf(`global G = ${type}`);
    expect(verdictJson(verdict)).toMatchObject({
      verdict: "ok",
      bound: 2,
      allQueueSizes: true,
      notCovered: [],
    });
    expect(formatVerdict(verdict)[0]).toContain("for all queue sizes");
  });

  test("is not claimed where the bound held back one branch, and the bound is raised until that fails", () => {
    const bounded = verdictOf(NEEDS_THREE, { bound: 2 });
    expect(bounded).toMatchObject({ kind: "ok", allQueueSizes: false });
    expect(formatVerdict(bounded).join("\n")).toMatch(/up to bound 2.*\n.*held back a send from A to Bo/);
    expect(verdictOf(NEEDS_THREE)).toMatchObject({ kind: "bad", bound: 3, run: { kind: "assert" } });
  });

  test("is proved at a raised bound", () => {
    const burst = (peer: string) => `${repeat(6, () => `${peer}+m.`)} ${repeat(6, () => `${peer}&m.`)} end`;
    expect(verdictOn({ A: burst("B"), B: burst("A") })).toMatchObject({
      kind: "ok",
      bound: 8,
      allQueueSizes: true,
    });
  });

  test("stays open where no bound is enough", () => {
    const types = {
      A: "rec X. +{B!m: X, C!go: B+stop. end}",
      B: "C&go. rec X. A&{m: X, stop: end}",
      C: "A&go. B+go. end",
    };
    expect(verdictOn(types)).toMatchObject({ kind: "ok", bound: 256, allQueueSizes: false });
  });

  test("holds, wherever it is claimed of random local types, with longer queues and no reduction", () => {
    const tapes = fc.array(fc.noBias(fc.nat(55_439)), { minLength: 120, maxLength: 120 });
    const counts = { proved: 0, failsLater: 0 };
    for (const types of fc
      .sample(tapes, { seed: 3, numRuns: 400 })
      .map((tape) => reordered(new Tape(tape)))) {
      const short = verdictOn(types, { bound: 1 });
      if (short.kind !== "ok") continue;
      const long = verdictOn(types, { bound: 4, reduce: false, maxStates: 2000 });
      if (short.allQueueSizes) expect(long.kind, JSON.stringify(types)).not.toBe("bad");
      counts.proved += Number(short.allQueueSizes);
      counts.failsLater += Number(long.kind === "bad");
    }
    expect(counts.proved).toBeGreaterThan(50);
    expect(counts.failsLater).toBeGreaterThan(2);
  });
});

/** A tells B and C the same few things in an order that it chooses. They listen to A and to each other in any order. */
function reordered(tape: Tape): Types {
  const sends = (toB: number, toC: number): string => {
    const options = [
      ...(toB > 0 ? [`B!${tape.oneIn(8) ? "n" : "m"}: ${sends(toB - 1, toC)}`] : []),
      ...(toC > 0 ? [`C!m: ${sends(toB, toC - 1)}`] : []),
    ];
    if (options.length === 0) return "end";
    return `+{${(tape.oneIn(3) ? [tape.pick(options)] : options).join(", ")}}`;
  };
  const steps = (own: string, count: number, other: string): string => {
    const all = Array.from({ length: count }, () => own);
    return all.toSpliced(tape.below(count + 1), 0, other).join(" ");
  };
  const [toB, toC] = [1 + tape.below(3), 1 + tape.below(2)];
  const race = tape.oneIn(3)
    ? `&{A?m: ${steps("A&m.", toB - 1, "C&go.")} end, C?go: ${repeat(toB, () => "A&m.")} end}`
    : null;
  return {
    A: sends(toB, toC),
    B: race ?? `${steps("A&m.", toB, "C&go.")} end`,
    C: `${steps("A&m.", toC, "B+go.")} end`,
  };
}

test("an ok names the generated roles that sent only samples", () => {
  const text = "global G = A -> B : <int>. B -> A : done\nprocess Q = accept k(y : G @ B). y?(n). y <| done";
  expect(verdictOf(text)).toMatchObject({ notCovered: [expect.stringMatching(/generated roles \(A\)/)] });
});

describe("several senders", () => {
  test("are each heard first", () => {
    const types = { A: "C+a. end", B: "C+b. end", C: "&{A?a: B&b. end, B?b: end}" };
    expect(badRun(verdictOn(types)).problems[0].message).toMatch(/message a is never received/);
  });

  test("can all leave a role waiting", () => {
    const text =
      "global G = choice at A {A -> B : l. A -> C : m, A -> B : r. B -> C : m, A -> B : s. rec X. A -> B : t. X}";
    expect(badRun(verdictOf(text)).problems[0].message).toMatch(/^C waits for ever .* none of A, B sends it/);
  });
});

describe("a rejected protocol", () => {
  const BLIND = "global G = A -> B : {l: C -> D : x, r: C -> D : y}";
  const playing = (first: string, second: string) =>
    `${BLIND}\nprocess P = request k(x : G @ A). x <| ${first}\nprocess Q = accept k(x : G @ C). x <| ${second}`;

  test("fails where a run leaves the global type, though nobody gets stuck", () => {
    expect(badRun(verdictOf(BLIND)).kind).toBe("departure");
    expect(
      badRun(verdictOf(playing("r", "x")))
        .steps.map(stepName)
        .slice(1),
    ).toEqual(["Sel P r", "Sel Q x"]);
  });

  test("passes with processes that keep to it", () => {
    expect(verdictOf(playing("l", "x"))).toMatchObject({ kind: "ok", allQueueSizes: true });
  });
});

test("a search too wide to go level by level counts the same states, and still gives a shortest run", () => {
  const text = (
    end: string,
  ) => `global G = ${repeat(14, (n) => `A -> B : {y: G${n}, n: G${n}}\nglobal G${n} =`)} end
    process Q = accept k(y : G @ B). rec V(i = 0, v = 0).
      if i < 14 then y |> {y: V(i + 1, 2 * v + 1), n: V(i + 1, 2 * v)} else ${end}`;
  expect(verdictOf(text("assert v >= 0"))).toMatchObject({ kind: "ok", states: 6 * 2 ** 14 - 2 });
  const run = badRun(verdictOf(text("if v == 1 then assert false else if true then assert v < 9 else 0")));
  expect([run.steps.length, run.shortest]).toEqual([45, true]);
});
