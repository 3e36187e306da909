// The verdicts on traffic of real software. They are model-labelled from the specifications.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { fileInputs } from "../../../src/traffic/index.js";
import { bytesInput } from "../../helpers/runtime.js";
import { judge } from "./support.js";

const FOLDER = "test/traffic/recordings";
const input = (file: string) => fileInputs([`${FOLDER}/${file}`])[0];
const [, ...rows] = readFileSync(`${FOLDER}/expected.tsv`, "utf8")
  .trimEnd()
  .split("\n")
  .map((row) => row.split("\t"));

describe.each(rows)("%s", (file, protocol, line) => {
  it(`under ${protocol} is ${line === "ok" ? "ok" : `wrong at line ${line}`}, named or not`, async () => {
    const { verdicts } = await judge(protocol, input(file));
    const lines = line === "ok" ? [] : file === "dap-early-events.jsonl" ? [2, 3] : [line];
    expect(verdicts.map(({ at }) => at)).toEqual(lines.map((each) => `${FOLDER}/${file}:${each}`));
    for (const { rule } of verdicts) expect(rule).toMatch(/ must /);
    expect((await judge("", input(file))).verdicts).toEqual(verdicts);
  });
});

it("warns of progress after a cancellation, also in a host's log", async () => {
  expect((await judge("mcp", input("mcp-full.jsonl"))).found).toEqual(
    [36, 37, 38].map((line) => `${line} warning Progress`),
  );
  expect((await judge("", input("mcp-host.log"))).found).toEqual(
    Array(3).fill(expect.stringContaining("warning Progress")),
  );
  expect(await judge("", input("lsp-editor.log"))).toMatchObject({ found: [], chosen: ["lsp"] });
});

it.each([
  ["mcp", "mcp-full.jsonl"],
  ["lsp", "lsp.jsonl"],
  ["dap", "dap.jsonl"],
])("finds no violation of %s in any start or end of %s", async (protocol, file) => {
  const records = readFileSync(`${FOLDER}/${file}`, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  // A recording that holds the request with id 1 cannot be told from one that skips initialize.
  const first = records.findLastIndex(
    ({ from, message }) =>
      from === "client" && (message.method ?? message.command) && (message.id ?? message.seq) === 1,
  );
  const cuts = records.flatMap((_, at) => [
    records.slice(0, at + 1),
    ...(at > first ? [records.slice(at)] : []),
  ]);
  for (const cut of cuts)
    expect((await judge(protocol, cut)).verdicts.filter(({ status }) => status !== "incomplete")).toEqual([]);
});

it("checks sessions that were run together one by one, each against its own protocol", async () => {
  const files = ["lsp.jsonl", "lsp.jsonl", "mcp-simple.jsonl", "mcp-simple.jsonl", "mcp-two-responses.jsonl"];
  const bytes = (names: string[]) =>
    bytesInput("t", Buffer.concat(names.map((file) => readFileSync(`${FOLDER}/${file}`))));
  expect(await judge("", bytes(files))).toMatchObject({
    sessions: 5,
    verdicts: [{ at: "t:101" }],
    chosen: ["lsp", "mcp-2025-11-25"],
  });
  expect(await judge("dap", bytes(["dap.jsonl", "dap.jsonl"]))).toMatchObject({ sessions: 2, found: [] });
});

describe("spans", () => {
  const SHOP = `
    slice Checkout per handler =
      client -> gateway : "POST /checkout".
      par { gateway -> orders : "GET /stock". orders -> gateway : 200, gateway -> payments : "GET /limit". payments -> gateway : 200 }.
      gateway -> orders : "POST /orders". orders -> gateway : any. gateway -> client : any
    slice Order per handler =
      gateway -> orders : "POST /orders".
      rec Try. orders -> payments : "POST /charge". payments -> orders : {
        200: orders -> gateway : 201, 402: orders -> gateway : 402, any: choice { Try, orders -> gateway : 502 } }
    // A caller that times out sees an error, which this handler never sends.
    slice Charge per handler = orders -> payments : "POST /charge". payments -> orders : { 200, 402, 503 }`;

  it.each([
    ["otlp-six.jsonl", 0, 0],
    ["otlp-healthy-80.jsonl.gz", 0, 0],
    ["otlp-span-lost.jsonl", 0, 1],
    ["otlp-payment-skipped.jsonl", 1, 0],
  ])("%s has %i failed and %i unknown", async (file, failed, unknown) => {
    expect((await judge(SHOP, input(file))).tally).toEqual({
      failed,
      unknown,
      incomplete: 0,
      undecided: 0,
      unchecked: 0,
    });
  });
});
