// An OTLP/HTTP receiver. It writes each export of spans as a line of OTLP/JSON, as the collector's file exporter does.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import protobuf from "protobufjs/light.js";
import { isObject, messageOf, parseJson, stringifyJson } from "../../support/index.js";
import { type Fields, fieldsOf, listOf } from "../formats/fields.js";
import { LimitError, MAX_RECORD_LENGTH } from "../reading/limits.js";
import { mediaTypeOf, wholeBody } from "./bodies.js";
import type { Tap } from "./connection.js";
import { jsonWithoutHeaders } from "./credentials.js";
import { decodeExport } from "./otlp-protobuf.js";

const JSON_TYPE = "application/json";
const PROTOBUF_TYPE = "application/x-protobuf";

type Refusal = readonly [status: number, cause: string];

export function otlpTap(tap: Tap): Server {
  return createServer((request, response) => {
    const watcher = wholeBody(request.headers, (body) => {
      const refusal = receive(request, body, tap);
      if (refusal && request.method === "POST") tap.warn(`an export is refused: ${refusal[1]}`);
      answer(request, response, refusal);
    });
    request.on("data", watcher.write).on("end", () => watcher.end(true));
  }).on("clientError", (failure: NodeJS.ErrnoException, socket) => {
    if (failure.code === "HPE_PAUSED_H2_UPGRADE")
      tap.warn("an exporter speaks gRPC; give it OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf");
    socket.destroy();
  });
}

function receive(
  { method, url = "/", headers }: IncomingMessage,
  body: Buffer | Error,
  tap: Tap,
): Refusal | undefined {
  const [path = ""] = url.split("?");
  const type = mediaTypeOf(headers);
  if (method !== "POST") return [405, "spans must be sent with POST"];
  // An SDK sends these to the same address, and would complain if they were refused.
  if (/\/v1\w*\/(?:metrics|logs|profiles)\/?$/.test(path)) return undefined;
  if (!/^\/$|\/v1\/traces\/?$/.test(path)) return [404, `spans go to /v1/traces, not to ${path}`];
  if (type !== JSON_TYPE && type !== PROTOBUF_TYPE)
    return [415, `its type must be ${JSON_TYPE} or ${PROTOBUF_TYPE}`];
  if (body instanceof Error) return [body instanceof LimitError ? 413 : 400, body.message];
  let fields: unknown;
  try {
    fields = type === JSON_TYPE ? parseJson(body.toString()) : decodeExport(body);
  } catch (failure) {
    return [
      400,
      type === JSON_TYPE ? "it is not valid JSON" : `it is not valid protobuf: ${messageOf(failure)}`,
    ];
  }
  const resources = fieldsOf(fields).resourceSpans ?? fieldsOf(fields).resource_spans;
  if (resources === undefined && isObject(fields) && Object.keys(fields).length === 0) return undefined;
  if (!Array.isArray(resources)) return [400, 'it has no list of "resourceSpans"'];
  for (const line of linesOf(resources)) tap.file.append(`${jsonWithoutHeaders(line)}\n`);
  return undefined;
}

/** One line, unless as JSON that is too long to be read again. */
function* linesOf(resourceSpans: readonly unknown[]): Generator<string> {
  const whole = stringifyJson({ resourceSpans });
  if (whole.length <= MAX_RECORD_LENGTH) yield whole;
  else
    for (const resource of resourceSpans.map(fieldsOf))
      for (const scope of listOf(resource.scopeSpans).map(fieldsOf))
        for (const span of listOf(scope.spans)) {
          const part: Fields = { ...resource, scopeSpans: [{ ...scope, spans: [span] }] };
          yield stringifyJson({ resourceSpans: [part] });
        }
}

/** In the encoding of the request: an empty message, or a `Status` whose second field is the cause. */
function answer(
  { headers }: IncomingMessage,
  response: ServerResponse,
  [status, message]: Refusal | [200] = [200],
): void {
  if (mediaTypeOf(headers) !== PROTOBUF_TYPE)
    response.writeHead(status, { "content-type": JSON_TYPE }).end(JSON.stringify({ message }));
  else {
    const writer = protobuf.Writer.create();
    if (message) writer.uint32((2 << 3) | 2).string(message);
    response.writeHead(status, { "content-type": PROTOBUF_TYPE }).end(writer.finish());
  }
}
