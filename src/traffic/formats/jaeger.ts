// Jaeger's JSON download: `{"data": [trace, …]}`, or one trace.
import type { Json } from "../../support/index.js";
import { type Attributes, spanKindOf } from "../spans/span.js";
import { type Fields, fieldsOf, listOf, nameOf } from "./fields.js";
import type { Format, Reading } from "./format.js";

export const JAEGER: Format = {
  kind: "spans",
  isScattered: true,
  fragment: /"(?:spanID|operationName)\\*"\s*:[\s\S]*"(?:processID|references)\\*"/,
  open: (reading) => ({
    record(fields, line): boolean {
      const traces = (Array.isArray(fields.data) ? fields.data : [fields]).map(fieldsOf);
      // A download that was read a trace at a time leaves its wrapper.
      if (traces.length === 0) return "total" in fields || Object.keys(fields).length === 1;
      if (!traces.some(({ spans }) => "spanID" in fieldsOf(listOf(spans)[0]))) return false;
      for (const { spans, processes } of traces)
        for (const span of listOf(spans))
          readSpan(fieldsOf(span), fieldsOf(processes), reading, reading.lineOf(span, line));
      return true;
    },
  }),
};

function readSpan(span: Fields, processes: Fields, reading: Reading, line: number): void {
  const attributes = tagsOf(span.tags);
  const references = listOf(span.references).map(fieldsOf);
  const own = references.filter(({ traceID }) => traceID === undefined || traceID === span.traceID);
  const parent = own.find(({ refType }) => refType === "CHILD_OF") ?? own[0];
  const start = Number(span.startTime) || 0;
  const flaw = reading.shared.spans.add({
    trace: nameOf(span.traceID) ?? "",
    id: nameOf(span.spanID) ?? "",
    parent: nameOf(parent?.spanID ?? span.parentSpanID)?.replace(/^0+$/, "") ?? "",
    links: references.filter((other) => other !== parent).map(({ spanID }) => nameOf(spanID) ?? ""),
    service:
      nameOf(fieldsOf(span.process ?? processes[String(span.processID)]).serviceName) ?? "unknown_service",
    kind: spanKindOf(attributes["span.kind"]) ?? "internal",
    name: nameOf(span.operationName) ?? "",
    start: start / 1000,
    end: (start + (Number(span.duration) || 0)) / 1000,
    isError: String(attributes.error) === "true" || attributes["otel.status_code"] === "ERROR",
    attributes,
    file: reading.file,
    line,
  });
  if (flaw) reading.refuse(line, flaw);
}

function tagsOf(tags: unknown): Attributes {
  return Object.fromEntries(
    listOf(tags)
      .map(fieldsOf)
      .map(({ key, value }) => [String(key), (value ?? null) as Json]),
  );
}
