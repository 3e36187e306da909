// Shows a watcher what a message's values will be compared with in the guards that follow it.
import { evaluateWith, type Watcher } from "../data/evaluate.js";
import { sampleOf } from "../data/samples.js";
import { fromJson } from "../data/value.js";
import { isKnown, type Slots } from "./conditions.js";
import type { Knowledge } from "./knowledge.js";
import type { Point } from "./points.js";

const MAX_POINTS = 64;

/** `own` are the message's slots. Later messages are taken to carry samples. */
export function foresee({ view, at, slots: start }: Knowledge, own: readonly number[], watch: Watcher): void {
  const reached = new Map<Point, { readonly slots: Slots; readonly informed: ReadonlySet<number> }>();
  const carried = view.flow.points.flatMap((point) => (point.kind === "assign" ? point.updates : []));
  const heirs = carried.filter(({ value }) => value.reads.some((slot) => own.includes(slot)));
  reached.set(at, { slots: start, informed: new Set([...own, ...heirs.map(({ slot }) => slot)]) });
  for (const [point, { slots: before, informed: earlier }] of reached) {
    if (reached.size > MAX_POINTS) return;
    const informed = new Set(earlier);
    const slots = [...((point.kind === "assign" && view.afterAssigning(point, before)) || before)];
    if (point.kind === "message") {
      for (const [index, type] of point.term.payload.entries()) {
        const slot = point.binds[index] ?? -1;
        if (slot >= 0) slots[slot] = fromJson(sampleOf(type));
        informed.delete(slot);
      }
      for (const part of point.guard?.parts ?? [])
        if (isKnown(part, slots) && part.reads.some((slot) => informed.has(slot)))
          evaluateWith(part.formula, slots, watch);
    }
    for (const next of point.next) if (!reached.has(next)) reached.set(next, { slots, informed });
  }
}
