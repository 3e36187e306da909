// Every format, however it was saved.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { spanIdOf } from "../../../src/traffic/events.js";
import { peekKind, readTraffic } from "../../../src/traffic/read.js";
import { readTrafficNow } from "../../../src/traffic/read-now.js";
import { fileInput } from "../../../src/traffic/reading/inputs.js";
import { folderWith } from "../../helpers/runtime.js";
import { bundled, jsonLines, parsedLines, read } from "./support.js";

const STAMP = "2026-01-15T10:00:00.123456789Z";
const eachLine = (wrap: (line: string) => string) => (text: string) =>
  `${text.trimEnd().split("\n").map(wrap).join("\n")}\n`;
const pieces = (line: string, size: number): string[] => line.match(new RegExp(`.{1,${size}}`, "g")) ?? [""];
const docker = eachLine((line) => JSON.stringify({ log: `${line}\n`, stream: "stdout", time: STAMP }));
const pretty = (text: string): string => JSON.stringify(parsedLines(text), null, 2);

const OF_ANY_TEXT: Record<string, (text: string) => string | Buffer> = {
  gzip: (text) => gzipSync(text),
  "two gzip members": (text) => Buffer.concat([gzipSync(text.slice(0, 300)), gzipSync(text.slice(300))]),
  "UTF-16 with CRLF": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  timestamps: eachLine((line) => `${STAMP} ${line}`),
  "Compose's coloured prefix": eachLine((line) => `\x1b[36mweb-1  | \x1b[0m${line}`),
  "syslog's head": eachLine((line) => `Jan  5 10:00:00 host app[12]: ${line}`),
  "Kubernetes' split lines": eachLine((line) =>
    pieces(line, 90)
      .map((piece, at, all) => `${STAMP} stdout ${at < all.length - 1 ? "P" : "F"} ${piece}`)
      .join("\n"),
  ),
  Docker: docker,
  "Docker, packed": (text) => gzipSync(docker(text)),
  journald: eachLine((line) => JSON.stringify({ __REALTIME_TIMESTAMP: "1798050000000000", MESSAGE: line })),
  "journald's bytes": eachLine((line) => JSON.stringify({ MESSAGE: [...Buffer.from(line)] })),
};

const OF_JSON: typeof OF_ANY_TEXT = {
  "one array": (text) => JSON.stringify(parsedLines(text)),
  "an array with a record a line": (text) => `[\n${text.trim().replaceAll("\n", ",\n")}\n]\n`,
  "a pretty array": pretty,
  "a pretty array in Docker": (text) => docker(pretty(text)),
  "pretty records": (text) =>
    parsedLines(text)
      .map((record) => JSON.stringify(record, null, "\t"))
      .join("\n"),
  "no line ends": (text) => text.replaceAll("\n", ""),
  "a logger's prefix": eachLine((line) => `12:00:01 INFO {main} traffic: ${line}`),
  "capital keys": (text) =>
    jsonLines(
      parsedLines(text).map((record) =>
        Object.fromEntries(
          Object.entries(record).map(([key, value]) => [key[0].toUpperCase() + key.slice(1), value]),
        ),
      ),
    ),
};

const RECORDS = jsonLines([
  { role: "A", op: "send", peer: "B", values: ["é"], session: "s" },
  { role: "B", op: "RECV", peer: "A", label: "ok", values: [1], session: "s" },
]).repeat(4);

async function contentsOf(file: string | Buffer) {
  const { events, errors, warnings } = await read(file, {}, 1000);
  expect([...errors, ...warnings]).toEqual([]);
  return events.flatMap((event) => {
    if (event.kind === "action") return [[event.role, event.op, event.label, event.values]];
    return event.kind === "message" ? [[event.from, event.to, event.label, event.payload]] : [];
  });
}

