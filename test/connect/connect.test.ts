import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { MessageChannel } from "node:worker_threads";
import { describe, expect, it, onTestFinished } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { type ConnectOptions, connect } from "../../src/connect/connect.js";
import { ConnectionLost, ProtocolViolation } from "../../src/connect/errors.js";
import { messagePortTransport, webSocketTransport } from "../../src/connect/index.js";
import type { TraceRecord } from "../../src/connect/recorder.js";
import type { Session } from "../../src/protocol/session.js";
import { fileInput } from "../../src/traffic/reading/inputs.js";
import { loadText } from "../helpers/load.js";
import { check, folderWith, PING_PONG } from "../helpers/runtime.js";

const protocol = loadText(PING_PONG).main;

async function ping(s: Session): Promise<number> {
  await s.select("Q", "ping", 1);
  const { values } = await s.branch<{ pong: [number] }>("Q");
  await s.select("Q", "stop");
  return values[0];
}

async function pong(s: Session): Promise<void> {
  for (;;) {
    const message = await s.branch<{ ping: [number]; stop: [] }>("P");
    if (message.label === "stop") return;
    await s.select("P", "pong", message.values[0] + 1);
  }
}

/** A session for one role, and the other end of its port. */
function against(role: string, options: Partial<ConnectOptions> = {}) {
  const { port1, port2: peer } = new MessageChannel();
  onTestFinished(() => peer.close());
  return { session: connect({ protocol, role, transport: port1, ...options }), peer };
}

