// The part of a global type that is still open, as an indented tree.
import type { Debugger } from "../../debugger/index.js";
import { printMessageType } from "../../language/index.js";
import type { Exchange, GlobalState } from "../../protocol/index.js";
import type { Line } from "../text.js";
import { theme } from "../theme.js";
import type { Row } from "./pane.js";
import { pairLine } from "./pieces.js";

export function exchangeLine(run: Debugger, exchange: Exchange, inFlight = false): Line {
  return [...pairLine(run, exchange.pair, inFlight), [" : ", theme.dim], printMessageType(exchange)];
}

/** `do Ehlo(C, S)`, for each call that begins at a place. */
export function callsAt({ subProtocols = [] }: GlobalState): string[] {
  return subProtocols.map(({ title }) => `do ${title}`);
}

export function breakpointOn({ label, pair }: Exchange): string {
  return label === null ? `role ${pair.from.name}` : `label ${label}`;
}

/** The branches that a choice left behind, each with the start of what would have followed. */
export function discardedLine(taken: Exchange, limit: number): Line {
  const others = taken.source.exchanges.filter((exchange) => exchange !== taken);
  const texts = others.slice(0, limit).map((other) => {
    let text = `  ✗ ${printMessageType(other)}`;
    // With several to list, a narrow pane has room for the labels only.
    for (let place = other.next; others.length * 20 < limit; ) {
      const [next] = place.exchanges;
      const name = callsAt(place)[0] ?? place.loop;
      if (!next || name !== null) return `${text}: ${next ? name : "end"}`;
      if (place.exchanges.length > 1 || text.length > limit / others.length) return `${text}: …`;
      text += `: ${next.pair.from.name} → ${next.pair.to.name} ${printMessageType(next)}`;
      place = next.next;
    }
    return text;
  });
  return [[texts.join(""), theme.dim]];
}

function wayBackTo(place: GlobalState): string {
  const name = callsAt(place).at(-1) ?? place.loop;
  return name === null ? "… as above" : `↻ ${name}`;
}

interface Pending {
  readonly place: GlobalState | Exchange;
  readonly depth: number;
}

/** `seen` holds the places that are on the screen already, so that a loop is written as a jump. */
export function futureRows(
  run: Debugger,
  start: GlobalState,
  seen: Set<GlobalState>,
  most: number,
  atCursor: boolean,
): (() => Row)[] {
  const makers: (() => Row)[] = [];
  const add = (depth: number, line: () => Line, exchange?: Exchange): void => {
    const cursor: Line = [
      [atCursor && makers.length === 0 ? "^ " : "  ", theme.cursor],
      "  ".repeat(Math.min(depth, 12)),
    ];
    makers.push(() => ({ line: [...cursor, ...line()], breakpoint: exchange && breakpointOn(exchange) }));
  };
  const open: Pending[] = [{ place: start, depth: 0 }];
  for (let next = open.pop(); next; next = open.pop()) {
    const { place, depth } = next;
    if (makers.length >= most) {
      add(0, () => [["…", theme.dim]]);
      break;
    }
    if ("pair" in place) {
      const isBranch = place.source.exchanges.length > 1;
      const goesOn = isBranch && place.next.exchanges.length === 0;
      add(
        depth,
        () => [
          [isBranch ? "├ " : "", theme.dim],
          ...exchangeLine(run, place),
          [goesOn ? ". end" : "", theme.dim],
        ],
        place,
      );
      if (!goesOn) open.push({ place: place.next, depth: depth + (isBranch ? 2 : 0) });
    } else if (place.exchanges.length === 0) add(depth, () => [["end", theme.dim]]);
    else if (seen.has(place) && (place.loop !== null || place.subProtocols || place.exchanges.length > 1))
      add(depth, () => [[wayBackTo(place), theme.dim]]);
    else {
      seen.add(place);
      const headings = place.subProtocols ? callsAt(place) : place.loop === null ? [] : [`rec ${place.loop}`];
      for (const heading of headings) add(depth, () => [[heading, theme.dim]]);
      if (place.exchanges.length > 1)
        add(depth, () => [[`choice at ${place.exchanges[0]?.pair.from.name}`, theme.dim]]);
      for (const exchange of place.exchanges.toReversed()) open.push({ place: exchange, depth });
    }
  }
  return makers;
}
