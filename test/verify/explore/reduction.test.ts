import fc from "fast-check";
import { expect, test } from "vitest";
import { apply, isEnabled } from "../../../src/engine/apply.js";
import type { Configuration } from "../../../src/engine/configuration.js";
import { digest } from "../../../src/engine/digest.js";
import { forwardSteps } from "../../../src/engine/enabled.js";
import { initial } from "../../../src/engine/initial.js";
import { outcomeOf, refusedThreads } from "../../../src/history/problems.js";
import { finish } from "../../../src/support/recursion.js";
import { explore } from "../../../src/verify/explore/explore.js";
import type { Verdict } from "../../../src/verify/explore/verdict.js";
import { arbitraryProtocols } from "../../helpers/arbitrary-protocols.js";
import { programs } from "../../helpers/generator/index.js";
import { loadText } from "../../helpers/load.js";
import { errorsOf } from "../../protocol/support.js";

const seed = 11;

/** A violation and a deadlock may be equally near, and one loop may both starve a role and strand a message. */
function essence(verdict: Verdict): string {
  if (verdict.kind !== "bad") return verdict.kind;
  const { end, steps } = verdict.run;
  return outcomeOf(end, refusedThreads(end)).status === "running" ? "endless" : `stops after ${steps.length}`;
}

function compare(text: string, bound: number): Verdict | null {
  const start = initial(loadText(text));
  const plain = finish(explore(start, { bound, reduce: false, maxStates: 1000 }));
  if (plain.states === 1000) return null;
  const reduced = finish(explore(start, { bound }));
  expect(essence(reduced), text).toBe(essence(plain));
  if (reduced.kind === "bad") {
    const { steps, loop } = reduced.run;
    if (plain.kind === "bad" && reduced.run.shortest)
      expect(steps.length, text).toBeLessThanOrEqual(plain.run.steps.length);
    let configuration = start;
    for (const step of [...steps, ...loop]) {
      expect(isEnabled(configuration, step), text).toBe(true);
      configuration = apply(configuration, step);
    }
  }
  return reduced;
}

function kindsOf(verdicts: readonly (Verdict | null)[]): string[] {
  return [...new Set(verdicts.flatMap((it) => (it?.kind === "bad" ? it.run.kind : (it?.kind ?? []))))];
}

test("reduction keeps the verdict and the length of a bad run, on programs", () => {
  const samples = fc.sample(programs(), { seed, numRuns: 200 });
  const verdicts = samples.map(({ text }, index) => compare(text, 1 + (index % 2)));
  expect(verdicts.filter(Boolean).length).toBeGreaterThan(160);
  expect(kindsOf(verdicts)).toEqual(expect.arrayContaining(["ok", "violation", "deadlock"]));
});

test("reduction keeps the verdict on protocols, and what plain or full merge accepts is safe", () => {
  const texts = fc.sample(arbitraryProtocols({ anyReceivers: true }), { seed, numRuns: 1000 });
  const verdicts = texts
    .filter((text) => errorsOf(() => loadText(text)).length === 0)
    .map((text, index) => {
      const verdict = compare(text, 1 + (index % 2));
      if (verdict && loadText(text).main.merge !== "automaton") expect(verdict.kind, text).toBe("ok");
      return verdict;
    });
  expect(kindsOf(verdicts)).toEqual(
    expect.arrayContaining(["ok", "violation", "deadlock", "starvation", "unreceived"]),
  );
});

/** The length of a shortest bad run, by a search that tells states apart by their whole history. */
function byHistory(start: Configuration): string | null {
  const seen = new Set<string>();
  let level = [start];
  for (let depth = 0; level.length > 0; depth++) {
    if (level.some((it) => outcomeOf(it).problems.length > 0)) return `stops after ${depth}`;
    if (seen.size > 300) return null;
    level = level
      .flatMap((it) => forwardSteps(it, "decoupled").map((step) => apply(it, step)))
      .filter((it) => seen.size < seen.add(digest(it)).size);
  }
  return "ok";
}

test("forgetting history loses no bad run", () => {
  const compared = fc.sample(programs(undefined, 4), { seed, numRuns: 200 }).filter(({ text }) => {
    const start = initial(loadText(text));
    const expected = byHistory(start);
    if (expected) expect(essence(finish(explore(start, { bound: 100 }))), text).toBe(expected);
    return expected;
  });
  expect(compared.length).toBeGreaterThan(100);
});
