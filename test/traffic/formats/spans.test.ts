import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { foldedPath } from "../../../src/traffic/spans/naming.js";
import { arrowOf, bundled, jsonLines, parsedLines, read } from "./support.js";

const KINDS = ["", "internal", "server", "client", "producer", "consumer"];

/** A span in a few words. Its times are microseconds. */
function span(
  id: string,
  parent: string,
  service: string,
  kind: string,
  start: number,
  end: number,
  tags = {},
  trace = "t",
) {
  return { trace, id, parent, service, kind, start, end, tags, name: id, isError: false };
}
type Brief = ReturnType<typeof span>;

const SHOP: Brief[] = parsedLines(bundled("spans-checkout.jsonl")).flatMap(
  ({ resourceSpans: [{ resource, scopeSpans }] }) =>
    scopeSpans[0].spans.map((own) => {
      const tags = Object.fromEntries(own.attributes.map(({ key, value }) => [key, Object.values(value)[0]]));
      const [start, end] = [own.startTimeUnixNano, own.endTimeUnixNano].map((time) =>
        Number(time.slice(0, -3)),
      );
      const brief = span(
        own.spanId,
        own.parentSpanId ?? "",
        resource.attributes[0].value.stringValue,
        KINDS[own.kind],
        start,
        end,
        tags,
        own.traceId,
      );
      return { ...brief, isError: own.status.code === 2 };
    }),
);

const zipkin = (spans: readonly Brief[]): string =>
  jsonLines(
    spans.map(({ trace, id, parent, service, kind, start, end, tags, name, isError }) => ({
      ...{ traceId: trace, id, parentId: parent || undefined, name, timestamp: start, duration: end - start },
      ...{
        kind: kind === "internal" ? undefined : kind.toUpperCase(),
        localEndpoint: { serviceName: service },
      },
      tags: {
        ...Object.fromEntries(Object.entries(tags).map(([key, value]) => [key, String(value)])),
        ...(isError && { error: "" }),
      },
    })),
  );

function jaeger(spans: readonly Brief[], indent?: number): string {
  const data = [...new Set(spans.map(({ trace }) => trace))].map((traceID) => ({
    traceID,
    spans: spans
      .filter(({ trace }) => trace === traceID)
      .map(({ id, parent, service, kind, start, end, tags, name, isError }) => ({
        ...{
          traceID,
          spanID: id,
          operationName: name,
          startTime: start,
          duration: end - start,
          processID: `p-${service}`,
        },
        references: parent ? [{ refType: "CHILD_OF", traceID, spanID: parent }] : [],
        tags: Object.entries({ ...tags, "span.kind": kind, error: isError }).map(([key, value]) => ({
          key,
          value,
        })),
      })),
    processes: Object.fromEntries(spans.map(({ service }) => [`p-${service}`, { serviceName: service }])),
  }));
  return JSON.stringify({ data, total: 0, limit: 0, offset: 0, errors: null }, null, indent);
}

/** Each trace's arrows and losses, by its name. */
async function tracesOf(files: string | string[]) {
  const { events, errors, warnings } = await read(files);
  expect([...errors, ...warnings]).toEqual([]);
  const traces: Record<string, string[]> = {};
  for (const event of events)
    if (event.kind === "message" || event.kind === "lost") {
      const name = event.conversation.name as string;
      traces[name] = [...(traces[name] ?? []), event.kind === "lost" ? "lost" : arrowOf(event)];
    }
  return traces;
}

const arrows = async (...spans: Brief[]): Promise<string[]> => (await tracesOf(zipkin(spans))).t;
const WHOLE = await tracesOf(bundled("spans-checkout.jsonl"));

