/** A level that is wider than this is not held whole. */
const WIDEST_LEVEL = 8192;
/** Small enough for a batch and all that it leads to next to die young. */
const BATCH = 128;

export interface Batch<Item> {
  readonly items: readonly Item[];
  readonly depth: number;
}

/**
 * The states that wait to be expanded. Each holds a configuration with its history, which is many times the size of
 * its key. So the search is breadth first only while levels are narrow, and then takes them a batch at a time.
 */
export class Frontier<Item> {
  /** Whether every state so far was reached by a shortest path. */
  isOrdered = true;
  private stack: Batch<Item>[] = [];
  /** No batch goes past this depth until all have come to it, so that an endless one does not hide the others. */
  private horizon = Number.POSITIVE_INFINITY;
  private parked: Batch<Item>[] = [];

  constructor(private readonly mustStayOrdered: boolean) {}

  add(items: readonly Item[], depth: number): void {
    if (this.isOrdered && items.length > WIDEST_LEVEL && !this.mustStayOrdered) {
      this.isOrdered = false;
      this.horizon = 2 * depth;
    }
    const size = this.isOrdered ? items.length : BATCH;
    const batches = depth > this.horizon ? this.parked : this.stack;
    for (let end = items.length; end > 0; end -= size)
      batches.push({ items: items.slice(Math.max(0, end - size), end), depth });
  }

  take(): Batch<Item> | undefined {
    if (this.stack.length === 0 && this.parked.length > 0) {
      [this.stack, this.parked] = [this.parked.reverse(), []];
      this.horizon *= 2;
    }
    return this.stack.pop();
  }
}
