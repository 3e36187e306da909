const FEWEST_DELETIONS = 64;

/**
 * A map whose entries come and go quickly. In V8 a `Map`'s outgrown table points to its next, so once one table is
 * old, each later one outlives the young collections with all that it ever held. A fresh copy breaks that chain.
 */
export class ChurningMap<Key, Value> {
  private map = new Map<Key, Value>();
  private deletions = 0;

  get size(): number {
    return this.map.size;
  }

  get(key: Key): Value | undefined {
    return this.map.get(key);
  }

  set(key: Key, value: Value): void {
    this.map.set(key, value);
  }

  delete(key: Key): void {
    this.map.delete(key);
    if (++this.deletions < FEWEST_DELETIONS + 8 * this.map.size) return;
    this.map = new Map(this.map);
    this.deletions = 0;
  }

  values(): Value[] {
    return [...this.map.values()];
  }
}
