import type { LocalEdge, LocalNode } from "../equality.js";
import { narrowedTo } from "../label-index.js";

/** Usually one or none; more where a choice may send one label to different receivers. */
export function labelled(state: LocalNode, label: string | null): readonly LocalEdge[] {
  return narrowedTo(state.transitions, label).filter((edge) => edge.label === label);
}

/** A process does not name its peer, so it must suit each. This gives the state once for each of them. */
export function byReceiver(state: LocalNode): LocalNode[] {
  const labels = new Set(state.transitions.map(({ label }) => label));
  const groups = [...labels].map((label) => labelled(state, label));
  const most = groups.reduce((count, { length }) => Math.max(count, length), 1);
  if (most === 1) return [state];
  return Array.from({ length: most }, (_, choice) => ({
    ...state,
    transitions: groups.flatMap((edges) => edges[choice] ?? edges.slice(0, 1)),
  }));
}
