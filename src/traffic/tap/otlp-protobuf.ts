// OTLP's protobuf encoding of an export of spans, read into the form that OTLP/JSON gives it.
import protobuf from "protobufjs/light.js";
import { type Fields, fieldsOf, listOf } from "../formats/fields.js";

/** Each field is its number and its type; `[]` marks a list. */
const MESSAGES = {
  Export: { resourceSpans: "1 ResourceSpans[]" },
  ResourceSpans: { resource: "1 Resource", scopeSpans: "2 ScopeSpans[]", schemaUrl: "3 string" },
  Resource: { attributes: "1 KeyValue[]", droppedAttributesCount: "2 uint32" },
  ScopeSpans: { scope: "1 Scope", spans: "2 Span[]", schemaUrl: "3 string" },
  Scope: { name: "1 string", version: "2 string", attributes: "3 KeyValue[]" },
  Span: {
    traceId: "1 bytes",
    spanId: "2 bytes",
    traceState: "3 string",
    parentSpanId: "4 bytes",
    name: "5 string",
    kind: "6 int32",
    startTimeUnixNano: "7 fixed64",
    endTimeUnixNano: "8 fixed64",
    attributes: "9 KeyValue[]",
    droppedAttributesCount: "10 uint32",
    events: "11 Event[]",
    droppedEventsCount: "12 uint32",
    links: "13 Link[]",
    droppedLinksCount: "14 uint32",
    status: "15 Status",
    flags: "16 fixed32",
  },
  Event: { timeUnixNano: "1 fixed64", name: "2 string", attributes: "3 KeyValue[]" },
  Link: {
    traceId: "1 bytes",
    spanId: "2 bytes",
    traceState: "3 string",
    attributes: "4 KeyValue[]",
    flags: "6 fixed32",
  },
  Status: { message: "2 string", code: "3 int32" },
  KeyValue: { key: "1 string", value: "2 AnyValue" },
  AnyValue: {
    stringValue: "1 string",
    boolValue: "2 bool",
    intValue: "3 int64",
    doubleValue: "4 double",
    arrayValue: "5 ArrayValue",
    kvlistValue: "6 KeyValueList",
    bytesValue: "7 bytes",
  },
  ArrayValue: { values: "1 AnyValue[]" },
  KeyValueList: { values: "1 KeyValue[]" },
};

const root = new protobuf.Root();
for (const [name, fields] of Object.entries(MESSAGES)) {
  const type = new protobuf.Type(name);
  for (const [field, declaration] of Object.entries(fields)) {
    const [number, kind = "", list] = declaration.split(/[ []/);
    type.add(new protobuf.Field(field, Number(number), kind, list ? "repeated" : "optional"));
  }
  // As one of several, a value that is `false`, `0` or empty is still there.
  if (name === "AnyValue") type.add(new protobuf.OneOf("value", Object.keys(fields)));
  root.add(type);
}
const EXPORT = root.lookupType("Export");

/** Throws if the bytes are no such export. */
export function decodeExport(bytes: Buffer): Fields {
  const body = EXPORT.toObject(EXPORT.decode(bytes), { longs: String, bytes: String, json: true });
  for (const resource of listOf(body.resourceSpans))
    for (const scope of listOf(fieldsOf(resource).scopeSpans))
      for (const span of listOf(fieldsOf(scope).spans))
        for (const holder of [span, ...listOf(fieldsOf(span).links)])
          idsToHex(holder as Record<string, string>);
  return body;
}

function idsToHex(holder: Record<string, string>): void {
  for (const key of ["traceId", "spanId", "parentSpanId"])
    if (holder[key]) holder[key] = Buffer.from(holder[key], "base64").toString("hex");
}
