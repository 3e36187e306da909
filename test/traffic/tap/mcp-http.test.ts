import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { InMemoryEventStore } from "@modelcontextprotocol/sdk/examples/shared/inMemoryEventStore.js";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { SSEServerTransport } from "@modelcontextprotocol/sdk/server/sse.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { createServer as everything } from "@modelcontextprotocol/server-everything/dist/server/index.js";
import { expect, it, onTestFinished, vi } from "vitest";
import { mcpClient } from "../../helpers/real-software.js";
import { recording, served } from "./support.js";
import { useMcp } from "./workouts.js";

type Handler = (request: IncomingMessage, response: ServerResponse) => unknown;

// The reference server logs an error when a task of its is cancelled.
vi.spyOn(console, "error").mockImplementation(() => {});

function referenceServer(): McpServer {
  const { server, cleanup } = everything();
  onTestFinished(() => cleanup());
  return server;
}

function smallServer(): McpServer {
  const server = new McpServer({ name: "small", version: "1.0.0" });
  server.registerTool("hang-up", {}, ({ closeSSEStream }) => {
    closeSSEStream();
    return { content: [{ type: "text", text: "later" }] };
  });
  return server;
}

function withSessions(make: () => McpServer, options = {}): Handler {
  const sessions = new Map();
  return async (request, response) => {
    let transport = sessions.get(request.headers["mcp-session-id"]);
    if (!transport) {
      transport = new StreamableHTTPServerTransport({
        sessionIdGenerator: randomUUID,
        onsessioninitialized: (id) => void sessions.set(id, transport),
        ...options,
      });
      await make().connect(transport);
    }
    await transport.handleRequest(request, response);
  };
}

async function tapped(handler: Handler) {
  const file = recording();
  const { url } = await file.listening(
    "--listen",
    "0",
    "--to",
    `http://${await served(createServer(handler))}/mcp`,
  );
  return { file, url };
}

const passes = (sessions: number) => ({ status: 0, stdout: expect.stringContaining(`${sessions} ok`) });

it("tells two clients of Streamable HTTP apart, and keeps none of their secrets", async () => {
  const seen = new Set();
  const handler = withSessions(referenceServer);
  const { file, url } = await tapped((request, response) => {
    seen.add(`${request.headers.authorization} ${request.headers.cookie}`);
    handler(request, response.setHeader("set-cookie", "a=SECRET"));
  });
  const requestInit = { headers: { Authorization: "Bearer SECRET", Cookie: "a=SECRET" } };
  const use = async () => {
    const transport = new StreamableHTTPClientTransport(url, { requestInit });
    await useMcp(await mcpClient(transport));
    await transport.terminateSession();
  };
  await Promise.all([use(), use()]);
  expect([...seen]).toEqual(["Bearer SECRET a=SECRET"]);
  expect(file.text()).not.toContain("SECRET");
  expect(await file.run("trace run.jsonl --check")).toMatchObject(passes(2));
  expect(file.lines().filter(({ message }) => message?.method === "sampling/createMessage")).toHaveLength(2);
});

it("follows the older transport of one event stream", async () => {
  let transport: SSEServerTransport;
  const { file, url } = await tapped((request, response) => {
    if (request.method === "POST") return transport.handlePostMessage(request, response);
    transport = new SSEServerTransport("/messages", response);
    return referenceServer().connect(transport);
  });
  await useMcp(await mcpClient(new SSEClientTransport(url)));
  expect(await file.run("trace run.jsonl --check")).toMatchObject(passes(1));
  expect(new Set(file.lines().map(({ connection }) => connection))).toEqual(new Set([1]));
});

it.each([true, false])(
  "tells clients apart with no session ids; JSON responses: %s",
  async (enableJsonResponse) => {
    const { file, url } = await tapped(async (request, response) => {
      const transport = new StreamableHTTPServerTransport({
        sessionIdGenerator: undefined,
        enableJsonResponse,
      });
      await smallServer().connect(transport);
      await transport.handleRequest(request, response);
    });
    const use = async () => {
      const client = await mcpClient(new StreamableHTTPClientTransport(url));
      for (let round = 0; round < 5; round++)
        await Promise.all([client.ping(), client.listTools(), client.ping()]);
    };
    await Promise.all([use(), use(), use()]);
    await use();
    expect(await file.check()).toMatchObject({ ...passes(4), stderr: "" });
  },
);

it("records an answer that comes on a resumed stream", async () => {
  const { file, url } = await tapped(
    withSessions(smallServer, { eventStore: new InMemoryEventStore(), retryInterval: 1 }),
  );
  const client = await mcpClient(new StreamableHTTPClientTransport(url));
  const answer = await client.callTool({ name: "hang-up" });
  expect(answer.content).toMatchObject([{ text: "later" }]);
  expect(await file.check()).toMatchObject(passes(1));
});

it("records a message once though it is redirected, or sent again after a sign-in", async () => {
  const handler = withSessions(smallServer);
  const { file, url } = await tapped((request, response) => {
    if (request.url === "/health") response.end("fine");
    else if (request.url === "/mcp")
      response.writeHead(307, { location: `http://${request.headers.host}/mcp/` }).end();
    else if (!request.headers.authorization) response.writeHead(401).end("Who are you?");
    else handler(request, response);
  });
  await fetch(new URL("/health", url));
  const signingIn = async (to, init) => {
    await fetch(to, init);
    return fetch(to, { ...init, headers: [...new Headers(init.headers), ["authorization", "Bearer x"]] });
  };
  await (await mcpClient(new StreamableHTTPClientTransport(url, { fetch: signingIn }))).listTools();
  const { status, stdout, stderr } = await file.check();
  expect([status, stdout]).toEqual([0, expect.stringMatching(/7 messages: 1 ok, 1 unchecked/)]);
  expect(stderr).toContain("server turns a message away with the HTTP status 401");
});

it.each([
  ["client", 0, "1 ok"],
  ["server", 1, "incomplete"],
])("tells who broke off a call's stream: the %s", async (side, status, verdict) => {
  let stream: ServerResponse;
  const { file, url } = await tapped((_, response) => {
    stream = response.writeHead(200, { "content-type": "text/event-stream" });
    stream.write(": working\n\n");
  });
  const _meta = {
    "io.modelcontextprotocol/protocolVersion": "2026-07-28",
    "io.modelcontextprotocol/clientCapabilities": {},
  };
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { _meta } });
  const reader = (await fetch(url, { method: "POST", body })).body.getReader();
  await reader.read();
  if (side === "client") {
    const closed = once(stream, "close");
    await reader.cancel();
    await closed;
  } else {
    stream.destroy();
    await expect(reader.read()).rejects.toThrow();
  }
  const checked = await file.check();
  expect([checked.status, checked.stdout + checked.stderr]).toEqual([
    status,
    expect.stringContaining(verdict),
  ]);
});
