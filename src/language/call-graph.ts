import { type Recursion, recurse } from "../support/index.js";

/** Who reaches whom. */
export interface CallGraph<Node> {
  /** Callees before their callers, as far as recursion allows. */
  readonly bottomUp: readonly Node[];
  callersOf(callee: Node): Iterable<Node>;
  /** Whether each of the two can reach the other; so a call from one to the other is recursive. */
  inOneCycle(a: Node, b: Node): boolean;
}

/** Finds the cycles as strongly connected components, by Kosaraju's two searches. */
export function callGraph<Node>(
  nodes: readonly Node[],
  calleesOf: (node: Node) => Iterable<Node>,
): CallGraph<Node> {
  const callers = new Map(nodes.map((node) => [node, new Set<Node>()]));
  for (const caller of nodes) for (const callee of calleesOf(caller)) callers.get(callee)?.add(caller);
  const callersOf = (callee: Node): Iterable<Node> => callers.get(callee) ?? [];

  const bottomUp: Node[] = [];
  const visited = new Set<Node>();
  function* visit(node: Node): Recursion<void> {
    if (visited.has(node)) return;
    visited.add(node);
    for (const callee of calleesOf(node)) yield visit(callee);
    bottomUp.push(node);
  }
  for (const node of nodes) recurse(visit(node));

  const leaders = new Map<Node, Node>();
  for (const leader of bottomUp.toReversed()) {
    const pending = [leader];
    for (let member = pending.pop(); member; member = pending.pop()) {
      if (leaders.has(member)) continue;
      leaders.set(member, leader);
      for (const caller of callersOf(member)) pending.push(caller);
    }
  }
  return { bottomUp, callersOf, inOneCycle: (a, b) => leaders.get(a) === leaders.get(b) };
}