describe("real traces", () => {
  it("have their fan-out, their retry after a timeout, and a status as the caller saw it", async () => {
    expect(WHOLE.b81f70c4ab219293c849b1d80153a2a9).toEqual([
      ...[
        "client>gateway POST /checkout",
        "gateway>orders GET /stock",
        "gateway>payments GET /limit",
        "orders>gateway 200",
        "payments>gateway 200",
      ],
      ...[
        "gateway>orders POST /orders",
        "orders>payments POST /charge",
        "payments>orders error",
        "orders>payments POST /charge",
        "payments>orders 200",
      ],
      ...["orders>gateway 201", "gateway>client 201"],
    ]);
    expect(
      (await read(bundled("spans-checkout.jsonl"))).messages.filter(({ givenUp }) => givenUp).map(arrowOf),
    ).toEqual(["payments>orders error"]);
  });

  const OLD = {
    "http.request.method": "http.method",
    "http.response.status_code": "http.status_code",
    "url.full": "http.url",
    "url.path": "http.target",
    "server.address": "net.peer.name",
    "server.port": "net.peer.port",
  };
  const old = SHOP.map((each) => ({
    ...each,
    tags: Object.fromEntries(Object.entries(each.tags).map(([key, value]) => [OLD[key] ?? key, value])),
  }));

  it.each([
    ["Zipkin", zipkin(SHOP)],
    ["Zipkin's list of traces", JSON.stringify([parsedLines(zipkin(SHOP))], null, 1)],
    ["Jaeger", jaeger(SHOP)],
    ["pretty Jaeger", jaeger(SHOP, 4)],
    ["the old conventions", zipkin(old)],
    [
      "a file for each service",
      ["payments", "gateway", "orders"].map((name) => zipkin(SHOP.filter(({ service }) => service === name))),
    ],
  ])("are the same in %s", async (_, files) => {
    expect(await tracesOf(files)).toEqual(WHOLE);
  });

  it("are the same however the spans are shuffled and doubled, and the clocks are set", async () => {
    const doubled = [...SHOP, ...SHOP.slice(0, 20)];
    const skew = fc.integer({ min: -5000, max: 5000 });
    const skews = fc.record({ gateway: skew, orders: skew, payments: skew });
    const property = fc.asyncProperty(
      fc.shuffledSubarray(doubled, { minLength: doubled.length }),
      skews,
      async (spans, by) => {
        const skewed = spans.map((each) => ({
          ...each,
          start: each.start + 1000 * by[each.service],
          end: each.end + 1000 * by[each.service],
        }));
        expect(await tracesOf(zipkin(skewed))).toEqual(WHOLE);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it("say so when any one span is lost, and keep every other request under its names", async () => {
    const requests = (trace: string[]): string[] =>
      trace.filter((arrow) => arrow.includes(" /") && !arrow.startsWith("client")).sort();
    for (const lost of SHOP) {
      const trace = (await tracesOf(zipkin(SHOP.filter((each) => each !== lost))))[lost.trace];
      expect([trace[0], requests(trace)], lost.id).toEqual(["lost", requests(WHOLE[lost.trace])]);
    }
  });
});

describe("order", () => {
  const root = span("r", "", "a", "server", 0, 90_000);
  const query = (id: string, start: number, end: number) =>
    span(id, "r", "a", "client", start, end, { "db.system": "db" });
  const causes = async (...spans: Brief[]) =>
    (await read(zipkin([root, ...spans]))).messages.map(
      ({ label, after }) => `${label}<${after?.map(({ index }) => index)}`,
    );

  it("joins a fan-out, and takes a gap within the clock's slack for no order", async () => {
    expect(await causes(query("x", 1000, 9000), query("y", 2000, 5000), query("z", 20_000, 30_000))).toEqual([
      "r<",
      "x<0",
      "y<0",
      "ok<2",
      "ok<1",
      "z<3,4",
      "ok<5",
      "ok<6",
    ]);
    expect(await causes(query("x", 1000, 5400), query("y", 5000, 9000))).toEqual([
      "r<",
      "x<0",
      "ok<1",
      "y<0",
      "ok<3",
      "ok<2,4",
    ]);
    expect(await causes(query("x", 1001, 5400), query("y", 5450, 9000))).toEqual([
      "r<",
      "x<0",
      "ok<1",
      "y<2",
      "ok<3",
      "ok<4",
    ]);
  });

  it("puts a call that starts after its handler's end after the reply", async () => {
    expect(await arrows(root, query("late", 95_000, 99_000))).toEqual([
      "client>a r",
      "a>client ok",
      "a>db late",
      "db>a ok",
    ]);
  });

  it("takes any depth, and spans that are each other's parents", async () => {
    const chain = Array.from({ length: 6000 }, (_, n) =>
      span(`s${n}`, n ? `s${n - 1}` : "", `v${(n >> 1) % 2}`, n % 2 ? "client" : "server", 0, 1),
    );
    expect((await read(zipkin(chain))).messages).toHaveLength(6002);
    expect(await arrows(span("x", "y", "a", "server", 0, 1), span("y", "x", "a", "client", 0, 1))).toEqual([
      "lost",
    ]);
  });

  it("lets traces go while it reads, and warns of a span that comes after its own", async () => {
    const many = Array.from({ length: 11_000 }, (_, n) => span("r", "", "a", "server", 0, 1, {}, `t${n}`));
    const { messages, warnings } = await read(zipkin([...many, { ...query("x", 0, 1), trace: "t0" }]));
    expect([messages.length, warnings]).toEqual([
      22_000,
      [{ at: "a:11001", message: expect.stringContaining("trace t0") }],
    ]);
  });
});

describe("naming", () => {
  const root = span("r", "", "a", "internal", 0, 90);

  it("prefers the route, and passes over internal and wrapping spans", async () => {
    const http = { "http.method": "GET", "http.url": "http://b/users/7?x=1" };
    const spans = [
      span("sdk", "r", "a", "client", 1, 9),
      span("c", "sdk", "a", "client", 2, 8, http),
      span("s", "c", "b", "server", 3, 7, { ...http, "http.route": "/users/:id" }),
    ];
    expect(await arrows(root, ...spans)).toEqual(["a>b GET /users/:id", "b>a ok"]);
    const other = [
      root,
      span("c", "r", "a", "client", 2, 8, { ...http, "http.url": "http://b/users/99" }),
    ].map((each) => ({ ...each, trace: "u" }));
    expect((await tracesOf(zipkin([...other, root, ...spans]))).u).toEqual([
      "lost",
      "a>b GET /users/:id",
      "b>a ok",
    ]);
  });

  it("reads gRPC, a broker's message, a peer with no spans, and a shared id", async () => {
    const grpc = { "rpc.service": "shop.Cart", "rpc.method": "Get", "rpc.grpc.status_code": 5 };
    expect(
      await arrows(
        root,
        span("g", "r", "a", "client", 1, 9, grpc),
        span("g", "r", "cart", "server", 2, 8, grpc),
        span("e", "g", "cart", "client", 3, 4, {
          "http.method": "GET",
          "http.url": "https://me:secret@api.example.com:443/v2",
        }),
        span("p", "r", "a", "producer", 20, 21, { "messaging.destination.name": "orders" }),
        span("q", "p", "mail", "consumer", 30, 40),
      ),
    ).toEqual([
      "a>cart shop.Cart/Get",
      "cart>api.example.com GET /v2",
      "api.example.com>cart ok",
      "cart>a not_found",
      "a>mail orders",
    ]);
  });

  it.each([
    ["/v2/users/42/orders?x=1", "/v2/users/{id}/orders"],
    ["http://h/a/3fa85f64-5717-4562-b3fc-2c963f66afa6", "/a/{id}"],
    ["/orders/ord_8f3a91bc77/items/sku-7", "/orders/{id}/items/{id}"],
    ["/oauth2/feedback/v1beta1", "/oauth2/feedback/v1beta1"],
  ])("folds the ids of %s", (url, path) => {
    expect(foldedPath(url)).toBe(path);
  });
});

it("reads OTLP whose kinds are numbers in quotes", async () => {
  const text = bundled("spans-payment-skipped.jsonl");
  expect((await read(text.replace(/"kind":(\d)/g, '"kind":"$1"'))).arrows).toEqual((await read(text)).arrows);
});
