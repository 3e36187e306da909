import { setFlagsFromString } from "node:v8";

/**
 * A run's history is never garbage, so each full collection during a long run walks all of it and frees nothing.
 * This spaces them out. V8 still collects before the heap is full.
 */
export function expectGrowingHeap(): void {
  setFlagsFromString("--heap-growing-percent=3000");
}
