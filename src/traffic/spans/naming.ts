// The names of roles and labels, under OpenTelemetry's old and new semantic conventions.
import type { Json } from "../../support/index.js";
import type { TraceSpan } from "./span.js";

const URL_PARTS = /^(?:([a-z][a-z0-9+.-]*):\/\/(?:[^/?#@]*@)?([^/?#]*))?([^?#]*)/i;
/** A number, a UUID, a run of hex, or a token such as `ord_8f3a91` or `A1234`. Not `v2`, `oauth2` or `utf8`. */
const ID_SEGMENT =
  /(?<=\/)(?:\d+|[0-9a-f-]{16,}|(?=[a-f]*\d)[0-9a-f]{6,}|[\w.-]*(?:\d{3}|[-_]\d+(?=\/|$))[\w.-]*|(?=(?:[a-z_-]*\d){2})[\w-]{12,})(?=\/|$)/gi;
const PLAIN_PATH = /^\/[^?#]*$/;
const LONGEST_PATH = 300;
const GRPC_CODES = [
  ...["ok", "cancelled", "unknown", "invalid_argument", "deadline_exceeded", "not_found", "already_exists"],
  ...["permission_denied", "resource_exhausted", "failed_precondition", "aborted", "out_of_range"],
  ...["unimplemented", "internal", "unavailable", "data_loss", "unauthenticated"],
];

function text(value: Json | undefined): string | undefined {
  return typeof value === "string"
    ? value || undefined
    : typeof value === "number"
      ? String(value)
      : undefined;
}

function methodOf(span: TraceSpan): string | undefined {
  return text(span.attributes["http.request.method"]) ?? text(span.attributes["http.method"]);
}

/** Whether the peer may have spans of its own, as a database has not. */
export function mayReachService(span: TraceSpan): boolean {
  return (
    span.kind === "client" &&
    (text(span.attributes["db.system.name"]) ??
      text(span.attributes["db.system"]) ??
      text(span.attributes["messaging.system"])) === undefined
  );
}

/** `GET /orders/:id` or `shop.Orders/Place`: a name that the program itself gives to what was asked. */
export function routeOf(span: TraceSpan): string | undefined {
  const procedure = text(span.attributes["rpc.method"]);
  if (procedure) {
    const service = text(span.attributes["rpc.service"]);
    return service ? `${service}/${procedure}` : procedure;
  }
  const route = text(span.attributes["http.route"]) ?? text(span.attributes["url.template"]);
  return route && withMethod(span, route);
}

/** `GET /orders/{id}` */
export function pathOf(span: TraceSpan): string | undefined {
  const url =
    text(span.attributes["url.path"]) ??
    text(span.attributes["http.target"]) ??
    text(span.attributes["http.path"]) ??
    text(span.attributes["url.full"]) ??
    text(span.attributes["http.url"]);
  return url && withMethod(span, foldedPath(url));
}

/** A URL's path, without the query and with its ids folded. */
export function foldedPath(url: string): string {
  const path = (PLAIN_PATH.test(url) ? url : URL_PARTS.exec(url)?.[3] || "/").slice(0, LONGEST_PATH);
  return /\d/.test(path) ? path.replace(ID_SEGMENT, "{id}") : path;
}

function withMethod(span: TraceSpan, path: string): string {
  const method = methodOf(span);
  return method ? `${method} ${path}` : path;
}

export function destinationOf(span: TraceSpan): string | undefined {
  return (
    text(span.attributes["messaging.destination.template"]) ??
    text(span.attributes["messaging.destination.name"]) ??
    text(span.attributes["messaging.destination"])
  );
}

/** `200`, `not_found`, `ok` or `error` */
export function statusOf(span: TraceSpan): string {
  const http =
    text(span.attributes["http.response.status_code"]) ?? text(span.attributes["http.status_code"]);
  if (http !== undefined && http !== "0") return http;
  const rpc =
    text(span.attributes["rpc.response.status_code"]) ?? text(span.attributes["rpc.grpc.status_code"]);
  if (rpc !== undefined) return GRPC_CODES[Number(rpc)] ?? rpc.toLowerCase();
  return span.isError ? "error" : "ok";
}

const BREAKDOWN = /^(?:5\d\d|error|cancelled|unknown|deadline_exceeded|internal|unavailable|data_loss)$/;

/** A `refusal` is an answer, such as 404. After a `breakdown` the caller has none. */
export function meaningOf(status: string): "success" | "refusal" | "breakdown" {
  if (/^(?:[123]\d\d|ok)$/.test(status)) return "success";
  return BREAKDOWN.test(status) ? "breakdown" : "refusal";
}

/** Whether `GET /users/ann` may be a request for the route `GET /users/:name`. */
export function mayBeRoute(label: string, route: string): boolean {
  const [given, wanted] = [label.split("/"), route.split("/")];
  const fits = (segment: string, at: number): boolean => segment === given[at] || /^[:{<[*]/.test(segment);
  return given.length === wanted.length && wanted.every(fits);
}

/** `host:port`, where the client span sent its request. */
export function addressOf(span: TraceSpan): string | undefined {
  const host = text(span.attributes["server.address"]) ?? text(span.attributes["net.peer.name"]);
  if (host === undefined) {
    const url = text(span.attributes["url.full"]) ?? text(span.attributes["http.url"]);
    const authority = (url && URL_PARTS.exec(url)?.[2]) || text(span.attributes["http.host"]);
    if (authority) return withoutUsualPort(authority);
  }
  const address =
    host ??
    text(span.attributes["network.peer.address"]) ??
    text(span.attributes["net.peer.ip"]) ??
    text(span.attributes["net.sock.peer.addr"]);
  const port =
    text(span.attributes["server.port"]) ??
    text(span.attributes["net.peer.port"]) ??
    text(span.attributes["network.peer.port"]) ??
    text(span.attributes["net.sock.peer.port"]);
  return address && port ? withoutUsualPort(`${address}:${port}`) : address;
}

function withoutUsualPort(address: string): string {
  return address.endsWith(":80") || address.endsWith(":443") ? address.replace(/:\d+$/, "") : address;
}

/** What a client span calls a peer that has no spans. */
export function peerNameOf(span: TraceSpan): string {
  const named =
    text(span.attributes["peer.service"]) ??
    text(span.attributes["service.peer.name"]) ??
    text(span.attributes["db.system.name"]) ??
    text(span.attributes["db.system"]) ??
    text(span.attributes["messaging.system"]);
  return named ?? addressOf(span) ?? text(span.attributes["rpc.service"]) ?? "unknown";
}
