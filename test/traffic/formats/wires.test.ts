// JSON-RPC, DAP and text: from a tap, a host's log and an editor's trace.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bytesInput } from "../../helpers/runtime.js";
import { judge } from "../slices/support.js";
import { bundled, jsonLines, read } from "./support.js";

const client = (message: unknown, more = {}) => ({ from: "client", to: "server", message, ...more });
const server = (message: unknown, more = {}) => ({ from: "server", to: "client", message, ...more });
const rpc = (fields: object) => ({ jsonrpc: "2.0", ...fields });

describe("the tap's format", () => {
  it("names JSON-RPC messages, also in a batch", async () => {
    const batch = [rpc({ id: 1, method: "a" }), rpc({ method: "b" })];
    const answers = [rpc({ id: 1, result: null }), rpc({ id: "1", error: {} }), rpc({ id: 2 })];
    const { messages } = await read(jsonLines([client(batch), ...answers.map((answer) => server(answer))]));
    expect(messages.map(({ label, part, call, line }) => [label, part, call, line])).toEqual([
      ["a", "request", 1, 1],
      ["b", "notification", undefined, 1],
      ["result", "reply", 1, 2],
      ["error", "reply", "1", 3],
      ["invalid", "reply", 2, 4],
    ]);
  });

  it("names DAP messages", async () => {
    const { arrows, messages } = await read(
      jsonLines([
        client({ seq: 7, type: "request", command: "launch" }),
        server({ seq: 1, type: "event", event: "initialized" }),
        server({ seq: 2, type: "response", request_seq: 7, success: false }),
      ]),
    );
    expect(arrows).toEqual(["client>server launch", "server>client initialized", "server>client error"]);
    expect([messages[0].conversation.kind, messages[2].call]).toEqual(["dap", messages[0].call]);
  });

  it("takes text for stray output among RPC, even before it, and for messages elsewhere", async () => {
    const banner = server(undefined, { text: "220 ready" });
    const { events } = await read(jsonLines([banner, client(rpc({ method: "a" })), server({ level: 30 })]));
    expect(events.map(({ kind }) => kind)).toEqual(["stray", "message", "stray", "end"]);
    const { arrows } = await read(
      jsonLines([banner, client(undefined, { text: "EHLO x" }), server({ type: "hi" })]),
    );
    expect(arrows).toEqual(["server>client 220", "client>server EHLO", "server>client hi"]);
  });

  it("picks no built-in protocol for a connection of text beside one of RPC", async () => {
    const lines = [
      client(rpc({ method: "a" }), { connection: 1 }),
      client({ type: "hi" }, { connection: 2 }),
    ];
    expect((await judge("", lines)).tally).toMatchObject({ failed: 0, unchecked: 1 });
    expect((await judge("jsonrpc", lines)).tally).toMatchObject({ failed: 1, unchecked: 0 });
  });

  it("keeps connections apart, and starts another after an exit or two closes", async () => {
    const call = (connection?: number) => client(rpc({ method: "a" }), { connection });
    const close = (from: string) => ({ from, connection: 1, close: true });
    const { messages } = await read(
      jsonLines([
        call(1),
        call(2),
        close("client"),
        call(1),
        close("server"),
        call(1),
        call(),
        { from: "server", exit: 1 },
        call(),
      ]),
    );
    expect(messages.map(({ conversation }) => conversation.name)).toEqual(["1", "2", "1", "1#2", null, "#2"]);
  });
});

const found = async (protocol: string, text: string) =>
  (await judge(protocol, bytesInput("t", Buffer.from(text)))).found;

