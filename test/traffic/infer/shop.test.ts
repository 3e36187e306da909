// Real traces that the draft has not seen, as they are and with one call spoilt.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { inferProtocol } from "../../../src/traffic/infer.door.js";
import { traceInput } from "../../helpers/runtime.js";
import { judge } from "../slices/support.js";

interface Span {
  readonly resource: object;
  readonly traceId: string;
  readonly spanId: string;
  readonly parentSpanId?: string;
  readonly kind: number;
  readonly startTimeUnixNano: string;
  readonly endTimeUnixNano: string;
  readonly attributes: readonly object[];
}

const SPANS: Span[] = gunzipSync(readFileSync("test/traffic/recordings/otlp-healthy-80.jsonl.gz"))
  .toString()
  .trim()
  .split("\n")
  .flatMap((line) => JSON.parse(line).resourceSpans)
  .flatMap(({ resource, scopeSpans }) =>
    scopeSpans.flatMap(({ spans }) => spans.map((span) => ({ ...span, resource }))),
  );

const TRACES = [...new Set(SPANS.map(({ traceId }) => traceId))].map((id) =>
  SPANS.filter(({ traceId }) => traceId === id),
);

const requestsOf = (traces: readonly Span[][]): object[] =>
  traces
    .flat()
    .map(({ resource, ...span }) => ({ resourceSpans: [{ resource, scopeSpans: [{ spans: [span] }] }] }));

/** The client span of the last call to that path. */
const callTo = (trace: Span[], path: string): Span =>
  trace
    .filter(({ kind, attributes }) => kind === 3 && JSON.stringify(attributes).includes(`${path}?`))
    .sort((a, b) => Number(BigInt(b.startTimeUnixNano) - BigInt(a.startTimeUnixNano)))[0];

const subtree = (trace: Span[], top: Span): Span[] => [
  top,
  ...trace
    .filter(({ parentSpanId }) => parentSpanId === top.spanId)
    .flatMap((child) => subtree(trace, child)),
];

const skipping = (path: string) => (trace: Span[]) =>
  trace.filter((span) => !subtree(trace, callTo(trace, path)).includes(span));

const doubling = (path: string) => (trace: Span[]) => [
  ...trace,
  ...subtree(trace, callTo(trace, path)).map((span, at) => ({
    ...span,
    spanId: `ff${span.spanId}`,
    parentSpanId: at === 0 ? span.parentSpanId : `ff${span.parentSpanId}`,
  })),
];

const timed = (span: Span, { startTimeUnixNano, endTimeUnixNano }: Span): Span => ({
  ...span,
  startTimeUnixNano,
  endTimeUnixNano,
});

const swapping = (path: string) => (trace: Span[]) => {
  const [one, other] = [callTo(trace, path), callTo(trace, "/orders")];
  return trace.map((span) => (span === one ? timed(span, other) : span === other ? timed(span, one) : span));
};

const hurrying = (trace: Span[]) =>
  trace.map((span) =>
    span === callTo(trace, "/orders")
      ? { ...span, startTimeUnixNano: callTo(trace, "/stock").startTimeUnixNano }
      : span,
  );

describe.each([0, 1])("a draft from half %i of the traces", async (half) => {
  const { protocol } = await inferProtocol([
    traceInput("given", requestsOf(TRACES.filter((_, at) => at % 2 === half))),
  ]);
  const unseen = TRACES.filter((_, at) => at % 2 !== half);
  const confirmed = unseen.filter((trace) =>
    JSON.stringify(callTo(trace, "/orders").attributes).includes(":201}"),
  );

  it("accepts the other half", async () => {
    expect(await judge(protocol, requestsOf(unseen))).toMatchObject({
      sessions: 40,
      found: [],
      tally: { unknown: 0 },
    });
  });

  it("refuses none of them for any one span that is lost", async () => {
    const lacking = unseen.map((trace, at) => trace.toSpliced(at % trace.length, 1));
    expect(await judge(protocol, requestsOf(lacking))).toMatchObject({ found: [], tally: { unknown: 40 } });
  });

  it.each([
    ...["/stock", "/limit", "/orders", "/charge"].flatMap((path) => [
      [`skips ${path}`, skipping(path)] as const,
      [`doubles ${path}`, doubling(path)] as const,
    ]),
    ["orders before the stock", swapping("/stock")],
    ["orders before the limit", swapping("/limit")],
    ["orders without waiting", hurrying],
  ])("refuses each confirmed order that %s", async (_, spoil) => {
    expect(confirmed.length).toBeGreaterThan(25);
    expect((await judge(protocol, requestsOf(confirmed.map(spoil)))).tally.failed).toBe(confirmed.length);
  });
});
