// Slow, dead and departed peers, and traces that cannot be written.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { MessageChannel } from "node:worker_threads";
import { describe, expect, onTestFinished, test } from "vitest";
import { WebSocketServer } from "ws";
import { ConnectionLost, connect, TraceFailed } from "../../src/connect/index.js";
import { loadText } from "../helpers/load.js";
import { folderWith } from "../helpers/runtime.js";

const STREAM = "global G = rec R. P -> Q : { data(string): R, done: end }";
const protocol = loadText(STREAM).main;

describe.each([
  ["ws", `createRequire(${JSON.stringify(resolve("package.json"))})("ws")`],
  ["Node's own WebSocket", "WebSocket"],
])("a sender on %s", (_, socketClass) => {
  /** Another process sends, says when a timer finds it held up, and exits as soon as `run` has settled. */
  async function sender(frames: number, size: number) {
    const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
    onTestFinished(() => server.close());
    await once(server, "listening");
    const folder = folderWith({
      "g.mpst": STREAM,
      "p.mjs": `import { createRequire } from "node:module";
        import { connect } from "${pathToFileURL(resolve(".bundle/index.js"))}";
        const transport = new (${socketClass})("ws://127.0.0.1:${(server.address() as AddressInfo).port}");
        let sent = 0, seen = -1;
        const timer = setInterval(() => {
          if (sent > 0 && sent === seen) { console.log("held at", sent); clearInterval(timer); }
          seen = sent;
        }, 100);
        await connect({ protocol: "g.mpst", role: "P", transport }).run(async (s) => {
          for (; sent < ${frames}; sent++) await s.select("Q", "data", "x".repeat(${size}));
          await s.select("Q", "done");
        }).then(() => console.log("flushed"), (error) => console.log(error.name));
        process.exit();`,
    });
    const flags = "WebSocket" in globalThis ? [] : ["--experimental-websocket"];
    const child = spawn(process.execPath, [...flags, "p.mjs"], { cwd: folder });
    onTestFinished(() => void child.kill());
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    const [socket] = await once(server, "connection");
    socket.pause();
    const peer = { socket, received: 0, closed: once(socket, "close") };
    socket.on("message", () => peer.received++);
    return { peer, said: async (): Promise<string> => (await lines.next()).value };
  }

  test("waits for a paused peer, keeps its timers, and loses nothing by exiting", async () => {
    const { peer, said } = await sender(1000, 100_000);
    expect(Number((await said()).split(" ")[2])).toBeLessThan(500);
    peer.socket.resume();
    expect(await said()).toBe("flushed");
    await peer.closed;
    expect(peer.received).toBe(1001);
  });

  test.each([
    ["a send waits", 1000, 100_000],
    ["the last frames are in the kernel", 3, 1],
  ])("is told of a peer that dies while %s", async (_, frames, size) => {
    const { peer, said } = await sender(frames, size);
    expect(await said()).toMatch(/^held/);
    peer.socket.terminate();
    expect(await said()).toBe("ConnectionLost");
  });
});

test.each(["own", "other"])("a port whose %s end closed before `connect` hangs no receive", async (end) => {
  const { port1, port2 } = new MessageChannel();
  const closed = once(port1, "close");
  (end === "own" ? port1 : port2).close();
  await closed;
  await expect(connect({ protocol, role: "Q", transport: port1 }).branch("P")).rejects.toThrow(
    ConnectionLost,
  );
});

test("what came before a port closed is still received, even if the port keeps no process alive", async () => {
  const { port1, port2 } = new MessageChannel();
  await connect({ protocol, role: "P", transport: port2 }).select("Q", "done");
  await once(port2, "close");
  port1.on("message", () => {}).unref();
  expect((await connect({ protocol, role: "Q", transport: port1 }).branch("P")).label).toBe("done");
});

describe("a trace that cannot be written", () => {
  function sessionWith(trace: string) {
    const sent: string[] = [];
    const transport = { send: (frame) => void sent.push(frame), receive: async () => undefined, close() {} };
    return { sent, session: connect({ protocol, role: "P", transport, trace }) };
  }

  test.runIf(existsSync("/dev/full"))("stops the session before anything goes unrecorded", async () => {
    const { sent, session } = sessionWith("/dev/full");
    const failure = await session.run((s) => s.select("Q", "done").catch(() => {})).catch((error) => error);
    expect(failure).toBeInstanceOf(TraceFailed);
    expect([failure.message, sent]).toEqual([
      expect.stringMatching(/the trace \/dev\/full cannot be written: no space left on device$/),
      [],
    ]);
  });

  test("is refused at once, by its name", () => {
    const path = join(folderWith({ file: "" }), "file", "p.jsonl");
    expect(() => sessionWith(path)).toThrow(`the trace ${path} cannot be written: `);
  });
});