async function listening(options: { maxPayload?: number } = {}) {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0, ...options });
  onTestFinished(() => server.close());
  await once(server, "listening");
  const client = new WebSocket(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`);
  const accepted = once(server, "connection").then(([socket]) => webSocketTransport(socket));
  return { client, accepted };
}

describe("connect", () => {
  it("plays both roles over a port, and writes traces that pass", async () => {
    const folder = folderWith({ "p.mpst": PING_PONG, "p.jsonl": "from an earlier run" });
    const { port1, port2 } = new MessageChannel();
    const [p, q] = [join(folder, "p.jsonl"), join(folder, "new/q.jsonl")];
    const [result] = await Promise.all([
      ping(
        connect({
          protocol: join(folder, "p.mpst"),
          role: "P",
          transport: messagePortTransport(port1),
          trace: p,
        }),
      ),
      pong(connect({ protocol, role: "Q", transport: { P: port2 }, trace: q })),
    ]);
    expect(result).toBe(2);
    expect(await check(protocol, fileInput(p), fileInput(q))).toMatchObject({
      verdicts: [],
      records: 6,
      warnings: [],
    });
    expect(JSON.parse(readFileSync(p, "utf8").split("\n")[0] ?? "").at).toMatch(/connect\.test\.ts:\d+$/);
  });

  it.each(["ws", "browser"])("plays over a %s socket that is still connecting", async (style) => {
    const { client, accepted } = await listening();
    const browserLike = {
      get readyState() {
        return client.readyState;
      },
      send: client.send.bind(client),
      close: client.close.bind(client),
      addEventListener: client.addEventListener.bind(client),
    };
    const result = connect({ protocol, role: "P", transport: style === "ws" ? client : browserLike }).run(
      ping,
    );
    await connect({ protocol, role: "Q", transport: await accepted }).run(pong);
    expect(await result).toBe(2);
  });

  it("sorts the frames of a shared transport by sender", async () => {
    const three = loadText("global G = A -> C : <int>. B -> C : <int>. A -> B : <int>").main;
    const { session, peer } = against("C", { protocol: three });
    for (const [from, to, value] of [
      ["B", "C", 2],
      ["A", "B", 3],
      ["A", "C", 1],
    ])
      peer.postMessage({ from, to, values: [value] });
    expect([await session.receive("A"), await session.receive("B"), session.done]).toEqual([1, 2, true]);
  });

  it.each<[string, (s: Session) => Promise<unknown>, RegExp]>([
    [
      "label",
      (s) => s.select("Q", "pang", 1),
      /P sends pang\(1\) to Q, but .* send ping\(int\) or stop to Q/,
    ],
    ["value", (s) => s.select("Q", "ping", "1"), /ping\("1"\)/],
    ["peer", (s) => s.select("R", "stop"), /to R/],
    ["direction", (s) => s.branch("Q"), /P receives/],
    ["kind of value", (s) => s.select("Q", "ping", undefined), /JSON data/],
  ])("lets nothing leave on a wrong %s", async (_, call, message) => {
    const { session, peer } = against("P");
    const error = await call(session).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ProtocolViolation);
    expect(error).toMatchObject({
      message: expect.stringMatching(message),
      at: expect.stringContaining("connect.test.ts:"),
    });
    await session.select("Q", "stop");
    expect(JSON.parse((await once(peer, "message"))[0]).label).toBe("stop");
  });

  it.each([
    ['{"label": "ping", "values": [1.5]}', /Q receives ping\(1\.5\) from P/],
    ["\x1b[2J", /not JSON: \\u001b/],
    ["[1]", /not a message/],
    ['{"from": "R", "label": "stop"}', /claims to be from R/],
    [`"${"x".repeat(2 ** 20)}"`, /too large/],
  ])("hands on no bad frame, and traces it (%#)", async (frame, message) => {
    const trace = join(folderWith(), "q.jsonl");
    const { session, peer } = against("Q", { trace });
    peer.postMessage(frame);
    await expect(session.run(pong)).rejects.toMatchObject({
      name: "ProtocolViolation",
      message: expect.stringMatching(message),
    });
    expect((await check(protocol, fileInput(trace))).verdicts).toMatchObject([
      { status: "violation", at: `${trace}:1` },
    ]);
  });

  it("hands on what came before a peer left, then says that it left", async () => {
    const { session, peer } = against("Q");
    peer.postMessage('{"label": "ping", "values": [1]}');
    peer.close();
    expect(await session.branch("P")).toEqual({ label: "ping", values: [1] });
    await expect(session.select("P", "pong", 2).then(() => session.branch("P"))).rejects.toThrow(
      ConnectionLost,
    );
  });

  it("gives the socket's own reason for breaking", async () => {
    const { client, accepted } = await listening({ maxPayload: 10 });
    client.on("open", () => client.send("x".repeat(11)));
    await expect(connect({ protocol, role: "Q", transport: await accepted }).run(pong)).rejects.toThrow(
      /P disconnected while Q waited for P: Max payload/,
    );
  });

  it("refuses an early return, a call past the end and a call while a receive waits", async () => {
    await expect(against("P").session.run(() => {})).rejects.toThrow(/P returns, but/);
    const ended = against("P").session;
    await ended.select("Q", "stop");
    await expect(ended.select("Q", "stop")).rejects.toThrow(/do nothing more/);
    const { session } = against("Q");
    const waiting = session.branch("P");
    await expect(session.select("P", "pong", 1)).rejects.toThrow(/missing `await`/);
    session.close();
    await expect(waiting).rejects.toThrow(/session was closed/);
  });

  it("traces to a stream or a function", async () => {
    const stream = new PassThrough();
    const seen: TraceRecord[] = [];
    for (const trace of [stream, (record: TraceRecord) => seen.push(record)])
      await against("P", { trace, session: "s1" }).session.select("Q", "stop");
    const record = { role: "P", op: "send", peer: "Q", label: "stop", values: [], session: "s1" };
    expect([JSON.parse(stream.read()), ...seen]).toMatchObject([record, record]);
  });

  it("names a wrong role and a missing transport", () => {
    expect(() => against("p")).toThrow(/did you mean "P"/);
    expect(() => against("P", { transport: {} })).toThrow(/P talks to Q/);
  });
});
