import type { LocalEdge, LocalNode } from "../equality.js";

const indexes = new WeakMap<LocalNode, Map<string | null, LocalEdge[]>>();

function indexOf(state: LocalNode): Map<string | null, LocalEdge[]> {
  let index = indexes.get(state);
  if (!index) {
    index = new Map();
    for (const edge of state.transitions) index.set(edge.label, [...(index.get(edge.label) ?? []), edge]);
    indexes.set(state, index);
  }
  return index;
}

/** Usually one or none; more where a choice may send one label to different receivers. */
export function labelled(state: LocalNode, label: string | null): readonly LocalEdge[] {
  return indexOf(state).get(label) ?? [];
}

/** A process does not name its peer, so it must suit each. This gives the state once for each of them. */
export function byReceiver(state: LocalNode): LocalNode[] {
  const groups = [...indexOf(state).values()];
  const most = groups.reduce((count, { length }) => Math.max(count, length), 1);
  if (most === 1) return [state];
  return Array.from({ length: most }, (_, choice) => ({
    ...state,
    transitions: groups.flatMap((edges) => edges[choice] ?? edges.slice(0, 1)),
  }));
}
