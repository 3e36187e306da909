// What it costs to lay slices over traffic: MCP on a wire, and spans.
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  atLeast,
  atMost,
  BIN,
  interleave,
  medianRatio,
  node,
  PARSE_ONLY,
  peakMemory,
  SCALE,
} from "./support.js";

export const SIZE = Math.round(1_000_000 * SCALE);
const ROUNDS = 3;

export function writeLines(path, lines) {
  writeFileSync(path, "");
  let batch = [];
  for (const line of lines)
    if (batch.push(`${JSON.stringify(line)}\n`) === 2000) {
      appendFileSync(path, batch.join(""));
      batch = [];
    }
  appendFileSync(path, batch.join(""));
  return path;
}

/** Tool calls with `open` of them in flight. One in ten reports its progress. */
export function* mcpSession(messages, open) {
  let time = 1_798_050_000_000;
  const from = (sender, to) => (message) => ({
    from: sender,
    to,
    time: time++,
    message: { jsonrpc: "2.0", ...message },
  });
  const [client, server] = [from("client", "server"), from("server", "client")];
  const hello = { protocolVersion: "2025-11-25", capabilities: {} };
  yield client({ id: 0, method: "initialize", params: hello });
  yield server({ id: 0, result: hello });
  yield client({ method: "notifications/initialized" });
  const calls = Math.round(messages / 2.1);
  for (let id = 1; id <= calls + open; id++) {
    const params = {
      name: "search",
      arguments: { query: `item ${id}`, limit: 10 },
      ...(id % 10 === 0 && { _meta: { progressToken: id } }),
    };
    if (id <= calls) yield client({ id, method: "tools/call", params });
    const due = id - open;
    if (due > 0 && due % 10 === 0)
      yield server({
        method: "notifications/progress",
        params: { progressToken: due, progress: 1, total: 2 },
      });
    if (due > 0)
      yield server({ id: due, result: { content: [{ type: "text", text: `Found item ${due}.` }] } });
  }
}

const SHOP = `
slice Checkout per handler =
  client -> gateway : "POST /checkout".
  par { gateway -> orders : "GET /stock". orders -> gateway : 200, gateway -> payments : "GET /limit". payments -> gateway : 200 }.
  gateway -> orders : "POST /order". orders -> gateway : 200. gateway -> client : 200
slice Order per handler =
  gateway -> orders : "POST /order".
  rec Retry. orders -> payments : "POST /charge". payments -> orders : { 503: Retry, 200: orders -> gateway : 200 }`;

/** Each call: its caller's place in this list, the service, the request, and its start and end in milliseconds. */
const CALLS = [
  [-1, "gateway", "POST /checkout", 0, 90],
  [0, "orders", "GET /stock", 2, 20],
  [0, "payments", "GET /limit", 3, 15],
  [0, "orders", "POST /order", 30, 80],
  [3, "payments", "POST /charge", 40, 60],
];

/** OTLP request bodies, one for each service's spans of twenty traces. */
function* shopSpans(spans) {
  const text = (key, stringValue) => ({ key, value: { stringValue } });
  const hex = (number, width) => number.toString(16).padStart(width, "0");
  for (let first = 1; first <= spans / 9; first += 20) {
    const byService = { gateway: [], orders: [], payments: [] };
    for (let trace = first; trace < first + 20; trace++)
      for (const [at, [caller, service, request, start, end]] of CALLS.entries()) {
        const [method, route] = request.split(" ");
        const idOf = (place, kind) => hex(trace * 64 + place * 4 + kind, 16);
        const nanos = (milliseconds) => `${1_798_050_000_000 + trace * 100 + milliseconds}000000`;
        const span = (kind, parentSpanId, path) => ({
          ...{ traceId: hex(trace, 32), spanId: idOf(at, kind), parentSpanId, name: method, kind },
          ...{ startTimeUnixNano: nanos(start), endTimeUnixNano: nanos(end), status: { code: 0 } },
          attributes: [
            text("http.request.method", method),
            path,
            text("server.address", service),
            text("network.protocol.version", "1.1"),
            { key: "http.response.status_code", value: { intValue: 200 } },
          ],
        });
        byService[service].push(span(2, caller < 0 ? undefined : idOf(at, 3), text("url.path", route)));
        if (caller >= 0)
          byService[CALLS[caller][1]].push(
            span(3, idOf(caller, 2), text("url.full", `http://${service}${route}`)),
          );
      }
    for (const [service, all] of Object.entries(byService))
      yield {
        resourceSpans: [
          { resource: { attributes: [text("service.name", service)] }, scopeSpans: [{ spans: all }] },
        ],
      };
  }
}

export async function measure(folder) {
  const write = (name, lines) => writeLines(join(folder, name), lines);
  const few = write("mcp-10.jsonl", mcpSession(SIZE, 10));
  const many = write("mcp-10000.jsonl", mcpSession(SIZE, 10_000));
  const short = write("mcp-short.jsonl", mcpSession(SIZE / 4, 10));
  const spans = write("spans.jsonl", shopSpans(SIZE));
  const shop = join(folder, "shop.mpst");
  writeFileSync(shop, SHOP);
  const check = (protocol, path) => [BIN, "trace", protocol, path, "--check", "--complete"];
  const [parsing, withFew, withMany, parsingSpans, checkingSpans] = await interleave(ROUNDS, [
    () => node("-e", PARSE_ONLY, few),
    () => node(...check("mcp", few)),
    () => node(...check("mcp", many)),
    () => node("-e", PARSE_ONLY, spans),
    () => node(...check(shop, spans)),
  ]);
  const size = SIZE.toLocaleString("en");
  return [
    atLeast(
      `trace mcp --check, ${size} messages: speed against JSON.parse`,
      medianRatio(parsing, withFew),
      0.33,
    ),
    atMost("trace mcp --check: time with 10,000 calls open against 10", medianRatio(withMany, withFew), 1.5),
    atMost(
      "trace mcp --check: peak memory against a quarter of the messages",
      peakMemory(...check("mcp", few)) / peakMemory(...check("mcp", short)),
      1.25,
    ),
    atLeast(
      `trace --check, ${size} spans: speed against JSON.parse`,
      medianRatio(parsingSpans, checkingSpans),
      0.33,
    ),
  ];
}
