import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadProgram } from "../../src/protocol/program.js";
import { InputError } from "../../src/support/diagnostics.js";
import { readerOf } from "./files.js";

const STRAYS = [
  "(*",
  "*)",
  "/*",
  '"',
  "@",
  "[",
  "]",
  "{",
  "}",
  "<",
  ">",
  "μ",
  "→",
  "😀",
  "\ud800",
  "\u2028",
  "\0",
];
const KEYWORDS = [
  "par",
  "and",
  "connect",
  "calls",
  "nested",
  "local",
  "interruptible",
  "import",
  "sig",
  "new",
];

/** Whether the text loads. Anything but a result or well-placed diagnostics fails the test. */
function loads(path: string, text: string): boolean {
  try {
    loadProgram(path, { read: readerOf({ [path]: text }) });
    return true;
  } catch (fault) {
    if (!(fault instanceof InputError)) throw fault;
    expect(fault.diagnostics).not.toEqual([]);
    for (const { span } of fault.diagnostics)
      expect(0 <= span.start && span.start <= span.end && span.end <= text.length).toBe(true);
    return false;
  }
}

test.each([
  "ParcelLocker.scr",
  "Helpline.scr",
  "Pawn.nuscr",
  "canary-release.global",
  "crossed-offers.ctx",
  "sub-protocols.mpst",
  "local-types.mpst",
])("a damaged %s gives a result or a diagnostic", (path) => {
  const original = readFileSync(new URL(`../../fixtures/${path}`, import.meta.url), "utf8");
  expect(loads(path, original)).toBe(true);
  const pieces = original.match(/\s*(\w+|\S)/g) ?? [];
  const piece = fc.constantFrom(...pieces, ...STRAYS, ...KEYWORDS.map((word) => ` ${word} `));
  const edit = fc.tuple(fc.nat(pieces.length), fc.nat(3), fc.array(piece, { maxLength: 2 }));
  const outcomes = new Set<boolean>();
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const damaged = [...pieces];
      for (const [at, removed, inserted] of edits) damaged.splice(at, removed, ...inserted);
      outcomes.add(loads(path, damaged.join("")));
    }),
    { seed: 5, numRuns: 400 },
  );
  expect(outcomes.size).toBe(2);
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => void loads(path, text)),
    { seed: 5, numRuns: 200 },
  );
});

test("any arrangement of well-formed statements gives a result or a diagnostic", () => {
  const roles = fc.shuffledSubarray(["A", "B", "C"], { minLength: 3 });
  const loop = fc.constantFrom("X", "P");
  const { block } = fc.letrec<{ block: string; statement: string }>((tie) => ({
    block: fc.array(tie("statement"), { maxLength: 2 }).map((statements) => `{ ${statements.join(" ")} }`),
    statement: fc.oneof(
      { maxDepth: 3 },
      fc.tuple(fc.nat(2), roles).map(([label, [from, to]]) => `${label}() from ${from} to ${to};`),
      fc.tuple(fc.constantFrom("P", "Q"), roles).map(([name, given]) => `do ${name}(${given});`),
      fc.tuple(loop, tie("block")).map(([name, body]) => `rec ${name} ${body}`),
      fc.array(tie("block"), { minLength: 1, maxLength: 2 }).map((all) => `choice at A ${all.join(" or ")}`),
      loop.map((name) => `continue ${name};`),
      fc.tuple(tie("block"), tie("block")).map(([left, right]) => `par ${left} and ${right}`),
      roles.map(([from, to]) => `disconnect ${from} and ${to}; connect ${from} to ${to};`),
    ),
  }));
  const outcomes = new Set<boolean>();
  const heading = "(role A, role B, role C)";
  fc.assert(
    fc.property(block, block, (p, q) => {
      outcomes.add(loads("p.nuscr", `protocol P${heading} { rec X ${p} } protocol Q${heading} ${q}`));
    }),
    { seed: 5, numRuns: 800 },
  );
  expect(outcomes.size).toBe(2);
});
