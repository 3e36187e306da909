import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** V8 counts this in the heap's limit, but keeps nothing there for long. */
const YOUNG_GENERATION = 48 * 2 ** 20;

/** How many bytes of lasting data Node's heap can hold. */
export function heapRoom(): number {
  const limit = getHeapStatistics().heap_size_limit;
  return Math.max(limit - YOUNG_GENERATION, limit / 2);
}

/** How much of the heap a run's history or a search may fill. */
const HEAP_SHARE = 0.75;

/** A collection must free this part of the allowance, or the next would follow at once. */
const WORTHWHILE = 0.1;

/** After a collection that did not help, there is no other for as long as it took. */
let nextCollection = 0;

/**
 * Whether that share is in use, garbage aside. Ask while there is room to say so: V8 ends a process whose heap
 * is full.
 */
export function isShortOfMemory(share = HEAP_SHARE): boolean {
  const allowance = share * heapRoom();
  if (getHeapStatistics().used_heap_size <= allowance) return false;
  const start = performance.now();
  if (start < nextCollection) return true;
  collectGarbage();
  const isShort = getHeapStatistics().used_heap_size > (1 - WORTHWHILE) * allowance;
  if (isShort) nextCollection = 2 * performance.now() - start;
  return isShort;
}

let collector: (() => void) | undefined = globalThis.gc;

function collectGarbage(): void {
  if (!collector) {
    setFlagsFromString("--expose-gc");
    collector = runInNewContext("gc") as () => void;
    setFlagsFromString("--no-expose-gc");
  }
  collector();
}

export function describeHeap(): string {
  return `Node's heap of ${Math.round(heapRoom() / 2 ** 20)} MB`;
}

export const MORE_MEMORY = "for more, set NODE_OPTIONS=--max-old-space-size=MB";