describe.each([
  ["the tap's format", bundled("lsp-session.jsonl"), true],
  ["OTLP", bundled("spans-payment-skipped.jsonl"), true],
  ["trace records", RECORDS, true],
  ["a host's log", bundled("mcp-host.log"), false],
  ["an editor's trace", bundled("lsp-editor.log"), false],
])("%s", (_, text, isJson) => {
  it.each(Object.entries({ ...OF_ANY_TEXT, ...(isJson && OF_JSON) }))(
    "is the same as %s",
    async (_, wrap) => {
      const plain = await contentsOf(text);
      expect(plain.length).toBeGreaterThanOrEqual(8);
      expect(await contentsOf(wrap(text))).toEqual(plain);
    },
  );

  it("gives events or notices, and never throws, on any damage", async () => {
    const edits = fc.array(fc.tuple(fc.nat(2500), fc.constantFrom(...'{}[]",:\n\\0 ')), { maxLength: 5 });
    const property = fc.asyncProperty(edits, fc.boolean(), async (changes, isPretty) => {
      const bytes = Buffer.from(isPretty && isJson ? pretty(text) : text);
      for (const [at, character] of changes) bytes[at] = character.charCodeAt(0);
      expect((await read(bytes)).events).not.toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

const PING = { from: "client", to: "server", message: { jsonrpc: "2.0", id: 1, method: "ping" } };
const LINE = JSON.stringify(PING);

it("places each record of a pretty array, and each span of a pretty document, at its own line", async () => {
  expect((await read(JSON.stringify([PING, PING], null, 2))).messages.map(({ line }) => line)).toEqual([
    2, 11,
  ]);
  const text = pretty(bundled("spans-payment-skipped.jsonl"));
  const lines = text.split("\n");
  const { messages } = await read(text);
  expect(messages.map(({ line }) => lines[line + 1])).toEqual(
    messages.map((message) => expect.stringContaining(`"spanId": "${spanIdOf(message)}"`)),
  );
});

it("joins a line that Docker split", async () => {
  const long = JSON.stringify({ ...PING, padding: "x".repeat(40_000) });
  const parts = pieces(long, 16_384).map((log, at) => ({
    log: at === 2 ? `${log}\n` : log,
    stream: "stdout",
  }));
  parts.splice(1, 0, { log: "starting\n", stream: "stderr" });
  expect(await read(jsonLines(parts))).toMatchObject({ arrows: ["client>server ping"], errors: [] });
});

describe("nothing passes unread", () => {
  it.each([
    [
      "a record cut in the middle of the file",
      `${LINE.slice(0, -9)}\n${LINE}\n${LINE}\n`,
      "a:1",
      "not valid JSON",
    ],
    ["NaN in the last line", `${LINE}\n${LINE.replace(":1,", ":NaN,")}`, "a:2", "NaN"],
    ["a record with no sender", jsonLines([PING, { ...PING, from: undefined }]), "a:2", 'no "from"'],
    [
      "an array that stops",
      JSON.stringify([PING, PING], null, 2).slice(0, -30),
      "a:17",
      "ends in the middle",
    ],
    [
      "a pretty-printed record that breaks before it shows its kind",
      `{\n  "time": NaN,\n  "from": "client",\n  "to": "server",\n  "message": {\n    "id": 1\n  }\n}\n${LINE}\n`,
      "a:2",
      "NaN",
    ],
    [
      "the same in a list of spans",
      JSON.stringify(
        ["a1", "b2", "c3"].map((id) => ({
          traceId: "ab",
          id,
          timestamp: 5,
          localEndpoint: { serviceName: "s" },
        })),
        null,
        2,
      ).replace('"b2",', '"b2"'),
      "a:13",
      "not valid JSON",
    ],
    ["a broken host message", `${STAMP} [s] [info] Message from client: {"id":\n`, "a:1", "not valid JSON"],
    [
      "a broken body",
      `[Trace - 9:00:01 AM] Sending request 'a - (1)'.\nParams: {\n  "a":\n}\n`,
      "a:1",
      "not valid JSON",
    ],
    ["a misspelt key", '{"role":"A","op":"send","peer":"B","vaules":[1]}\n', "a:1", 'did you mean "values"'],
    ["what the tap lost", jsonLines([PING, { from: "server", lost: "too long" }]), "a:2", "too long"],
    ["gzip that stops", gzipSync(`${LINE}\n`).subarray(0, -9), expect.any(String), "gzip data is damaged"],
  ])("%s is an error", async (_, file, at, message) => {
    expect((await read(file)).errors).toMatchObject([{ at, message: expect.stringContaining(message) }]);
  });

  it("a file with nothing in it is an error beside a good one, unless it is empty", async () => {
    const { errors, warnings } = await read([`${LINE}\n`, "hello\n", ""]);
    expect([errors, warnings]).toMatchObject([[{ at: "b" }], [{ at: "c", message: "the file is empty" }]]);
  });

  it("other logging does not hide the records around it", async () => {
    const { arrows, errors, warnings } = await read(
      `{\n${LINE}\n[\n${LINE}\nconfig: {\n  port: 1\n}\n{"a":\n${LINE}\n${LINE}\n`,
    );
    expect([arrows.length, errors, warnings.length]).toEqual([4, [], 1]);
  });

  it("reads `value`, and tells long session ids apart", async () => {
    const line = (id: string) => `{"role":"A","op":"send","peer":"B","value":[1],"session":${id}}\n`;
    const { events } = await read(line("1234567890123456789") + line("1234567890123456790"));
    expect(events).toMatchObject(
      ["1234567890123456789", "1234567890123456790"].map((name) => ({ conversation: { name }, values: [1] })),
    );
  });
});

describe("limits", () => {
  const nested = (depth: number): string =>
    LINE.replace('"ping"', `"ping","params":${"[".repeat(depth)}${"]".repeat(depth)}`);

  it.each([
    ["depth", nested(1001), "nested deeper"],
    ["depth over many lines", "[\n".repeat(1001), "nested deeper"],
    ["size", `${LINE.slice(0, -1)},"a":"${"x".repeat(2 ** 24)}"}`, "longer than the limit of 16 MiB"],
    ["unpacked gzip", gzipSync(`${" ".repeat(2 ** 20)}\n`.repeat(70)), "500 times its size"],
  ])("refuses past the limit on %s", async (_, file, message) => {
    expect((await read(file)).errors[0].message).toContain(message);
  });

  it("takes what is within them, and an array on one line of any length", async () => {
    expect((await read(nested(990))).arrows).toHaveLength(1);
    const long = Array.from({ length: 18 }, () => ({ ...PING, padding: "x".repeat(2 ** 20) }));
    expect(await read(`${JSON.stringify(long)}\n${LINE}\n`)).toMatchObject({
      errors: [],
      messages: [...long.map(() => ({ line: 1 })), { line: 2 }],
    });
  });
});

it("reads the same without waiting", async () => {
  const text = bundled("spans-checkout.jsonl");
  const folder = folderWith({ "a.gz": gzipSync(text) });
  const labels = [...readTrafficNow([join(folder, "a.gz")])]
    .flat()
    .flatMap((event) => (event.kind === "message" ? event.label : []));
  expect(labels).toEqual((await read(text)).messages.map(({ label }) => label));
});

it("tells a pipe's kind, and loses none of it", async () => {
  async function* pipe() {
    for (let line = 0; line < 3; line++) yield Buffer.from(`${LINE}\n`);
  }
  const { kind, inputs } = await peekKind([fileInput("-", pipe())]);
  const kinds: string[] = [];
  for await (const events of readTraffic(inputs)) kinds.push(...events.map((event) => event.kind));
  expect([kind, ...kinds]).toEqual(["jsonrpc", "message", "message", "message", "end"]);
});

it("follows a file through a half-written line, until it is stopped", async () => {
  const path = join(folderWith({ a: `${LINE}\n${LINE.slice(0, 20)}` }), "a");
  const stop = new AbortController();
  const kinds: string[] = [];
  for await (const events of readTraffic([fileInput(path)], { follow: true, signal: stop.signal }))
    for (const { kind } of events) {
      if (kinds.push(kind) === 1) appendFileSync(path, `${LINE.slice(20)}\n`);
      else stop.abort();
    }
  expect(kinds).toEqual(["message", "message", "end"]);
});
