import fc from "fast-check";
import { expect, test } from "vitest";
import { execute } from "../../../src/debugger/commands/index.js";
import { Debugger } from "../../../src/debugger/debugger.js";
import { Shell } from "../../../src/debugger/shell.js";
import { stateOf } from "../../../src/debugger/state.js";
import { CommandError } from "../../../src/debugger/task.js";
import { RULES } from "../../../src/engine/step.js";
import { readLog } from "../../../src/history/log/read.js";
import { logText } from "../../../src/history/log/write.js";
import { finish } from "../../../src/support/recursion.js";
import { resealed, SAMPLES, sampleLines } from "./support.js";

const SEED = Number(process.env.S ?? 0);
const N = Number(process.env.N ?? 1);
const index = fc.noBias(fc.nat(9999));
const WORDS = [
  ...["send", "receive", "return", "silent", "fail", "event", "fork", "mark", "cursor", "", "__proto__"],
  ...["P", "Q", "Ping", "Pong", "Carol", "Carol.1", "Seller", "Buyer", "M", "H", "ping", "stop", "ok", "off"],
];
const word = fc.constantFrom(...WORDS);
const replacement = fc.oneof(
  word,
  fc.integer({ min: -1, max: 9 }),
  fc.constantFrom(undefined, null, [], {}),
  fc.jsonValue({ maxDepth: 2 }),
  fc.tuple(fc.constantFrom(...RULES), fc.array(word, { maxLength: 3 })).map((name) => name.flat().join(" ")),
);

/** Every place in a JSON value, as the holder and the key. */
function placesIn(json: unknown): [Record<string, unknown>, string][] {
  if (typeof json !== "object" || json === null) return [];
  return Object.entries(json).flatMap(([key, item]) => [[json, key], ...placesIn(item)]);
}

function withField(line: string, at: number, value: unknown): string {
  const record = JSON.parse(line);
  const places = placesIn(record);
  const [holder, key] = places[at % places.length];
  holder[key] = value;
  return JSON.stringify(record);
}

const edit = fc.tuple(fc.nat(5), index, index, replacement);

function damaged(sample: string, edits: readonly [number, number, number, unknown][]): string[] {
  const original = sampleLines(sample);
  const lines = [...original];
  for (const [kind, one, other, value] of edits) {
    const at = one % original.length;
    if (kind === 0) lines[at] = "";
    else if (kind === 1) lines[at] += `\n${original[other % original.length]}`;
    else if (kind === 2)
      lines[at] = original[at].slice(0, other % original[at].length) + String(JSON.stringify(value));
    else lines[at] = withField(original[at], other, value);
  }
  return resealed(lines.join("\n").split(/\n+/));
}

test("a damaged log gives a fault or a run, and what opens can be used and saved", () => {
  const outcomes = new Set<string>();
  fc.assert(
    fc.property(
      fc.constantFrom(...SAMPLES),
      fc.array(edit, { minLength: 1, maxLength: 2 }),
      (sample, edits) => {
        const lines = damaged(sample, edits);
        const { run, fault } = readLog([lines]);
        outcomes.add(`${run ? "open" : "refused"} ${fault?.severity ?? "whole"}`);
        if (fault) expect(lines[fault.line - 1]).toBeDefined();
        if (!run) return;
        const shell = new Shell({ list() {}, state() {} });
        shell.open(Debugger.resume(run));
        for (const command of [
          "state",
          "why",
          "global",
          "run 30",
          "state",
          "why",
          "diff 0",
          "reverse",
          "branches",
        ])
          try {
            finish(execute(shell, command));
          } catch (error) {
            if (!(error instanceof CommandError)) throw error;
          }
        const again = readLog([[...logText(shell.run.saved)].join("").split("\n")]);
        expect(again.fault).toBeNull();
        expect(again.run && stateOf(Debugger.resume(again.run))).toEqual(stateOf(shell.run));
      },
    ),
    { seed: 1 + SEED, numRuns: 250 * N },
  );
  expect(outcomes).toEqual(new Set(["open whole", "open warning", "open error", "refused error"]));
});
