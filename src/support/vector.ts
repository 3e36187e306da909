const BITS = 2;
const MASK = 3;

/**
 * A persistent sparse array: a trie with four slots a node. An update copies one short path, so old versions
 * stay valid and cheap. Slots are fields, since copying an object is several times faster than slicing an array.
 */
export interface Vector<Item> {
  /** Zero where the slots hold items rather than nodes. */
  readonly shift: number;
  readonly a: Slot<Item>;
  readonly b: Slot<Item>;
  readonly c: Slot<Item>;
  readonly d: Slot<Item>;
}

type Slot<Item> = Item | Vector<Item> | undefined;

export const EMPTY: Vector<never> = nodeAbove<never>(0, undefined);

function nodeAbove<Item>(shift: number, first: Slot<Item>): Vector<Item> {
  return { shift, a: first, b: undefined, c: undefined, d: undefined };
}

function slotOf<Item>(node: Vector<Item>, index: number): Slot<Item> {
  const slot = (index >>> node.shift) & MASK;
  return slot === 0 ? node.a : slot === 1 ? node.b : slot === 2 ? node.c : node.d;
}

/** Most vectors are a single node, and that case is kept small enough for V8 to inline everywhere. */
export function get<Item>(vector: Vector<Item>, index: number): Item | undefined {
  if (vector.shift !== 0 || index > MASK) return getBelow(vector, index);
  return (index < 2 ? (index === 0 ? vector.a : vector.b) : index === 2 ? vector.c : vector.d) as Item;
}

function getBelow<Item>(vector: Vector<Item>, index: number): Item | undefined {
  if (index >>> vector.shift > MASK) return undefined;
  let node: Vector<Item> | undefined = vector;
  while (node !== undefined && node.shift > 0) node = slotOf(node, index) as Vector<Item> | undefined;
  return node === undefined ? undefined : (slotOf(node, index) as Item | undefined);
}

export function set<Item>(vector: Vector<Item>, index: number, item: Item | undefined): Vector<Item> {
  return vector.shift === 0 && index <= MASK ? filled(vector, index, item) : setBelow(vector, index, item);
}

function setBelow<Item>(vector: Vector<Item>, index: number, item: Item | undefined): Vector<Item> {
  const { shift } = vector;
  if (index >>> shift > MASK) return setBelow(nodeAbove(shift + BITS, vector), index, item);
  const child =
    (slotOf(vector, index) as Vector<Item> | undefined) ?? nodeAbove<Item>(shift - BITS, undefined);
  return filled(vector, index >>> shift, set(child, index & ((1 << shift) - 1), item));
}

function filled<Item>(node: Vector<Item>, slot: number, filling: Slot<Item>): Vector<Item> {
  return {
    shift: node.shift,
    a: slot === 0 ? filling : node.a,
    b: slot === 1 ? filling : node.b,
    c: slot === 2 ? filling : node.c,
    d: slot === 3 ? filling : node.d,
  };
}
