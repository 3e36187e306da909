import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect, createServer as createTcpServer } from "node:net";
import { join } from "node:path";
import { buffer, json, text } from "node:stream/consumers";
import { brotliCompressSync, createGzip, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { framed } from "../../../src/traffic/framing.js";
import { call, recording, result, served } from "./support.js";

async function tapped(scheme: string, server) {
  const file = recording();
  const address = await served(server);
  const tap = await file.listening("--listen", "0", "--to", `${scheme}://${address}`);
  return { file, tap, address, url: tap.url };
}

async function sent(url: URL, options: object, body?: object) {
  const [response] = await once(
    request(url, { method: "POST", ...options }).end(JSON.stringify(body)),
    "response",
  );
  return response;
}

const answering = (packed = (bytes) => bytes, headers = {}) =>
  createServer(async (request, response) => {
    const { id } = await json(request);
    response.writeHead(200, headers).end(packed(JSON.stringify(result(id))));
  });

const passes = (messages: number) => ({
  status: 0,
  stdout: expect.stringContaining(`${messages} messages: 1 ok`),
});

describe("HTTP", () => {
  it("passes on the method, path, headers, status and bodies, and records them without secrets", async () => {
    const { file, url, address } = await tapped(
      "http",
      createServer(async (request, response) => {
        const { method, url, headers } = request;
        response.writeHead(418, "Tea", {
          "content-type": "application/json",
          "set-cookie": ["a=SECRET", "b=2"],
        });
        response.end(
          JSON.stringify({
            method,
            path: url.split("?")[0],
            headers,
            body: await json(request),
            access_token: "SECRET",
          }),
        );
      }),
    );
    const headers = { authorization: "Bearer SECRET", "content-type": "application/json" };
    const response = await sent(
      new URL("/orders/17?key=SECRET", url),
      { method: "PUT", headers },
      { tea: 1 },
    );
    expect([response.statusCode, response.statusMessage, response.headers["set-cookie"]]).toEqual([
      418,
      "Tea",
      ["a=SECRET", "b=2"],
    ]);
    expect(await json(response)).toMatchObject({
      method: "PUT",
      path: "/orders/17",
      headers: { ...headers, host: address },
      body: { tea: 1 },
    });
    expect(file.lines().slice(0, 2)).toMatchObject([
      { http: "PUT /orders/{id}", message: { tea: 1 } },
      { http: "418" },
    ]);
    expect(file.text()).not.toContain("SECRET");
    writeFileSync(
      join(file.folder, "own.mpst"),
      'slice Put per connection = client -> server : any "PUT *". server -> client : { 200: end, any: wrong }',
    );
    expect(await file.run("trace own.mpst run.jsonl --check")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("run.jsonl:2:"),
    });
    expect((await file.run("trace mcp run.jsonl --check")).status).toBe(1);
  });

  it("leaves a foreign Host for the server to refuse", async () => {
    const { url } = await tapped(
      "http",
      createServer(({ headers }, response) => response.end(headers.host)),
    );
    expect(await text(await sent(url, { headers: { host: "rebound.test" } }))).toBe("rebound.test");
  });

  it.each([
    ["gzip", gzipSync],
    ["br", brotliCompressSync],
  ])("passes on %s as it is, and records what it holds", async (encoding, packed) => {
    const { file, url } = await tapped("http", answering(packed, { "content-encoding": encoding }));
    expect(await buffer(await sent(url, {}, call(1)))).toEqual(packed(JSON.stringify(result(1))));
    expect(await file.check()).toMatchObject(passes(2));
  });

  it.each([false, true])(
    "passes on each event as it comes, and its reader's going; packed: %s",
    async (isPacked) => {
      let closed: Promise<unknown>;
      const server = createServer((_request, response) => {
        closed = once(response, "close");
        response.writeHead(200, {
          "content-type": "text/event-stream",
          ...(isPacked && { "content-encoding": "gzip" }),
        });
        const stream = isPacked ? createGzip({ flush: 2 }) : response;
        if (isPacked) stream.pipe(response);
        stream.write(': hello\r\n\r\ndata: {"jsonrpc":"2.0",\r\ndata: "id":1,"result":{}}\r\n\r\n');
      });
      const { file, url } = await tapped("http", server);
      const reader = (await fetch(url, { method: "POST", body: JSON.stringify(call(1)) })).body.getReader();
      await reader.read();
      expect(file.lines().map(({ message }) => message)).toEqual([call(1), result(1)]);
      await reader.cancel();
      await closed;
    },
  );

  it("leaves out the events that a resumed stream repeats, but not an answer that is sent twice", async () => {
    const event = (id: string) => `id: ${id}\ndata: ${JSON.stringify(result(1))}\n\n`;
    const { file, url } = await tapped(
      "http",
      createServer(({ method }, response) =>
        response
          .writeHead(200, { "content-type": "text/event-stream" })
          .end(event("a") + (method === "GET" ? event("b") : "")),
      ),
    );
    const headers = { "mcp-session-id": "s" };
    await text(await sent(url, { headers }, call(1)));
    await text(await sent(url, { method: "GET", headers: { ...headers, "last-event-id": "0" } }));
    expect(file.lines()).toHaveLength(3);
    expect(await file.check()).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("run.jsonl:3: violation"),
    });
  });

  it("declines an offer of HTTP/2, and records the call", async () => {
    const { file, url } = await tapped("http", answering());
    expect(
      await json(await sent(url, { headers: { connection: "Upgrade", upgrade: "h2c" } }, call(1))),
    ).toEqual(result(1));
    expect(await file.check()).toMatchObject(passes(2));
  });

  it("passes on a refusal that comes before the whole of a long request", async () => {
    const { url } = await tapped(
      "http",
      createServer((_request, response) => response.writeHead(413).end()),
    );
    for (let round = 0; round < 3; round++)
      expect((await fetch(url, { method: "POST", body: Buffer.alloc(5e6) })).status).toBe(413);
  });

  it("breaks off a response that the server breaks off", async () => {
    const { url } = await tapped(
      "http",
      createServer((_request, response) => response.write("half", () => response.destroy())),
    );
    await expect(text(await sent(url, {}))).rejects.toThrow("aborted");
  });

  it("answers 502 while the server hangs up, goes on, and ends well at Ctrl-C", async () => {
    const server = answering().once("connection", (socket) => socket.destroy());
    const { file, url, tap, address } = await tapped("http", server);
    expect((await sent(url, {}, call(1))).statusCode).toBe(502);
    expect(await json(await sent(url, {}, call(1)))).toEqual(result(1));
    tap.child.kill("SIGINT");
    expect([await tap.ended, tap.stderr]).toEqual([
      0,
      expect.stringContaining(`warning: cannot reach ${address}`),
    ]);
    expect(await file.check()).toMatchObject(passes(2));
  });
});

