// From a tree of spans to who called whom.
import type { Directory } from "./directory.js";
import { destinationOf, pathOf, peerNameOf, routeOf } from "./naming.js";
import type { TraceSpan } from "./span.js";
import type { Node, Tree } from "./tree.js";

/** Who calls from outside the services that have spans. */
const OUTSIDE = "client";

/** A request and its reply, or a message through a broker. At least one of its two spans is there. */
export interface Call {
  readonly id: string;
  readonly parent: string | null;
  readonly job: string | undefined;
  readonly from: string;
  readonly to: string;
  readonly label: string;
  readonly hasReply: boolean;
  readonly client: TraceSpan | undefined;
  readonly server: TraceSpan | undefined;
  /** Those that its handler made. */
  readonly calls: Call[];
}

interface Loss {
  /** The span that shows it. */
  readonly witness: TraceSpan;
  /** The call whose handler may have made more calls; null for any. */
  readonly call: string | null;
}

/** Where a span ran: in which service, and for which call. */
interface Scope {
  readonly service: string;
  readonly call: string | null;
  /** The name of a root span that serves no request. */
  readonly job?: string;
  readonly calls: Call[];
}

export class Calls {
  /** Lists of calls that no known handler made. Those of one list share a clock. */
  readonly roots: Call[][] = [];
  readonly losses: Loss[] = [];
  private readonly pending: (readonly [Node, Scope])[] = [];
  /** Calls to a service whose server span is missing. */
  private readonly unserved: Call[] = [];
  private visited = 0;

  constructor(
    tree: Tree,
    private readonly directory: Directory,
  ) {
    const tops = tree.tops.toSorted((a, b) => this.rank(a) - this.rank(b));
    const adrift = new Map<string, Scope>();
    for (const [index, top] of tops.entries()) {
      const { span } = top;
      const isRoot = span.parent === "" || (index === 0 && this.rank(top) === 1);
      if (span.kind === "server" || span.kind === "consumer") this.enter(top, isRoot, tree);
      else {
        const scope = adrift.get(span.parent) ?? this.scopeOfOrphan(span, isRoot);
        if (!isRoot) adrift.set(span.parent, scope);
        this.pending.push([top, scope]);
      }
      for (let next = this.pending.pop(); next; next = this.pending.pop()) this.visit(next[0], next[1]);
    }
    // Spans that are each other's parents have no top.
    const witness = tree.nodes[0]?.span;
    if (witness && this.visited < tree.nodes.length) this.losses.push({ witness, call: null });
  }

  /** A true root first; then a request whose parent may be a browser's or a proxy's; then what must be an orphan. */
  private rank({ span }: Node): number {
    if (span.parent === "") return 0;
    if (span.kind !== "server" && span.kind !== "consumer") return 3;
    return this.directory.callerOf(span) === undefined ? 1 : 2;
  }

  private enter(top: Node, isRoot: boolean, tree: Tree): void {
    const { span } = top;
    if (!isRoot) this.losses.push({ witness: span, call: null });
    const outside = tree.nodes.some((node) => node.span.service === OUTSIDE) ? "outside" : OUTSIDE;
    const caller = isRoot ? outside : (this.directory.callerOf(span) ?? "unknown");
    this.serve(undefined, top, this.rootScope(span.kind === "consumer" ? peerNameOf(span) : caller), span.id);
  }

  /** Its parent is lost. If just one call to its service lacks a server span, that is the parent. */
  private scopeOfOrphan(span: TraceSpan, isRoot: boolean): Scope {
    const { service } = span;
    const [call, another] = isRoot ? [] : this.unserved.filter(({ to }) => to === service);
    if (call && !another) return { service, call: call.id, calls: call.calls };
    if (!isRoot) this.losses.push({ witness: span, call: null });
    const scope = this.rootScope(service);
    return isRoot && span.kind === "internal" ? { ...scope, call: span.id, job: span.name } : scope;
  }

  private rootScope(service: string): Scope {
    const calls: Call[] = [];
    this.roots.push(calls);
    return { service, call: null, calls };
  }

  private visit(node: Node, scope: Scope): void {
    const { span, children } = node;
    if (span.service !== scope.service) {
      this.serve(undefined, node, scope, span.id);
      return;
    }
    this.visited++;
    const isOutgoing = span.kind === "client" || span.kind === "producer";
    const isServer = ({ span: child }: Node): boolean =>
      child.service !== span.service || child.kind === "server" || child.kind === "consumer";
    const servers = isOutgoing ? children.filter(isServer) : [];
    for (const [index, server] of servers.entries())
      this.serve(span, server, scope, index === 0 ? span.id : server.span.id);
    // A library's span around its own HTTP calls is no call itself.
    if (isOutgoing && servers.length === 0 && !children.some(({ span: child }) => child.kind === span.kind))
      this.callUnserved(span, scope);
    for (const child of children) if (!isOutgoing || !isServer(child)) this.pending.push([child, scope]);
  }

  private serve(
    client: TraceSpan | undefined,
    { span: server, children }: Node,
    scope: Scope,
    id: string,
  ): void {
    this.visited++;
    const hasReply = server.kind !== "consumer" && client?.kind !== "producer";
    const label = hasReply
      ? (routeOf(server) ?? (client && routeOf(client)) ?? pathOf(server) ?? (client && pathOf(client)))
      : ((client && destinationOf(client)) ?? destinationOf(server));
    const call = this.add(scope, {
      id,
      to: server.service,
      label: label ?? server.name,
      hasReply,
      client,
      server,
    });
    const inner = { service: server.service, call: id, calls: call.calls };
    for (const child of children) this.pending.push([child, inner]);
  }

  private callUnserved(client: TraceSpan, scope: Scope): void {
    const hasReply = client.kind === "client";
    const service = hasReply ? this.directory.serviceAt(client) : undefined;
    const to = service ?? peerNameOf(client);
    const path = pathOf(client);
    const asked = (path && this.directory.routeAt(to, path)) ?? routeOf(client) ?? path;
    const label = (hasReply ? asked : destinationOf(client)) ?? client.name;
    const call = this.add(scope, { id: client.id, to, label, hasReply, client, server: undefined });
    if (!this.directory.services.has(to)) return;
    this.unserved.push(call);
    this.losses.push({ witness: client, call: call.id });
  }

  private add(
    scope: Scope,
    { id, to, label, hasReply, client, server }: Omit<Call, "from" | "parent" | "job" | "calls">,
  ): Call {
    const call = {
      id,
      parent: scope.call,
      job: scope.job,
      from: scope.service,
      to,
      label,
      hasReply,
      client,
      server,
      calls: [],
    };
    scope.calls.push(call);
    return call;
  }
}
