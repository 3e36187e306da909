// What worked with version 0.1.0 keeps working. The expectations come from that release (capture.js), never from this build.
import { readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CASES, here, observe, workingFolder } from "./cases.js";

/** Sentences may be reworded, and a search may get shorter. Of these fields, and of clocks, only the type is pinned. */
const FREE_FIELDS = ["message", "hint", "reason", "error", "states", "time", "checksum"];

const EXPECTED = readFileSync(here("expected.jsonl"), "utf8")
  .trimEnd()
  .split("\n")
  .map((line) =>
    JSON.parse(line, (key, value) =>
      FREE_FIELDS.includes(key) && value !== null ? expect.any(value.constructor) : value,
    ),
  );

test("every case has been captured", () => {
  expect(EXPECTED.map(({ name }) => name)).toEqual(CASES);
});

test.each(CASES)("%s gives all that it gave in the release", (name) => {
  const folder = workingFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  expect(observe(resolve("."), folder, name)).toMatchObject(EXPECTED[CASES.indexOf(name)]);
});
