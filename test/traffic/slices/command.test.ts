import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { SaxesParser } from "saxes";
import { describe, expect, it } from "vitest";
import { jsonOf, PROGRAM, rmpTui } from "../../cli/support.js";
import { folderWith } from "../../helpers/runtime.js";
import { client, mcpStart, server } from "./support.js";

const text = (records: object[]): string => records.map((record) => `${JSON.stringify(record)}\n`).join("");
const ASKED = [...mcpStart(), client.asks(1, "tools/<list>\x1b[2J")];
const TWICE = text([...ASKED, server.answers(1), server.answers(1)]);

describe("trace with slices", () => {
  it("picks the built-in protocol, quotes the rule, and names both lines", async () => {
    const { status, stdout } = await rmpTui(folderWith({ "t.jsonl": TWICE }), "trace t.jsonl --json");
    expect(status).toBe(1);
    expect(jsonOf(stdout)).toMatchObject([
      {
        status: "violation",
        at: "t.jsonl:6",
        earlier: "t.jsonl:5",
        role: "server",
        rule: "A request must get only one response.",
      },
      { ok: false, sessions: 1, records: 6, passed: 0, failed: 1, protocols: ["mcp-2025-11-25"] },
    ]);
  });

  it("fails an unanswered call only with --complete, and writes a report that is XML", async () => {
    const cwd = folderWith({ "t.jsonl": text(ASKED), mcp: "\0a program of that name" });
    expect((await rmpTui(cwd, "trace mcp t.jsonl --check")).status).toBe(0);
    expect((await rmpTui(cwd, "trace mcp t.jsonl --complete --junit r.xml")).status).toBe(1);
    const tags: { name: string; attributes: object }[] = [];
    const parser = new SaxesParser();
    parser.on("opentag", (tag) => tags.push(tag));
    parser.write(readFileSync(join(cwd, "r.xml"), "utf8")).close();
    expect(tags).toMatchObject([
      { name: "testsuites" },
      { name: "testsuite", attributes: { tests: "1", failures: "1" } },
      { name: "testcase" },
      {
        name: "failure",
        attributes: { message: expect.stringMatching(/^t.jsonl:4: incomplete: .*tools\/<list>/) },
      },
    ]);
  });

  it("never passes what it could not read or did not watch", async () => {
    const cwd = folderWith({
      "t.jsonl": text(mcpStart()),
      "cut.jsonl": `${text(mcpStart())}{"from":"client","to":"server","message":{"jsonrpc\n${text([client.tells("a")])}`,
      "other.mpst": "slice S = client -> server : misspelt",
      "both.mpst": 'import "mcp"\nslice S = client -> server : misspelt',
    });
    const spans = resolve("test/traffic/recordings/otlp-six.jsonl");
    const lines = ["mcp cut.jsonl", "other.mpst t.jsonl", spans, "both.mpst t.jsonl"];
    expect(await Promise.all(lines.map((line) => rmpTui(cwd, `trace ${line} --check`)))).toMatchObject([
      { status: 1, stdout: "", stderr: expect.stringContaining("cut.jsonl:4: error") },
      { status: 1, stdout: "", stderr: expect.stringContaining("no slice of other.mpst watches any") },
      { status: 2, stderr: expect.stringContaining("no built-in protocol applies to spans") },
      { status: 0, stdout: expect.stringContaining("no message reached S") },
    ]);
  });

  it("takes an edited copy of a built-in file in its place, with the rest still built in", async () => {
    const copy = (name: string) => readFileSync(`fixtures/protocols/${name}`, "utf8");
    const cwd = folderWith({
      "t.jsonl": TWICE,
      "jsonrpc.mpst": copy("jsonrpc.mpst").replace(
        'must "A request must get only',
        'should "A request must get only',
      ),
    });
    const results = await Promise.all(
      ["jsonrpc.mpst", "jsonrpc", "mcp.mpst"].map((name) => rmpTui(cwd, `trace ${name} t.jsonl --check`)),
    );
    expect(results.map(({ status }) => status)).toEqual([0, 1, 1]);
  });

  it("follows a file, and gives its total at Ctrl-C", async () => {
    const cwd = folderWith({ "t.jsonl": text([...ASKED, server.answers(9)]) });
    const child = spawn(process.execPath, [PROGRAM, ..."trace mcp t.jsonl --json --follow".split(" ")], {
      cwd,
    });
    let output = "";
    child.stdout.on("data", (chunk) => {
      output += chunk;
    });
    const told = (words: string) => expect.poll(() => output, { timeout: 30_000 }).toContain(words);
    await told("t.jsonl:5");
    appendFileSync(join(cwd, "t.jsonl"), text([server.answers(1), server.answers(1)]));
    await told("t.jsonl:7");
    child.kill("SIGINT");
    expect(await once(child, "close")).toEqual([1, null]);
    expect(jsonOf(output).at(-1)).toMatchObject({ ok: false, records: 7 });
  });
});

describe("trace with a plain global type", () => {
  it("lays it over a tap's recording, and says whom it took for whom", async () => {
    const cwd = folderWith({
      "p.mpst": "global G = rec X. C -> S : { add({ params: { n: int } }): S -> C : result. X, bye: end }",
      "good.jsonl": text([client.asks(1, "add", { n: 1 }), server.answers(1), client.tells("bye")]),
      "bad.jsonl": text([
        client.asks(1, "add", { n: 1 }),
        server.answers(1),
        client.asks(2, "add", { n: "2" }),
      ]),
    });
    expect(await rmpTui(cwd, "trace p.mpst good.jsonl --check --complete")).toMatchObject({
      status: 0,
      stdout: "1 session, 3 messages: 1 ok (inferred: client as C, server as S)\n",
    });
    const { status, stdout } = await rmpTui(cwd, "trace p.mpst bad.jsonl --json");
    expect([status, jsonOf(stdout)[0].at]).toEqual([1, "bad.jsonl:3"]);
  });

  it("names a role that logged nothing", async () => {
    const cwd = folderWith({ "t.jsonl": text([{ role: "P", op: "send", peer: "Q", label: "stop" }]) });
    expect((await rmpTui(cwd, "trace ping-pong.mpst t.jsonl --check")).stdout).toBe(
      "1 session, 1 record: 1 ok (inferred: Q)\n",
    );
  });
});

it("check warns of a branch that is never taken, and project shows the slices as written", async () => {
  const source = "slice S = A -> B : { any: end, stop: wrong }";
  const cwd = folderWith({ "p.mpst": source });
  expect(await rmpTui(cwd, "check p.mpst")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/S: well formed[\s\S]*not covered: slices are not projected/),
    stderr: expect.stringContaining("[dead-branch]"),
  });
  expect(jsonOf((await rmpTui(cwd, "project p.mpst --json")).stdout)).toEqual([
    { slice: "S", file: "p.mpst", text: source },
  ]);
});
