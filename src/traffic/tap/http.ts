// The tap as a reverse proxy for HTTP, server-sent events and WebSockets.
import {
  createServer,
  type IncomingMessage,
  request as plainRequest,
  type Server,
  type ServerResponse,
} from "node:http";
import { request as secureRequest } from "node:https";
import { isIP, type Socket } from "node:net";
import { unescape as decoded } from "node:querystring";
import type { Tap, TappedConnection } from "./connection.js";
import { HttpExchange } from "./exchange.js";
import { addressOf, dial, isSecure, join, unreachable } from "./listening.js";
import { relay } from "./relay.js";
import { Sessions } from "./sessions.js";
import { afterHandshake, messageWatcher } from "./websocket.js";

type Header = readonly [name: string, value: string];

const BAD_GATEWAY = 502;
/** These are about one socket, and not about the message. */
const REQUEST_HOP = /^(?:connection|keep-alive|expect)$/i;
const RESPONSE_HOP = /^(?:connection|keep-alive|transfer-encoding)$/i;

export function httpTap(tap: Tap, target: URL): Server {
  const sessions = new Sessions(tap);
  const connections = new WeakMap<Socket, TappedConnection>();
  const connectionOf = (socket: Socket): TappedConnection => {
    const known = connections.get(socket);
    if (known) return known;
    const connection = tap.connect();
    connections.set(socket, connection);
    socket.once("close", () => {
      connection.close("client");
      connection.close("server");
    });
    return connection;
  };
  // Timeouts and limits are the real server's to set.
  const options = {
    requestTimeout: 0,
    keepAliveTimeout: 0,
    maxHeaderSize: 2 ** 20,
    requireHostHeader: false,
  };
  const server = createServer(options, (request, response) => {
    const exchange = new HttpExchange(request, sessions, () => connectionOf(request.socket));
    forward(request, response, exchange, target, tap);
  });
  return server.on("upgrade", (request: IncomingMessage, socket: Socket, rest: Buffer) => {
    socket.unshift(rest);
    if (request.headers.upgrade?.toLowerCase() === "websocket") tunnel(request, socket, target, tap);
    else {
      // An offer of HTTP/2 is declined, by reading the request again without it.
      const headers = headersOf(request, /^(?:upgrade|http2-settings|connection)$/i);
      socket.unshift(headOf(request, request.url ?? "/", headers));
      server.emit("connection", socket);
    }
  });
}

function forward(
  request: IncomingMessage,
  response: ServerResponse,
  exchange: HttpExchange,
  target: URL,
  tap: Tap,
): void {
  const { host, port } = addressOf(target);
  const onward = (isSecure(target) ? secureRequest : plainRequest)({
    host,
    port,
    servername: isIP(host) ? "" : host,
    method: request.method,
    path: pathFor(request, target),
    // Told to close, a server that refuses a long body would do so before its answer could be read.
    headers: [...onwardHeaders(request, target, REQUEST_HOP).flat(), "Connection", "keep-alive"] as never,
    maxHeaderSize: 2 ** 20,
    // A socket of its own: one that is kept may be closed by the server just as it is used again.
    agent: false,
  });
  let hasServerLeft = false;
  onward.setNoDelay();
  relay(request, onward, exchange.requestWatcher);
  onward.on("response", (answer) => {
    const headers = headersOf(answer, RESPONSE_HOP).map(([name, value]) => [
      name,
      /^location$/i.test(name) ? throughTap(value, request, target) : value,
    ]);
    response.sendDate = false;
    try {
      response.writeHead(answer.statusCode ?? BAD_GATEWAY, answer.statusMessage, headers.flat());
    } catch (failure) {
      // Node reads some heads that it will not write.
      onward.destroy(failure as Error);
      return;
    }
    if (answer.headers["content-length"] === undefined) response.flushHeaders();
    relay(answer, response, exchange.responseWatcher(answer), () => {
      response.addTrailers(answer.trailers);
      response.end();
    });
    answer.on("error", () => {
      hasServerLeft = true;
      response.socket?.destroySoon();
    });
  });
  onward.on("error", (failure) => {
    if (response.headersSent || response.destroyed) return;
    const cause = unreachable(target, failure);
    tap.warn(cause);
    exchange.failed(BAD_GATEWAY);
    response
      .writeHead(BAD_GATEWAY, "Bad Gateway", { "content-type": "text/plain" })
      .end(`rmp-tui tap: ${cause}\n`);
  });
  onward.on("close", () => request.resume());
  response.on("close", () => {
    exchange.finish(!response.writableEnded && !hasServerLeft);
    onward.destroy();
  });
}

function tunnel(request: IncomingMessage, client: Socket, target: URL, tap: Tap): void {
  const [server, connection] = [dial(target, tap), tap.connect()];
  // With no extension on offer, the messages are not compressed.
  const headers = onwardHeaders(request, target, /^sec-websocket-extensions$/i);
  server.write(headOf(request, pathFor(request, target), headers));
  join(
    client,
    server,
    messageWatcher(connection, "client"),
    afterHandshake(messageWatcher(connection, "server")),
  );
}

function pathFor({ url = "/" }: IncomingMessage, { pathname, search }: URL): string {
  const isRoot = url === "/" || url.startsWith("/?");
  const path = isRoot ? pathname + url.slice(1) : url;
  return path === pathname ? path + search : path;
}

function headersOf({ rawHeaders }: IncomingMessage, leftOut: RegExp): Header[] {
  return rawHeaders.flatMap((name, at): Header[] =>
    at % 2 === 1 || leftOut.test(name) ? [] : [[name, rawHeaders[at + 1] ?? ""]],
  );
}

function onwardHeaders(request: IncomingMessage, target: URL, leftOut: RegExp): Header[] {
  const headers = headersOf(request, leftOut).filter(([name]) => !/^host$/i.test(name));
  const { host = "localhost", authorization } = request.headers;
  // Any other name for loopback may be a web page's DNS rebinding, which the server must still be able to refuse.
  const isForeign =
    /^(?:127\.|::1$)/.test(request.socket.localAddress ?? "") &&
    !/^(?:localhost|[\d.]+|\[.*\])(?::\d+)?$/i.test(host);
  if (target.username && authorization === undefined && !isForeign)
    headers.push([
      "Authorization",
      `Basic ${Buffer.from(decoded(`${target.username}:${target.password}`)).toString("base64")}`,
    ]);
  return [["Host", isForeign ? host : target.host], ...headers];
}

/** A redirect to the server's own address would lead the client around the tap. */
function throughTap(location: string, { headers }: IncomingMessage, target: URL): string {
  const origin = `${isSecure(target) ? "https" : "http"}://${target.host}/`;
  return headers.host && location.startsWith(origin)
    ? `http://${headers.host}/${location.slice(origin.length)}`
    : location;
}

function headOf({ method, httpVersion }: IncomingMessage, path: string, headers: readonly Header[]): Buffer {
  const lines = [
    `${method} ${path} HTTP/${httpVersion}`,
    ...headers.map(([name, value]) => `${name}: ${value}`),
  ];
  return Buffer.from(`${lines.join("\r\n")}\r\n\r\n`, "latin1");
}