it("records a WebSocket's messages, and passes on its subprotocol and its close", async () => {
  const server = createServer();
  new WebSocketServer({ server, perMessageDeflate: true }).on("connection", (socket) =>
    socket.on("message", (data) => {
      const { id } = JSON.parse(String(data));
      socket.send(JSON.stringify(result(id)));
      if (id === 2) socket.close(4001, "enough");
    }),
  );
  const { file, url } = await tapped("ws", server);
  const client = new WebSocket(url, "rpc", { headers: { cookie: "a=SECRET" } });
  await once(client, "open");
  const long = JSON.stringify({ ...call(1), params: ["x".repeat(200_000)] });
  client.send(long.slice(0, 9), { fin: false });
  client.send(long.slice(9));
  client.send(Buffer.from(JSON.stringify(call(2))));
  expect([client.protocol, ...(await once(client, "close")).map(String)]).toEqual(["rpc", "4001", "enough"]);
  expect(await file.check()).toMatchObject(passes(4));
  expect(file.text()).not.toContain("SECRET");
});

describe("TCP", () => {
  it("keeps a half-closed connection open, tells its framing, and leaves out a probe", async () => {
    const reply = framed(JSON.stringify(result(1)), "content-length");
    const server = createTcpServer({ allowHalfOpen: true }, (socket) =>
      socket.resume().on("end", () => socket.end(socket.bytesRead ? reply : "")),
    );
    const { file, url } = await tapped("tcp", server);
    const dialled = () => connect(Number(url.port), url.hostname);
    await text(dialled().end());
    expect(await text(dialled().end(framed(JSON.stringify(call(1)), "content-length")))).toBe(reply);
    expect(await file.check()).toMatchObject(passes(2));
  });

  it("listens on loopback, and says so if its port is taken", async () => {
    const { file, url, address } = await tapped("tcp", createTcpServer());
    expect(url.hostname).toBe("127.0.0.1");
    expect(await file.run(`tap --out other.jsonl --listen ${url.port} --to tcp://${address}`)).toMatchObject({
      status: 2,
      stderr: `rmp-tui: cannot listen on ${url.host}: address already in use\n`,
    });
  });
});
