// A report in JUnit's XML, which most CI systems read.
import { element, xml } from "./shapes.js";
import { printable } from "./text.js";

const LONGEST = 2000;

export interface TestCase {
  readonly name: string;
  /** A case with none has passed. */
  readonly outcome?: "failure" | "error" | "skipped";
  /** The first sums it up. */
  readonly lines: readonly string[];
}

export function exportJUnit(suite: string, cases: readonly TestCase[], notes: readonly string[]): string {
  const body = (lines: readonly string[]): string =>
    lines.map((line) => xml(printable(line, LONGEST))).join("\n");
  const countOf = (wanted: TestCase["outcome"]): number =>
    cases.filter(({ outcome }) => outcome === wanted).length;
  const name = printable(suite, LONGEST);
  const totals = {
    name,
    tests: cases.length,
    failures: countOf("failure"),
    errors: countOf("error"),
    skipped: countOf("skipped"),
  };
  const parts = cases.map(({ name: title, outcome, lines }) => {
    const result = outcome && element(outcome, { message: printable(lines[0] ?? "", LONGEST) }, body(lines));
    return element("testcase", { classname: name, name: printable(title, LONGEST) }, result);
  });
  if (notes.length > 0) parts.push(element("system-out", {}, body(notes)));
  const inner = element("testsuite", totals, `${parts.map((part) => `\n    ${part}`).join("")}\n  `);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element("testsuites", totals, `\n  ${inner}\n`)}\n`;
}
