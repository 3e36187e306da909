import { getHeapStatistics } from "node:v8";

/** V8 counts this in the heap's limit, but keeps nothing there for long. */
const YOUNG_GENERATION = 48 * 2 ** 20;

/** How many bytes of lasting data Node's heap can hold. */
export function heapRoom(): number {
  const limit = getHeapStatistics().heap_size_limit;
  return Math.max(limit - YOUNG_GENERATION, limit / 2);
}

/** Whether more than that share is in use. Ask while there is room to say so: V8 ends a process whose heap is full. */
export function isShortOfMemory(share: number): boolean {
  return getHeapStatistics().used_heap_size > share * heapRoom();
}

export function describeHeap(): string {
  return `Node's heap of ${Math.round(heapRoom() / 2 ** 20)} MB`;
}

export const MORE_MEMORY = "for more, set NODE_OPTIONS=--max-old-space-size=MB";
