import type { Graph } from "./graph.js";

const CLOSED = 1;
const LEAVES = 2;

/**
 * The least state of every terminal component: a set of states that all reach each other and nothing else.
 * Under fair choice every run ends up in one, and goes on to take each of its edges. Tarjan's algorithm.
 */
export function terminalComponents(graph: Graph): number[] {
  const order = new Int32Array(graph.size);
  const flags = new Uint8Array(graph.size);
  const open: number[] = [];
  const path: { readonly state: number; edge: number; low: number }[] = [];
  const entries: number[] = [];
  let visited = 0;
  const enter = (state: number): void => {
    order[state] = ++visited;
    open.push(state);
    path.push({ state, edge: 0, low: visited });
  };
  if (graph.isExpanded(0)) enter(0);
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const { state } = top;
    const target = graph.target(state, top.edge);
    if (target >= 0) {
      if (!graph.isExpanded(target) || flags[target] === CLOSED) flags[state] = LEAVES;
      else if (order[target] === 0) {
        enter(target);
        continue;
      } else top.low = Math.min(top.low, order[target] as number);
      top.edge++;
      continue;
    }
    path.pop();
    const caller = path.at(-1);
    if (caller) caller.low = Math.min(caller.low, top.low);
    if (top.low !== order[state]) continue;
    let [least, leaves] = [state, false];
    for (let member = -1; member !== state; ) {
      member = open.pop() as number;
      least = Math.min(least, member);
      leaves ||= flags[member] === LEAVES;
      flags[member] = CLOSED;
    }
    if (!leaves) entries.push(least);
  }
  return entries.sort((a, b) => a - b);
}
