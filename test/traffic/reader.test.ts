import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { TraceError } from "../../src/traffic/error.door.js";
import { fileInput, fileInputs } from "../../src/traffic/reading/inputs.js";
import { MAX_RECORD_LENGTH } from "../../src/traffic/reading/limits.js";
import { importTraces } from "../../src/traffic/traces/import.js";
import { loadText } from "../helpers/load.js";
import { bytesInput, check } from "../helpers/runtime.js";

const protocol = loadText("global G = A -> B : <string>").main;
const SEND = '{"role": "A", "op": "send", "peer": "B", "values": ["é€"]}';
const RECEIPT = '{"role": "B", "op": "receive", "peer": "A", "values": ["\\u00e9\\u20ac"]}';
const TEXT = `${SEND}\n\n  ${RECEIPT}\n`;
const read = (text: string) => check(protocol, bytesInput("t", Buffer.from(text)));

describe("reading a trace", () => {
  it.each([
    ["a byte-order mark", Buffer.from(`\ufeff${TEXT}`)],
    ["CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(TEXT.replaceAll("\n", "\r"))],
    ["no last line end", Buffer.from(TEXT.trimEnd())],
    ["UTF-16LE", Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["UTF-16BE without a mark", Buffer.from(TEXT, "utf16le").swap16()],
    ["Windows-1252", Buffer.from(TEXT.replace("€", "\x80"), "latin1")],
  ])("takes %s, wherever the chunks end", async (_, bytes) => {
    for (const chunkSize of [1, 2, 3, 7, 1000]) {
      const { sessions, warnings } = await importTraces(protocol, [bytesInput("t", bytes, chunkSize)]);
      expect([sessions[0]?.verdict.status, warnings]).toEqual(["ok", []]);
      expect(sessions[0]?.recordings().get("B")?.[0]).toMatchObject({ at: "t:3", text: RECEIPT });
    }
  });

  it("takes a record that spans many chunks", async () => {
    const long = `["${"€".repeat(100_000)}"]`;
    const text = [SEND, RECEIPT].map((line) => line.replace(/\[.*\]/, long)).join("\n");
    expect(await read(text)).toMatchObject({ verdicts: [], records: 2 });
  });

  it("skips and counts foreign lines, and a cut last line", async () => {
    const foreign = [
      "INFO started",
      '{"level": "info", "role": "admin", "op": "login"}',
      "[1]",
      "{oops",
      '{"peer": "A"}',
    ];
    const { verdicts, warnings } = await read([SEND, ...foreign, RECEIPT, SEND.slice(0, 20)].join("\n"));
    expect(verdicts).toEqual([]);
    expect(warnings).toEqual([
      { at: "t:2", message: expect.stringContaining("skipped 5 lines") },
      { at: "t:8", message: expect.stringContaining("cut short") },
    ]);
  });

  it.each([
    [{ peer: undefined }, 'has no "peer"'],
    [{ op: undefined }, 'has no "op"'],
    [{ role: undefined }, 'has no "role"'],
    [{ op: "take" }, '"op" must be'],
    [{ role: 1 }, '"role" must be'],
    [{ role: "a" }, 'did you mean "A"'],
    [{ label: 1 }, '"label" must be'],
    [{ values: "x" }, '"values" must be'],
    [{ session: {} }, '"session" must be'],
    [{ time: [] }, '"time" must be'],
  ])("refuses a record with %o", async (change, message) => {
    const failure = read(`\n${JSON.stringify({ ...JSON.parse(SEND), ...change })}\n`);
    await expect(failure).rejects.toMatchObject({
      notices: [{ at: "t:2", message: expect.stringContaining(message) }],
    });
  });

  it("refuses an endless line, no records and a missing file", async () => {
    await expect(read(`\n${"x".repeat(MAX_RECORD_LENGTH + 1)}`)).rejects.toThrow(/t:2: the line is longer/);
    await expect(read("just a log\n")).rejects.toThrow(/t: no records/);
    expect(() => fileInput("no/such.jsonl")).toThrow(/cannot read no\/such.jsonl/);
  });

  it("gives a result or a diagnostic on any damage", async () => {
    const edits = fc.array(fc.tuple(fc.nat(TEXT.length), fc.nat(255)), { maxLength: 6 });
    const property = fc.asyncProperty(edits, async (changes) => {
      const bytes = Buffer.from(TEXT);
      for (const [at, byte] of changes) bytes[at] = byte;
      const result = await check(protocol, bytesInput("t", bytes, 50)).catch((thrown) => thrown);
      expect(result instanceof TraceError || result.records > 0).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

it.each([
  [`12:00:01 INFO ${SEND.slice(0, -3)}`, "not valid JSON"],
  [SEND.slice(0, -8), "not valid JSON"],
  [SEND.replace('"é€"', "NaN"), "JSON has no NaN"],
  [SEND.replaceAll('"', "'"), "not valid JSON"],
])("refuses a line that was meant as a record: %s", async (line, reason) => {
  await expect(read(`${line}\n${TEXT}`)).rejects.toMatchObject({
    notices: [{ at: "t:1", message: expect.stringContaining(reason) }],
  });
});

it("reads a file once, however often and however it is named", () => {
  expect(fileInputs(["README.md", "./README.md", "docs/../README.md"])).toHaveLength(1);
});
