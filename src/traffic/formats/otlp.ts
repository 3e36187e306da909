// OTLP/JSON: the body of an export request, as the SDKs and the collector's file exporter write it.
import type { Json } from "../../support/index.js";
import { type Attributes, type SpanKind, spanKindOf } from "../spans/span.js";
import { type Fields, fieldsOf, listOf, nameOf } from "./fields.js";
import type { Format, Reading } from "./format.js";

const KINDS: readonly SpanKind[] = ["internal", "internal", "server", "client", "producer", "consumer"];

export const OTLP: Format = {
  kind: "spans",
  isScattered: true,
  fragment: /"(?:resource_?spans|scope_?spans|startTimeUnixNano)\\*"/i,
  open: (reading) => ({
    record(fields, line): boolean {
      const body = fields.trace ?? fields.result ?? fields;
      const { resourceSpans, resource_spans, resourcespans, batches } = fieldsOf(body);
      const resources = resourceSpans ?? resource_spans ?? resourcespans ?? batches;
      if (!Array.isArray(resources)) return false;
      for (const resource of resources) readResource(fieldsOf(resource), reading, line);
      return true;
    },
  }),
};

function readResource(resource: Fields, reading: Reading, line: number): void {
  const service = nameOf(attributesOf(fieldsOf(resource.resource).attributes)["service.name"]);
  const scopes = resource.scopeSpans ?? resource.scope_spans ?? resource.instrumentationLibrarySpans;
  if (scopes === undefined && Object.keys(resource).some((key) => /spans/i.test(key)))
    reading.refuse(reading.lineOf(resource, line), 'the resource has no "scopeSpans"');
  for (const scope of listOf(scopes))
    for (const span of listOf(fieldsOf(scope).spans))
      readSpan(fieldsOf(span), service, reading, reading.lineOf(span, line));
}

function readSpan(span: Fields, service: string | undefined, reading: Reading, line: number): void {
  const { kind } = span;
  const { code } = fieldsOf(span.status);
  const flaw = reading.shared.spans.add({
    trace: idOf(span.traceId ?? span.trace_id),
    id: idOf(span.spanId ?? span.span_id),
    parent: idOf(span.parentSpanId ?? span.parent_span_id),
    links: linksOf(span.links),
    service: service ?? "unknown_service",
    kind: KINDS[Number(kind)] ?? spanKindOf(kind) ?? "internal",
    name: nameOf(span.name) ?? "",
    start: millisecondsOf(span.startTimeUnixNano ?? span.start_time_unix_nano),
    end: millisecondsOf(span.endTimeUnixNano ?? span.end_time_unix_nano),
    isError: Number(code) === 2 || code === "STATUS_CODE_ERROR",
    attributes: attributesOf(span.attributes),
    file: reading.file,
    line,
  });
  if (flaw) reading.refuse(line, flaw);
}

const NO_LINKS: readonly string[] = [];

function linksOf(links: unknown): readonly string[] {
  if (!Array.isArray(links) || links.length === 0) return NO_LINKS;
  return links.map((link) => idOf(fieldsOf(link).spanId ?? fieldsOf(link).span_id));
}

/** OTLP/JSON has ids in hex, but protobuf's own JSON has them in base64. */
function idOf(value: unknown): string {
  if (typeof value !== "string") return "";
  if (value.endsWith("=")) return idOf(Buffer.from(value, "base64").toString("hex"));
  return value === "0000000000000000" ? "" : value.toLowerCase();
}

/** In two parts, since a whole millisecond must stay whole and the nanoseconds do not fit a number. */
function millisecondsOf(nanoseconds: unknown): number {
  const digits = nameOf(nanoseconds) ?? "0";
  let whole = 0;
  let fraction = 0;
  for (let at = 0; at < digits.length; at++) {
    const digit = digits.charCodeAt(at) - 0x30;
    if (digit < 0 || digit > 9) return Number(digits) / 1e6 || 0;
    if (at < digits.length - 6) whole = 10 * whole + digit;
    else fraction = 10 * fraction + digit;
  }
  return whole + fraction / 1e6;
}

function attributesOf(list: unknown): Attributes {
  const attributes: Record<string, Json> = {};
  for (const pair of listOf(list)) {
    const { key, value } = fieldsOf(pair);
    if (typeof key === "string" && key !== "__proto__")
      attributes[familiar(key)] = plainValue(fieldsOf(value));
  }
  return attributes;
}

const recentKeys = Array<string>(256).fill("");

/** The same key as an earlier span had it. V8 must look a fresh string up before it can name a property. */
function familiar(key: string): string {
  const slot = (31 * key.length + key.charCodeAt(key.length - 2) + 7 * key.charCodeAt(0)) & 0xff;
  if (recentKeys[slot] !== key) [recentKeys[slot]] = Object.keys({ [key]: null }) as [string];
  return recentKeys[slot] as string;
}

function plainValue(value: Fields): Json {
  const text = value.stringValue ?? value.string_value;
  if (typeof text === "string") return text;
  const integer = value.intValue ?? value.int_value;
  if (integer !== undefined)
    return Number.isSafeInteger(Number(integer)) ? Number(integer) : (integer as Json);
  const list = value.arrayValue ?? value.array_value;
  if (list) return listOf(fieldsOf(list).values).map((item) => plainValue(fieldsOf(item)));
  const pairs = value.kvlistValue ?? value.kvlist_value;
  if (pairs) return attributesOf(fieldsOf(pairs).values);
  return (Object.values(value)[0] as Json | undefined) ?? null;
}
