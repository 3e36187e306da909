// What is known of the order of a handler's messages.
import type { Slice } from "../../protocol/index.js";
import type { RecordedMessage } from "../events.js";
import { middleOf, startOf } from "../spans/overlap.js";

/** Overlaps are compared pair by pair, so a handler with more messages than this is given their benefit. */
const MOST_COMPARED = 1000;

/** One of a handler's messages. */
export interface Item {
  readonly message: RecordedMessage;
  readonly fits: readonly boolean[];
}

/** For each item, the places of those that must come before it. `requests` has the place of each reply's request. */
export function predecessorsOf(
  slice: Slice,
  items: readonly Item[],
  requests: readonly number[],
): number[][] {
  const places = new Map(items.map(({ message }, at) => [message, at]));
  const predecessors = items.map(({ message }, at) => {
    const known = (message.after ?? []).map((before) => places.get(before) ?? -1);
    const opener = at > 0 ? 0 : -1;
    return [...known, requests[at] ?? -1, message.after ? opener : at - 1].filter((place) => place >= 0);
  });
  if (items.length <= MOST_COMPARED)
    for (const [first, then] of overlapsOf(slice, items, requests)) predecessors[then]?.push(first);
  return predecessors;
}

/** A call that did not wait for another is made before that one ends. Repeated calls need not wait for each other. */
function* overlapsOf(
  { edges }: Slice,
  items: readonly Item[],
  requests: readonly number[],
): Generator<readonly [number, number]> {
  const calls = items.flatMap(({ message, fits }, at) => {
    if (at === 0 || message.part === "reply") return [];
    const end = Math.max(at, requests.indexOf(at));
    const middle = middleOf(message, items[end]?.message);
    const isRepeated = edges.some((edge) => fits[edge.index] && edge.isRepeated);
    return { message, at, end, start: startOf(message), middle, isRepeated };
  });
  for (const call of calls)
    for (const { message, at, start, isRepeated } of calls) {
      const isAlike = message.to === call.message.to && message.label === call.message.label;
      if (start < call.middle && !isAlike && !(isRepeated && call.isRepeated)) yield [at, call.end];
    }
}
