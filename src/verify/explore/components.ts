/** A directed graph. The edges of node `n` are `targets[offsets[n]]` up to `targets[offsets[n + 1]]`. */
export interface Edges {
  /** Nodes past its end have edges that are not known. */
  readonly offsets: readonly number[];
  readonly targets: readonly number[];
}

/**
 * The least node of every terminal component: a set of nodes that all reach each other and nothing else.
 * Under fair choice every run ends up in one, and goes on to take each of its edges. Tarjan's algorithm.
 */
export function terminalComponents({ offsets, targets }: Edges): number[] {
  const size = offsets.length - 1;
  const order = new Int32Array(size);
  const low = new Int32Array(size);
  const cursor = Int32Array.from(offsets);
  const closed = new Uint8Array(size);
  const leaves = new Uint8Array(size);
  const open: number[] = [];
  const path = size > 0 ? [0] : [];
  const entries: number[] = [];
  let visited = 0;
  for (let node = path.at(-1); node !== undefined; node = path.at(-1)) {
    if (order[node] === 0) {
      order[node] = low[node] = ++visited;
      open.push(node);
    }
    const edge = cursor[node] as number;
    if (edge < (offsets[node + 1] as number)) {
      const target = targets[edge] as number;
      if (order[target] === 0) {
        path.push(target);
        continue;
      }
      if (target >= size || closed[target]) leaves[node] = 1;
      else low[node] = Math.min(low[node] as number, low[target] as number);
      cursor[node] = edge + 1;
      continue;
    }
    path.pop();
    if (low[node] !== order[node]) continue;
    const members = open.splice(open.lastIndexOf(node));
    for (const member of members) closed[member] = 1;
    if (!members.some((member) => leaves[member])) entries.push(members.reduce((a, b) => Math.min(a, b)));
  }
  return entries.sort((a, b) => a - b);
}
