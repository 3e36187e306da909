import type { Vector } from "../../../support/index.js";
import type { Tuples } from "./tuples.js";

type Node<Item> = Vector<Item> | undefined;

/** Numbers the versions of a persistent vector, with a tuple for each node of its trie. */
export class Mirror<Item> {
  private readonly shift: number;

  /** `itemId` gives 0 for an item that counts as none. */
  constructor(
    private readonly tuples: Tuples,
    slots: number,
    private readonly itemId: (item: Item) => number,
  ) {
    this.shift = (31 - Math.clz32(Math.max(1, slots - 1))) & ~1;
  }

  /** It costs only the paths on which the vector differs from one whose id is known. That of none is 0. */
  idOf(vector: Vector<Item>, known: Node<Item>, knownId: number): number {
    return vector === known ? knownId : this.node(vector, known, knownId, this.shift);
  }

  private node(after: Vector<Item>, before: Node<Item>, id: number, shift: number): number {
    const now = raised(after, shift);
    const was = before && raised(before, shift);
    const parts = this.tuples.chunkOf(id);
    const at = this.tuples.offsetOf(id);
    let a = parts[at] as number;
    let b = parts[at + 1] as number;
    let c = parts[at + 2] as number;
    let d = parts[at + 3] as number;
    if (now.a !== was?.a) a = this.slot(now.a, was?.a, a, shift);
    if (now.b !== was?.b) b = this.slot(now.b, was?.b, b, shift);
    if (now.c !== was?.c) c = this.slot(now.c, was?.c, c, shift);
    if (now.d !== was?.d) d = this.slot(now.d, was?.d, d, shift);
    return this.tuples.idOf(a, b, c, d);
  }

  private slot(after: Vector<Item>["a"], before: Vector<Item>["a"], id: number, shift: number): number {
    if (after === undefined) return 0;
    if (shift === 0) return this.itemId(after as Item);
    return this.node(after as Vector<Item>, before as Node<Item>, id, shift - 2);
  }
}

/** A trie is only as tall as its items so far have needed. */
function raised<Item>(node: Vector<Item>, shift: number): Vector<Item> {
  return node.shift === shift ? node : { shift, a: node, b: undefined, c: undefined, d: undefined };
}
