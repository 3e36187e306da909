import { truncate } from "../../support/index.js";

/** Text, or a part to lay out when the printer gets there. `room` is how much text may still be shown. */
export type Piece = string | ((room: number) => Iterable<Piece>);

/** Lays out pieces with its stack on the heap, and stops with `…` once `limit` characters are passed. */
export function render(root: Piece, limit = Number.POSITIVE_INFINITY): string {
  const stack: Iterator<Piece>[] = [[root].values()];
  let text = "";
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.next();
    if (next.done) stack.pop();
    else if (typeof next.value !== "string") stack.push(next.value(limit - text.length)[Symbol.iterator]());
    else {
      text += next.value;
      if (text.length > limit) return truncate(text, limit - 1);
    }
  }
  return text;
}

export function commas<Item>(items: readonly Item[], piece: (item: Item) => Piece): Piece {
  return function* () {
    for (const [index, item] of items.entries()) {
      if (index > 0) yield ", ";
      yield piece(item);
    }
  };
}

export function sequence(...pieces: Piece[]): Piece {
  return () => pieces;
}

/** Nothing for no items. */
export function inParens<Item>(items: readonly Item[], piece: (item: Item) => Piece): Piece {
  return items.length === 0 ? "" : sequence("(", commas(items, piece), ")");
}
