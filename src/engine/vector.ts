const BITS = 4;
const MASK = (1 << BITS) - 1;

type Node = readonly unknown[];

/** A persistent sparse array. An update copies one short path, so old versions stay valid and cheap. */
export interface Vector<Item> {
  readonly shift: number;
  readonly root: Node;
  /** Never set: it only ties the type parameter to the shape. */
  readonly item?: Item;
}

export const EMPTY: Vector<never> = { shift: 0, root: [] };

export function get<Item>(vector: Vector<Item>, index: number): Item | undefined {
  let node: Node | undefined = vector.root;
  if (index >>> vector.shift > MASK) return undefined;
  for (let shift = vector.shift; shift > 0; shift -= BITS) {
    node = node[(index >>> shift) & MASK] as Node | undefined;
    if (node === undefined) return undefined;
  }
  return node[index & MASK] as Item | undefined;
}

export function set<Item>(vector: Vector<Item>, index: number, item: Item | undefined): Vector<Item> {
  let { shift, root } = vector;
  for (; index >>> shift > MASK; shift += BITS) root = [root];
  return { shift, root: setIn(root, shift, index, item) };
}

function setIn(node: Node | undefined, shift: number, index: number, item: unknown): Node {
  const copy = node === undefined ? [] : node.slice();
  const slot = (index >>> shift) & MASK;
  while (copy.length < slot) copy.push(undefined);
  copy[slot] = shift === 0 ? item : setIn(copy[slot] as Node | undefined, shift - BITS, index, item);
  return copy;
}
