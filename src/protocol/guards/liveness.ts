import type { Flow, Point } from "./points.js";

const known = new WeakMap<Flow, readonly (readonly number[])[]>();

/** By point, the slots that may be read from there on before they are given another value. */
export function liveSlots(flow: Flow): readonly (readonly number[])[] {
  const cached = known.get(flow);
  if (cached) return cached;
  const live = flow.points.map(() => new Set<number>());
  const sources = flow.points.map((): Point[] => []);
  for (const point of flow.points) for (const { id } of point.next) sources[id]?.push(point);
  const pending = flow.points.flatMap((point) => readsOf(point).map((slot) => ({ point, slot })));
  for (let item = pending.pop(); item; item = pending.pop()) {
    const { point, slot } = item;
    if (live[point.id]?.has(slot)) continue;
    live[point.id]?.add(slot);
    for (const source of sources[point.id] ?? [])
      if (!writesOf(source).includes(slot)) pending.push({ point: source, slot });
  }
  const result = live.map((slots) => [...slots]);
  known.set(flow, result);
  return result;
}

export function writesOf(point: Point): readonly number[] {
  if (point.kind === "message") return point.binds.filter((slot) => slot >= 0);
  return point.kind === "assign" ? point.updates.map(({ slot }) => slot) : [];
}

/** What a point needs from before it. */
export function readsOf(point: Point): readonly number[] {
  const isEarlier = (slot: number): boolean => !writesOf(point).includes(slot);
  if (point.kind === "message") return point.guard?.reads.filter(isEarlier) ?? [];
  if (point.kind !== "assign") return [];
  return point.updates.flatMap(({ value, guard }) => [
    ...value.reads,
    ...(guard?.reads.filter(isEarlier) ?? []),
  ]);
}
