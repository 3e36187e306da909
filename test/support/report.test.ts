import { describe, expect, it } from "vitest";
import { type Diagnostic, error } from "../../src/support/diagnostics.js";
import { diagnosticJson, formatDiagnostic } from "../../src/support/report.js";
import { didYouMean } from "../../src/support/suggest.js";
import { escapeControls, quote, truncate } from "../../src/support/text.js";

function at(text: string, word: string): Diagnostic {
  const start = text.indexOf(word);
  return error(
    "some-code",
    "wrong",
    { source: { path: "f", text }, start, end: start + word.length },
    "fix it",
  );
}

describe("formatDiagnostic", () => {
  it("shows the place, the line, the hint and related places", () => {
    const related = [{ message: "see this", span: at("one\ntwo bad", "one").span }];
    expect(formatDiagnostic({ ...at("one\ntwo bad", "bad"), related }, { ascii: true }).split("\n")).toEqual([
      "f:2:5: error: wrong [some-code]",
      "  2 | two bad",
      "    |     ^^^",
      "  hint: fix it",
      "f:1:1: note: see this",
      "  1 | one",
      "    | ^^^",
    ]);
  });

  it("lines up under tabs, wide characters, marks and escapes", () => {
    const [, line, underline] = formatDiagnostic(at("\t東x\u0301\x1b 京都", "京都")).split("\n");
    expect(line).toBe("  1 │     東x\u0301\\u001b 京都");
    expect(underline).toBe(`    │ ${" ".repeat(4 + 2 + 1 + 6 + 1)}^^^^`);
  });

  it("shows a window of a long line", () => {
    const [, line = "", underline = ""] = formatDiagnostic(
      at(`${"a".repeat(1e6)}BAD${"z".repeat(1e6)}`, "BAD"),
    ).split("\n");
    expect(line).toMatch(/^ {2}1 │ …a{80}BADz{60}…$/);
    expect(underline.indexOf("^")).toBe(line.indexOf("BAD"));
  });

  it("colours only on request", () => {
    expect(formatDiagnostic(at("bad", "bad"))).not.toContain("\x1b");
    expect(formatDiagnostic(at("bad", "bad"), { color: true })).toContain("\x1b[31m^^^");
  });
});

it("gives a diagnostic as JSON", () => {
  const json = { severity: "error", code: "some-code", message: "wrong", at: "f:1:3", hint: "fix it" };
  expect(diagnosticJson(at("a bad", "bad"))).toEqual(json);
});

it("keeps text as text", () => {
  expect(escapeControls("a\n\x1b\x9b\u202e\ud800😀")).toBe("a\\n\\u001b\\u009b\\u202e\\ud800😀");
  expect(JSON.parse(quote('"\\\0\u2028'))).toBe('"\\\0\u2028');
  expect(truncate("a😀b", 2)).toBe("a…");
});

it.each([
  ["pirce", ["prize", "price"], 'did you mean "price"?'],
  ["b", ["A", "B"], 'did you mean "B"?'],
  ["C", ["A", "B"], undefined],
  ["total", ["price"], undefined],
])("suggests for %s among %j", (name, candidates, hint) => {
  expect(didYouMean(name, candidates)).toBe(hint);
});
