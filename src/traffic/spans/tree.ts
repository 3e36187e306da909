// The spans of one trace, linked to their parents.
import type { Directory } from "./directory.js";
import { mayReachService } from "./naming.js";
import type { TraceSpan } from "./span.js";

export interface Node {
  readonly span: TraceSpan;
  parent: Node | undefined;
  readonly children: Node[];
}

export class Tree {
  /** The spans whose parent is none of the others. */
  readonly tops: Node[] = [];
  readonly nodes: Node[] = [];

  /** A span that came twice counts once. */
  constructor(spans: readonly TraceSpan[]) {
    const byId = new Map<string, Node>();
    let clientHalves: Map<string, Node> | undefined;
    for (const span of spans) {
      const twin = byId.get(span.id);
      const node: Node = { span, parent: undefined, children: [] };
      if (twin && (clientHalves?.has(span.id) || !areHalves(twin.span, span))) continue;
      // In Zipkin, the two sides of a call may share one id. Its children are the server's.
      if (twin) clientHalves = (clientHalves ?? new Map()).set(span.id, span.kind === "client" ? node : twin);
      if (!twin || span.kind === "server") byId.set(span.id, node);
      this.nodes.push(node);
    }
    for (const node of this.nodes) {
      const { id, parent, kind, links } = node.span;
      const producer = kind === "consumer" ? links.map((link) => byId.get(link)).find(isProducer) : undefined;
      node.parent = (kind === "server" ? clientHalves?.get(id) : undefined) ?? producer ?? byId.get(parent);
      (node.parent?.children ?? this.tops).push(node);
    }
  }

  teach(directory: Directory): void {
    for (const { span, parent } of this.nodes)
      if (span.kind === "server" && parent?.span.kind === "client") directory.learn(parent.span, span);
  }

  /** Whether nothing is known to be missing. */
  get looksWhole(): boolean {
    const isAnswered = ({ span, children }: Node): boolean =>
      children.length > 0 || (span.kind !== "producer" && !mayReachService(span));
    return this.tops.length === 1 && this.tops[0]?.span.parent === "" && this.nodes.every(isAnswered);
  }
}

function areHalves(first: TraceSpan, second: TraceSpan): boolean {
  return (
    first.kind !== second.kind && [first, second].every(({ kind }) => kind === "client" || kind === "server")
  );
}

function isProducer(node: Node | undefined): boolean {
  return node?.span.kind === "producer";
}