describe("a host's log", () => {
  const entry = (name: string, said: string) =>
    `2026-01-01T00:00:00.000Z [info] [${name}] ${said} { metadata: undefined }\n`;
  const hello = 'Message from client: {"method":"initialize","jsonrpc":"2.0","id":0}';

  it("holds what the tap saw", async () => {
    const [logged, tapped] = [await read(bundled("mcp-host.log")), await read(bundled("mcp-session.jsonl"))];
    expect(logged.messages.map(({ payload }) => payload)).toEqual(
      tapped.messages.map(({ payload }) => payload),
    );
    expect(logged.messages[0]).toMatchObject({ line: 3, time: Date.parse("2026-12-01T09:00:01Z") });
  });

  it("has a conversation for each run of each server", async () => {
    const lines = [
      entry("a", hello),
      entry("b", hello),
      entry("a", "Server transport closed"),
      entry("a", hello),
      entry("b", "Initializing server..."),
      entry("b", hello),
    ];
    expect((await read(lines.join(""))).messages.map(({ conversation }) => conversation.name)).toEqual([
      "a",
      "b",
      "a#2",
      "b#2",
    ]);
  });

  const said = (from: string, message: object | string) =>
    entry(
      "a",
      `Message from ${from}: ${typeof message === "string" ? message : JSON.stringify(rpc(message))}`,
    );
  const START = [
    entry("a", "Initializing server..."),
    entry("a", hello),
    said("server", { id: 0, result: {} }),
    said("client", { method: "notifications/initialized" }),
  ];
  const RUN = [
    ...START,
    said("client", { id: 1, method: "tools/list" }),
    said("server", { id: 1, result: {} }),
  ];

  it("tells apart two runs of a server that overlap, however they do", async () => {
    const orders = fc.shuffledSubarray([...RUN.map(() => 0), ...RUN.map(() => 1)], {
      minLength: 2 * RUN.length,
    });
    for (const turns of fc.sample(orders, { seed: 1, numRuns: 60 })) {
      const next = [0, 0];
      const text = turns.map((turn) => RUN[next[turn]++]).join("");
      const { sessions, found } = await judge("mcp", bytesInput("t", Buffer.from(text)));
      expect([sessions, found], text).toEqual([2, []]);
    }
  });

  it("reads summaries of messages, and still finds a second response", async () => {
    const lines = [
      said("client", 'method="initialize" id=0 params'),
      said("server", "id=0 result"),
      said("client", 'method="notifications/initialized"'),
      said("server", 'method="roots/list" id=0'),
      said("client", "id=0 error(code=-32601)"),
      said("client", 'method="tools/call" id=1 params'),
      said("server", 'method="notifications/progress" params'),
      said("server", "id=1 result(2 blocks)"),
    ];
    expect(await found("mcp", lines.join(""))).toEqual(["1 warning"]);
    expect(await found("mcp", lines.slice(5).join(""))).toEqual(["1 warning", "1 warning"]);
    expect(await found("mcp", lines.join("") + lines.at(-1))).toEqual(["9 violation Call", "1 warning"]);
  });

  it("raises no alarm at what a shortened message has lost", async () => {
    const lines = [
      said(
        "client",
        '{"method":"tools/call","params":{"a":["[9 chars truncated]1],"_meta":{"progressToken":1}},"id":1}',
      ),
      said("server", { method: "notifications/progress", params: { progressToken: 1, progress: 1 } }),
      said("server", '{"id":1,"error":{"code":-1,"message":"a[9 chars truncated]1]}}'),
    ];
    expect(await found("mcp", [...START, ...lines].join(""))).toEqual(["5 warning"]);
  });

  it("reads a message that was pasted with no-break spaces, and refuses one of an unknown form", async () => {
    const pasted = RUN.join("").replaceAll(" ", "\u00a0 ");
    expect((await read(pasted)).arrows).toEqual((await read(RUN.join(""))).arrows);
    await expect(found("mcp", RUN.join("") + said("server", "<hidden>"))).rejects.toThrow(
      "t:7: the message is neither",
    );
  });

  it("passes over the host's dumps of many lines", async () => {
    const dumps =
      entry("a", "Using MCP server command").replace(
        "undefined }",
        "{\n    args: [\n      [length]: 0\n    ]\n  }\n} %o",
      ) +
      '2026-01-01T00:00:00.000Z [a] [error] [\n  {\n    "code": "invalid_union"\n  }\n] { metadata: undefined }\n';
    const { sessions, records, verdicts } = await judge("mcp", bytesInput("t", Buffer.from(RUN.join(dumps))));
    expect([sessions, records, verdicts]).toEqual([1, 5, []]);
  });

  it("keeps the id of a shortened message, and reads the host's complaint as stray output", async () => {
    const shortened =
      'Message from server: {"jsonrpc":"2.0","id":0,"result":{"a":[{[900 chars truncated]"b"}}';
    const { events } = await read(
      entry("a", hello) + entry("a", `Unexpected token 'H', "Hi" is not valid JSON`) + entry("a", shortened),
    );
    expect(events).toMatchObject([
      { label: "initialize" },
      { kind: "stray" },
      { kind: "skipped" },
      { label: "result", call: 0 },
      { kind: "end" },
    ]);
  });
});

describe("an editor's trace", () => {
  it("holds what the tap saw", async () => {
    const [traced, tapped] = [
      await read(bundled("lsp-editor.log")),
      await read(bundled("lsp-session.jsonl")),
    ];
    expect(traced.messages.map(({ payload }) => payload)).toEqual(
      tapped.messages.map(({ payload }) => payload),
    );
  });

  it("is read without bodies, with a warning, and over a restart", async () => {
    const start = "2026-01-01 10:00:00.123 [trace] Sending request 'initialize - (0)'.\n";
    const { messages, warnings } = await read(
      `${start}[Trace - 10:00:01] Received response 9 without active response promise.\n${start}`,
    );
    expect(messages.map(({ label, call, conversation }) => [label, call, conversation.name])).toEqual([
      ["initialize", 0, null],
      ["result", 9, null],
      ["initialize", 0, "#2"],
    ]);
    expect(warnings).toMatchObject([{ message: expect.stringContaining("verbose") }]);
  });

  it("keeps an error of many lines, and raises no alarm at one that it does not spell out", async () => {
    const text = `[Trace - 1] Sending request 'a - (1)'.
Params: {}
[Trace - 1] Received response 'a - (1)' in 1ms. Request failed: Server Error
    at f (x.js:1) (-32603).
[Trace - 1] Received request 'b - (0)'.
[Trace - 1] Sending response 'b - (0)'. Processing request took 1ms
`;
    expect((await read(text)).messages[1].payload.error).toEqual({
      code: -32603,
      message: "Server Error\n    at f (x.js:1)",
    });
    expect(await found("jsonrpc", text)).toEqual([]);
  });

  it("is read in its JSON form", async () => {
    const record = {
      isLSPMessage: true,
      type: "receive-notification",
      message: rpc({ method: "a" }),
      timestamp: 1798050000000,
    };
    expect((await read(`[LSP   - 9:00:01 AM] ${JSON.stringify(record)}\n`)).arrows).toEqual([
      "server>client a",
    ]);
  });
});
