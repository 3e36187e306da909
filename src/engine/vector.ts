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

export function get<Item>(vector: Vector<Item>, index: number): Item | undefined {
  if (index >>> vector.shift > MASK) return undefined;
  let node: Vector<Item> | undefined = vector;
  while (node !== undefined && node.shift > 0) node = slotOf(node, index) as Vector<Item> | undefined;
  return node === undefined ? undefined : (slotOf(node, index) as Item | undefined);
}

export function set<Item>(vector: Vector<Item>, index: number, item: Item | undefined): Vector<Item> {
  let root = vector;
  while (index >>> root.shift > MASK) root = nodeAbove(root.shift + BITS, root);
  return setIn(root, index, item);
}

function setIn<Item>(node: Vector<Item>, index: number, item: Item | undefined): Vector<Item> {
  const { shift } = node;
  const slot = (index >>> shift) & MASK;
  const filling =
    shift === 0
      ? item
      : setIn<Item>(
          (slotOf(node, index) as Vector<Item> | undefined) ?? nodeAbove<Item>(shift - BITS, undefined),
          index,
          item,
        );
  return {
    shift,
    a: slot === 0 ? filling : node.a,
    b: slot === 1 ? filling : node.b,
    c: slot === 2 ? filling : node.c,
    d: slot === 3 ? filling : node.d,
  };
}
