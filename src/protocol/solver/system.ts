// A graph whose edges test and change values, and whose questions are edges that lead nowhere.
import type { ValueType } from "../../language/index.js";
import type { Reasoner } from "./reasoner.js";
import type { Symbolic } from "./symbolic.js";
import type { Term } from "./terms.js";

/** By slot. */
export type Values = readonly (Symbolic | undefined)[];

export interface Taken {
  readonly condition: Term;
  readonly values: Values;
  /** The values of the edge's message, if it has one. */
  readonly sent?: readonly Symbolic[];
}

export interface Edge<Label> {
  readonly label: Label;
  /** Null for a question: can a run take this edge? */
  readonly next: Node<Label> | null;
  readonly writes: readonly number[];
  take(reasoner: Reasoner, values: Values): Taken;
}

export type Claim = (reasoner: Reasoner, values: Values) => Term;

export interface Node<Label> {
  readonly edges: Edge<Label>[];
  /** By slot, the types of the values that may still be read. */
  readonly types: readonly (ValueType | undefined)[];
  /** What might hold whenever a run is here, about the slots that a loop changes. */
  claims(changed: ReadonlySet<number>): Claim[];
}

/** The nodes that can be reached. Every edge leads to a later one, except those that close a loop. */
export function inOrder<Item>(start: Item, onward: (item: Item) => readonly Item[]): Item[] {
  const finished: Item[] = [];
  const seen = new Set([start]);
  const path = [{ item: start, left: onward(start).toReversed() }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const item = top.left.pop();
    if (item === undefined) finished.push(path.pop()?.item as Item);
    else if (seen.size < seen.add(item).size) path.push({ item, left: onward(item).toReversed() });
  }
  return finished.reverse();
}

/** The strongly connected components of items that are `inOrder`. Both they and their members keep that order. */
export function componentsOf<Item>(
  order: readonly Item[],
  onward: (item: Item) => readonly Item[],
): Item[][] {
  const sources = new Map(order.map((item): [Item, Item[]] => [item, []]));
  for (const item of order) for (const next of onward(item)) sources.get(next)?.push(item);
  const components = new Map<Item, Item[]>();
  for (const item of order) {
    const members = components.get(item) ?? [];
    const pending = [item];
    for (let each = pending.pop(); each !== undefined; each = pending.pop())
      if (!components.has(each)) {
        components.set(each, members);
        pending.push(...(sources.get(each) ?? []));
      }
    members.push(item);
  }
  return [...new Set(components.values())];
}

export function successors<Label>({ edges }: Node<Label>): Node<Label>[] {
  return edges.flatMap(({ next }) => next ?? []);
}

/** Where the loops of a component come back to. */
export function headsOf<Item>(
  component: readonly Item[],
  onward: (item: Item) => readonly Item[],
): Set<Item> {
  const place = new Map(component.map((item, at) => [item, at]));
  return new Set(
    component.flatMap((item, at) => onward(item).filter((next) => (place.get(next) ?? at + 1) <= at)),
  );
}
