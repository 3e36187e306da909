/** Counts by key. */
export class Tally<Key> extends Map<Key, number> {
  add(key: Key, weight = 1): this {
    return this.set(key, this.of(key) + weight);
  }

  of(key: Key): number {
    return this.get(key) ?? 0;
  }

  get total(): number {
    let sum = 0;
    for (const weight of this.values()) sum += weight;
    return sum;
  }

  /** The commonest first, and among equals the first that was met. */
  get ranked(): Key[] {
    return [...this.keys()].sort((a, b) => this.of(b) - this.of(a));
  }
}

/** The chance that `marked` of `some + others` runs, picked at random, all lie among the `some`. */
export function chanceOfAllAmong(marked: number, some: number, others: number): number {
  let chance = 1;
  // The same product can be taken over either count.
  const [factors, rest] = marked < others ? [marked, others] : [others, marked];
  for (let at = 0; at < factors && chance > 1e-9; at++) chance *= 1 - rest / (some + others - at);
  return chance;
}

export function entryIn<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

export function groupedBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) entryIn(groups, keyOf(item), () => []).push(item);
  return groups;
}
