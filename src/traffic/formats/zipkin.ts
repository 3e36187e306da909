// Zipkin v2: a list of spans, or a list of such lists.
import { type Attributes, spanKindOf } from "../spans/span.js";
import { type Fields, fieldsOf, nameOf } from "./fields.js";
import type { Format } from "./format.js";

export const ZIPKIN: Format = {
  kind: "spans",
  isScattered: true,
  fragment: /"localEndpoint\\*"\s*:/,
  open: (reading) => ({
    record(span, line): boolean {
      const isSpan =
        span.localEndpoint !== undefined ||
        (span.id !== undefined && span.timestamp !== undefined && span.duration !== undefined);
      if (span.traceId === undefined || !isSpan) return false;
      const tags = fieldsOf(span.tags) as Attributes;
      const start = Number(span.timestamp) || 0;
      const flaw = reading.shared.spans.add({
        trace: nameOf(span.traceId) ?? "",
        id: nameOf(span.id) ?? "",
        parent: nameOf(span.parentId) ?? "",
        links: [],
        service: nameOf(fieldsOf(span.localEndpoint).serviceName) ?? "unknown_service",
        kind: spanKindOf(span.kind) ?? "internal",
        name: nameOf(span.name) ?? "",
        start: start / 1000,
        end: (start + (Number(span.duration) || 0)) / 1000,
        isError: tags.error !== undefined || tags["otel.status_code"] === "ERROR",
        attributes: span.kind === "SERVER" ? tags : { ...peerOf(fieldsOf(span.remoteEndpoint)), ...tags },
        file: reading.file,
        line,
      });
      if (flaw) reading.refuse(line, flaw);
      return true;
    },
  }),
};

/** The remote endpoint, under the names that OpenTelemetry gives its parts. */
function peerOf({ serviceName, ipv4, ipv6, port }: Fields): Attributes {
  const address = nameOf(ipv4 ?? ipv6);
  return {
    ...(typeof serviceName === "string" && { "peer.service": serviceName }),
    ...(address && { "network.peer.address": address }),
    ...(typeof port === "number" && { "network.peer.port": port }),
  };
}
