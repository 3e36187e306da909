import type { LocalType, MessageType, ValueType } from "../language/index.js";
import { type Recursion, recurse, unreachable } from "../support/index.js";
import { baseOf } from "./data/types.js";
import type { LocalFork, LocalState } from "./protocol.js";

export interface LocalEdge extends MessageType {
  readonly peer: { readonly name: string };
  readonly next: LocalNode;
}

/** A local type as a graph: a projection's `LocalState`, or the `T` of a `proc(T)`, which has no session. */
export interface LocalNode {
  readonly kind: LocalState["kind"];
  readonly fork?: LocalFork;
  readonly transitions: readonly LocalEdge[];
  readonly loop: string | null;
}

interface Draft {
  kind: LocalNode["kind"];
  transitions: LocalEdge[];
  loop: string | null;
}

const graphs = new WeakMap<LocalType, LocalNode>();

/** The same term always gives the same graph. */
export function localGraph(type: LocalType): LocalNode {
  let graph = graphs.get(type);
  if (!graph) {
    graph = recurse(nodeOf(type, new Map(), { kind: "end", transitions: [], loop: null }));
    graphs.set(type, graph);
  }
  return graph;
}

function* nodeOf(type: LocalType, loops: Map<string, Draft | undefined>, node: Draft): Recursion<LocalNode> {
  if (type.kind === "end") return node;
  if (type.kind === "variable") return loops.get(type.name) ?? node;
  if (type.kind === "rec") {
    const shadowed = loops.get(type.name);
    loops.set(type.name, node);
    node.loop ??= type.name;
    const body = yield nodeOf(type.body, loops, node);
    loops.set(type.name, shadowed);
    return body;
  }
  node.kind = type.kind;
  for (const { peer, label, payload, next } of type.branches) {
    const target = yield nodeOf(next, loops, { kind: "end", transitions: [], loop: null });
    node.transitions.push({ peer: { name: peer }, label, payload, next: target });
  }
  return node;
}

type Obligation = readonly [LocalNode, LocalNode];

/** Whether the infinite unfoldings are equal, aliases followed. */
export function sameLocalType(a: LocalNode, b: LocalNode): boolean {
  return a === b || bisimilar([[a, b]]);
}

export function samePayload(a: readonly ValueType[], b: readonly ValueType[]): boolean {
  if (a === b) return true;
  const obligations: Obligation[] = [];
  return matchPayloads(a, b, obligations) && (obligations.length === 0 || bisimilar(obligations));
}

/** Compares all but the parameters of code, which it adds to the obligations. */
function matchPayloads(a: readonly ValueType[], b: readonly ValueType[], obligations: Obligation[]): boolean {
  if (a.length !== b.length) return false;
  return a.every((type, index) => matchTypes(type, b[index] ?? type, obligations));
}

function matchTypes(a: ValueType, b: ValueType, obligations: Obligation[]): boolean {
  if (a.kind === "named" && b.kind === "named" && a.nominal && b.nominal) return a.name === b.name;
  const left = baseOf(a);
  const right = baseOf(b);
  const match = (one: ValueType, other: ValueType): boolean => matchTypes(one, other, obligations);
  if (left === right) return true;
  switch (left.kind) {
    case "base":
    case "named":
      return right.kind === left.kind && left.name === right.name;
    case "literal":
      return right.kind === "literal" && left.value === right.value;
    case "list":
      return right.kind === "list" && match(left.item, right.item);
    case "union":
      return (
        right.kind === "union" &&
        left.options.every((one) => right.options.some((other) => match(one, other))) &&
        right.options.every((other) => left.options.some((one) => match(one, other)))
      );
    case "record":
      if (
        right.kind !== "record" ||
        left.closed !== right.closed ||
        left.fields.length !== right.fields.length
      )
        return false;
      return left.fields.every(({ name, optional, type }) =>
        right.fields.some(
          (other) => other.name === name && other.optional === optional && match(type, other.type),
        ),
      );
    case "proc":
    case "chan":
      if (right.kind === left.kind)
        obligations.push([localGraph(left.parameter), localGraph(right.parameter)]);
      return right.kind === left.kind;
    default:
      return unreachable(left);
  }
}

/** Hopcroft and Karp's method: assume each pair equal, and look for a contradiction. */
function bisimilar(obligations: Obligation[]): boolean {
  const equalTo = new Map<LocalNode, LocalNode>();
  const representative = (node: LocalNode): LocalNode => {
    let root = node;
    for (let next = equalTo.get(root); next; next = equalTo.get(root)) root = next;
    for (let at = node; at !== root; ) {
      const next = equalTo.get(at) ?? root;
      equalTo.set(at, root);
      at = next;
    }
    return root;
  };
  for (let pair = obligations.pop(); pair; pair = obligations.pop()) {
    const [a, b] = pair;
    const [left, right] = [representative(a), representative(b)];
    if (left === right) continue;
    if (a.kind !== b.kind || a.transitions.length !== b.transitions.length) return false;
    equalTo.set(left, right);
    if (a.fork && b.fork) {
      if (a.fork.arms.length !== b.fork.arms.length) return false;
      for (const [at, arm] of a.fork.arms.entries()) obligations.push([arm, b.fork.arms[at] as LocalNode]);
      obligations.push([a.fork.next, b.fork.next]);
    }
    const others = new Map(b.transitions.map((edge) => [edgeKey(edge), edge]));
    for (const edge of a.transitions) {
      const other = others.get(edgeKey(edge));
      if (!other || !matchPayloads(edge.payload, other.payload, obligations)) return false;
      obligations.push([edge.next, other.next]);
    }
  }
  return true;
}

function edgeKey({ peer, label }: LocalEdge): string {
  return label === null ? peer.name : `${peer.name}:${label}`;
}
