import { describe, expect, it } from "vitest";
import { flawInData, parseJson, sameJson, showData, stringifyJson } from "../../src/support/index.js";

describe("JSON from outside", () => {
  it("tells apart ids that differ past 2^53, wherever they stand in the text", () => {
    for (let padding = 0; padding < 40; padding++) {
      const [first, second] = ["9007199254740992", "9007199254740993"].map(
        (id) => `{"pad":"${"x".repeat(padding)}","id":${id}}`,
      ) as [string, string];
      expect(sameJson(parseJson(first), parseJson(second))).toBe(false);
      expect(stringifyJson(parseJson(first))).toBe(first);
      expect(stringifyJson(parseJson(second))).toBe(second);
    }
  });

  it.each([
    "12345678901234567891",
    "[-12345678901234567891,1152921504606847000,1152921504606846976,1000000000000000000000]",
    '{"text":"a \\" [12345678901234567891, \\\\","__proto__":12345678901234567891,"s":"12345678901234567891"}',
    "[0.1234567890123456,1e+21,12345678901234567891]",
  ])("writes %s as it was read", (text) => {
    expect(stringifyJson(parseJson(text))).toBe(text);
  });

  it("uses a bigint only where a number would print other digits", () => {
    expect(parseJson("[100000000000000000000, 9007199254740993]")).toEqual([1e20, 9007199254740993n]);
  });

  it("indents as JSON.stringify does", () => {
    const data = { a: [1, {}, []], b: undefined, c: { d: 7 } };
    expect(stringifyJson({ ...data, c: { d: 7n } }, 2)).toBe(JSON.stringify(data, null, 2));
  });

  it("reads, compares, shows and writes a value nested 50,000 deep", () => {
    const text = `${"[".repeat(50_000)}12345678901234567891${"]".repeat(50_000)}`;
    const value = parseJson(text);
    expect(flawInData(value)).toBeUndefined();
    expect(sameJson(value, parseJson(text))).toBe(true);
    expect(showData(value)).toMatch(/^\[+…$/);
    expect(stringifyJson(value)).toBe(text);
  });

  it("finds a cycle, and takes a shared part for none", () => {
    const shared = { n: 1 };
    const ring: unknown[] = [shared, shared];
    expect(flawInData(ring)).toBeUndefined();
    ring.push({ back: [ring] });
    expect(flawInData(ring)).toBe("a cycle");
    expect(() => stringifyJson(ring)).toThrow("contains itself");
  });
});
