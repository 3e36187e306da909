// JSON-RPC, DAP and text: from a tap, a host's log and an editor's trace.
import { describe, expect, it } from "vitest";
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
