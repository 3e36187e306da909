import { gzipSync } from "node:zlib";
import { ROOT_CONTEXT, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { OTLPTraceExporter as JsonExporter } from "@opentelemetry/exporter-trace-otlp-http";
import { OTLPTraceExporter as ProtobufExporter } from "@opentelemetry/exporter-trace-otlp-proto";
import { resourceFromAttributes } from "@opentelemetry/resources";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { expect, it } from "vitest";
import { MAX_RECORD_LENGTH } from "../../../src/traffic/reading/limits.js";
import { recording, script, started } from "./support.js";

/** Not the real clock: on a busy machine the SDK may end a span before its child has begun. */
const [START, END] = [new Date(1798050000000), new Date(1798050000020)];
const ATTRIBUTES = { text: "thé", empty: "", no: false, zero: 0, below: -7, half: 0.5, list: ["a", "b"] };

/** `shop` serves a request by calling `bank`, and each exports its own spans. */
async function checkout(exporter: () => JsonExporter): Promise<void> {
  const providers = ["shop", "bank"].map(
    (name) =>
      new BasicTracerProvider({
        resource: resourceFromAttributes({ "service.name": name }),
        spanProcessors: [new BatchSpanProcessor(exporter())],
      }),
  );
  const [shop, bank] = providers.map((provider) => provider.getTracer("test"));
  const http = (route: string, status: number) => ({
    "http.request.method": "POST",
    "http.route": route,
    "http.response.status_code": status,
    "http.request.header.authorization": ["SECRET"],
    "http.response.header.set-cookie": ["SECRET"],
  });
  const under = (span) => trace.setSpan(ROOT_CONTEXT, span);
  const root = shop.startSpan("a", {
    kind: SpanKind.SERVER,
    startTime: START,
    attributes: { ...http("/buy", 502), ...ATTRIBUTES },
  });
  const asking = shop.startSpan(
    "b",
    { kind: SpanKind.CLIENT, startTime: START, attributes: http("/pay", 402) },
    under(root),
  );
  const links = [{ context: root.spanContext() }];
  const serving = bank.startSpan(
    "c",
    { kind: SpanKind.SERVER, startTime: START, attributes: http("/pay", 402), links },
    under(asking),
  );
  root.setStatus({ code: SpanStatusCode.ERROR, message: "no" }).addEvent("gave up");
  for (const span of [serving, asking, root]) span.end(END);
  for (const provider of providers) await provider.shutdown();
}

it.each([
  ["JSON", JsonExporter, "none"],
  ["JSON", JsonExporter, "gzip"],
  ["protobuf", ProtobufExporter, "none"],
  ["protobuf", ProtobufExporter, "gzip"],
])("records the SDK's spans in %s, case %#", async (_name, Exporter, compression) => {
  const file = recording();
  const { url } = await file.listening("--otlp", "0");
  await checkout(
    () => new Exporter({ url: url.href, compression, headers: { authorization: "Bearer SECRET" } }),
  );
  expect((await file.run("export run.jsonl --format mermaid")).stdout.match(/p\d->>.*/g)).toEqual([
    "p0->>p1: POST /buy",
    "p1->>p2: POST /pay",
    "p2->>p1: 402",
    "p1->>p0: 502",
  ]);
  const [[asking, root], [serving]] = file
    .lines()
    .map(({ resourceSpans }) => resourceSpans[0].scopeSpans[0].spans);
  const plain = (value) =>
    value.arrayValue?.values.map(plain) ??
    (value.intValue ? Number(value.intValue) : Object.values(value)[0]);
  expect(Object.fromEntries(root.attributes.map(({ key, value }) => [key, plain(value)]))).toMatchObject(
    ATTRIBUTES,
  );
  expect(root).toMatchObject({
    traceId: expect.stringMatching(/^[\da-f]{32}$/),
    status: { code: 2, message: "no" },
    events: [{ name: "gave up" }],
  });
  expect(serving).toMatchObject({ parentSpanId: asking.spanId, links: [{ spanId: root.spanId }] });
  expect(file.text()).not.toContain("SECRET");
});

it("refuses what is no export with its cause, records none of it, and goes on", async () => {
  const file = recording();
  const tap = await file.listening("--otlp", "0");
  const post = async (type: string, body, path = "/v1/traces", encoding = "identity") => {
    const headers = { "content-type": `application/${type}`, "content-encoding": encoding };
    return (await fetch(new URL(path, tap.url), { method: "POST", headers, body })).status;
  };
  expect([
    await post("json", "{"),
    await post("json", '{"spans":[]}'),
    await post("x-protobuf", Buffer.from([10, 99, 1])),
    await post("json", "plain", undefined, "gzip"),
    await post("json", gzipSync(Buffer.alloc(MAX_RECORD_LENGTH + 1)), undefined, "gzip"),
    await post("xml", "<a/>"),
    await post("json", "{}", "/spans"),
    await post("json", '{"resourceMetrics":[]}', "/v1/metrics"),
    await post("x-protobuf", ""),
  ]).toEqual([400, 400, 400, 400, 413, 415, 404, 200, 200]);
  expect(file.text()).toBe("");
  await expect.poll(() => tap.stderr.match(/an export is refused/g)).toHaveLength(7);
});

it("points a command's SDK at itself, and ends as the command does", async () => {
  const file = recording();
  const code = `const { BasicTracerProvider, SimpleSpanProcessor } = require("@opentelemetry/sdk-trace-base");
    const { OTLPTraceExporter } = require("@opentelemetry/exporter-trace-otlp-proto");
    if (!process.env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT) process.exit(1);
    const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(new OTLPTraceExporter())] });
    provider.getTracer("test").startSpan("brew").end();
    provider.shutdown().then(() => process.exit(4));`;
  expect(await started(file.command("--otlp", "0", "--", ...script(code))).ended).toBe(4);
  expect(file.text()).toContain('"name":"brew"');
});
