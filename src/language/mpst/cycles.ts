import { type Recursion, recurse } from "../../support/index.js";

/**
 * Searches from each root in turn. `finished` sees a node after all that it leads to, cycles aside, and
 * `cyclic` sees each cycle as the nodes on it, from the one that the search came back to.
 */
export function searchGraph<Node>(
  roots: Iterable<Node>,
  successors: (node: Node) => Iterable<Node>,
  cyclic: (cycle: readonly Node[]) => void,
  finished?: (node: Node) => void,
): void {
  const path: Node[] = [];
  const placeOnPath = new Map<Node, number>();
  const done = new Set<Node>();
  let lastTold = -1;
  function* visit(node: Node): Recursion<void> {
    placeOnPath.set(node, path.push(node) - 1);
    for (const next of successors(node)) {
      const place = placeOnPath.get(next);
      if (place === undefined && !done.has(next)) yield visit(next);
      // Cycles that share a node are one fault; telling each would take quadratic time.
      else if (place !== undefined && place > lastTold) {
        lastTold = path.length - 1;
        cyclic(path.slice(place));
      }
    }
    path.pop();
    lastTold = Math.min(lastTold, path.length - 1);
    placeOnPath.delete(node);
    done.add(node);
    finished?.(node);
  }
  for (const root of roots) if (!done.has(root)) recurse(visit(root));
}

/** `a -> b -> a`, shortened if it is long. */
export function describeCycle(cycle: readonly { readonly name: string }[]): string {
  const names = cycle.slice(0, 6).map(({ name }) => name);
  return [...names, ...(cycle.length > names.length ? ["..."] : []), names[0]].join(" -> ");
}
