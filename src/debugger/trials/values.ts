// Values to try a program with: the ends of each type, and what the program has itself sent.
import type { ValueType } from "../../language/index.js";
import { baseOf, fitsData, sampleOf } from "../../protocol/index.js";
import { isObject, type Json } from "../../support/index.js";

/** Gives a whole number below its argument. */
export type Dice = (sides: number) => number;

const WHOLE = [0, 1, 2, 3, 10, 100, 1000, 1_000_000];
const BY_TYPE: Readonly<Record<string, readonly Json[]>> = {
  nat: WHOLE,
  int: [...WHOLE, -1, -100],
  float: [0, 0.5, -1.5, 1000.25],
  bool: [true, false],
  string: ["", "a", "text", "two words", 'é "✓"\n'],
};
const DEEPEST = 4;
const REMEMBERED = 32;

export class ValueMaker {
  private heard: Json[] = [];

  constructor(private readonly dice: Dice) {}

  /** A ticket or an id that the program gives out is what its later branches want to be given back. */
  hear(values: readonly Json[]): void {
    const parts = values.flatMap((value) => (isObject(value) ? [value, ...Object.values(value)] : [value]));
    this.heard = [...this.heard, ...(parts as Json[])].slice(-REMEMBERED);
  }

  make(type: ValueType, depth = 0): Json {
    const base = baseOf(type);
    if (depth > DEEPEST || base.kind === "named") return sampleOf(type);
    const heard = this.dice(3) === 0 ? this.heard.filter((value) => fitsData(value, type)) : [];
    if (heard.length > 0) return this.pick(heard);
    switch (base.kind) {
      case "literal":
        return base.value;
      case "union":
        return this.make(this.pick(base.options), depth + 1);
      case "list":
        return Array.from({ length: this.dice(4) }, () => this.make(base.item, depth + 1));
      case "record": {
        const fields = base.fields.filter(({ optional }) => !optional || this.dice(2) === 0);
        return Object.fromEntries(fields.map(({ name, type }) => [name, this.make(type, depth + 1)]));
      }
      case "base":
        return this.pick(BY_TYPE[base.name] ?? [sampleOf(type)]);
      default:
        return sampleOf(type);
    }
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.dice(items.length)] as Item;
  }
}
