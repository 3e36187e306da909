// The part of a global type that is still open, as a tree that folds.
import type { Debugger } from "../../debugger/index.js";
import { printMarks, printMessageType } from "../../language/index.js";
import { type Arm, type Exchange, type GlobalState, marksOf } from "../../protocol/index.js";
import { placeOf } from "../../support/index.js";
import type { Line } from "../text.js";
import { theme } from "../theme.js";
import type { Room, Row } from "./pane.js";
import { pairLine } from "./pieces.js";

/** A branch starts folded if its rows would have fewer cells than this. */
const LEAST_TEXT = 24;

export function exchangeLine(run: Debugger, exchange: Exchange, inFlight = false): Line {
  const marks: Line = [[printMarks(marksOf(exchange)), theme.dim]];
  return [
    ...pairLine(run, exchange.pair, inFlight),
    [" : ", theme.dim],
    printMessageType(exchange),
    ...marks,
  ];
}

/** `do Ehlo(C, S)`, for each call that begins at a place. */
export function callsAt({ subProtocols = [] }: GlobalState): string[] {
  return subProtocols.map(({ title }) => `do ${title}`);
}

/** What a row of that exchange offers to keys. */
export function exchangeHandles({ label, pair, span }: Exchange): Pick<Row, "breakpoint" | "at"> {
  return { breakpoint: label === null ? `role ${pair.from.name}` : `label ${label}`, at: placeOf(span) };
}

/** The branches that a choice left behind, each with the start of what would have followed. */
export function discardedLine(taken: Exchange, limit: number): Line {
  const others = taken.source.exchanges.slice(0, limit).filter((exchange) => exchange !== taken);
  const texts = others.map((other) => {
    let text = `  ✗ ${printMessageType(other)}`;
    // With several to list, a narrow pane has room for the labels only.
    for (let place = other.written ?? other.next; others.length * 20 < limit; ) {
      const [next] = place.exchanges;
      const name = callsAt(place)[0] ?? place.loop;
      if (!next || name !== null) return `${text}: ${next ? name : place.fork ? "par" : "end"}`;
      if (place.exchanges.length > 1 || text.length > limit / others.length) return `${text}: …`;
      text += `: ${next.pair.from.name} → ${next.pair.to.name} ${printMessageType(next)}`;
      place = next.written ?? next.next;
    }
    return text;
  });
  return [[texts.join(""), theme.dim]];
}

/** A place, or the `index`-th of its branches or arms. */
interface Pending {
  readonly place: GlobalState;
  readonly index: number | null;
  readonly guides: string;
  readonly isInArm: boolean;
}

function isEnd({ exchanges, fork }: GlobalState): boolean {
  return exchanges.length === 0 && !fork;
}

/** `seen` holds the places that are on the screen already, so that a loop is written as a jump. */
export function futureRows(
  run: Debugger,
  { look, width }: Room,
  start: GlobalState,
  seen: Set<GlobalState>,
  most: number,
  atCursor: boolean,
  arm: Arm | null = null,
): (() => Row)[] {
  const makers: (() => Row)[] = [];
  const add = (guides: string, make: () => Row): void => {
    const hasCursor = atCursor && makers.length === 0;
    makers.push(() => {
      const row = make();
      return hasCursor
        ? { ...row, line: [["^ ", theme.cursor], ...row.line] }
        : { ...row, guides: `  ${guides}` };
    });
  };
  const remark = (guides: string, text: string): void => add(guides, () => ({ line: [[text, theme.dim]] }));
  const open: Pending[] = [{ place: start, index: null, guides: "", isInArm: arm !== null }];
  const visitBranch = (pending: Pending, index: number): void => {
    const { place, guides, isInArm } = pending;
    const exchange = place.fork ? undefined : place.exchanges[index];
    const next = exchange ? (exchange.written ?? exchange.next) : (place.fork?.arms[index] as GlobalState);
    const isLast = index === (place.fork?.arms ?? place.exchanges).length - 1;
    const key = `type/${exchange?.pair.from.name}/${place.id}/${index}`;
    const isOpen = look.folds.get(key) ?? (guides.length < 4 || guides.length + 4 + LEAST_TEXT <= width);
    const tail: Line = isEnd(next)
      ? [[isInArm ? "" : ". end", theme.dim]]
      : isOpen
        ? []
        : [[" …", theme.dim]];
    add(guides + (isLast ? "└ " : "├ "), () => ({
      line: [
        [isOpen || isEnd(next) ? "" : "⊞ ", theme.notice],
        ...(exchange ? exchangeLine(run, exchange) : [[`arm ${index + 1}`, theme.dim] as const]),
        ...tail,
      ],
      fold: isEnd(next) ? undefined : { key, isOpen },
      ...(exchange && exchangeHandles(exchange)),
    }));
    if (!isLast) open.push({ ...pending, index: index + 1 });
    if (isOpen && !isEnd(next))
      open.push({
        place: next,
        index: null,
        guides: guides + (isLast ? "  " : "│ "),
        isInArm: isInArm || !exchange,
      });
  };
  const visitPlace = (pending: Pending): void => {
    const { place, guides, isInArm } = pending;
    const { exchanges, fork, loop } = place;
    const [first] = exchanges;
    const calls = callsAt(place);
    const name = calls.at(-1) ?? loop;
    if (isEnd(place) || (seen.has(place) && (name !== null || exchanges.length !== 1))) {
      if (!isEnd(place)) remark(guides, name === null ? "… as above" : `↻ ${name}`);
      else if (!isInArm) remark(guides, "end");
      return;
    }
    seen.add(place);
    for (const heading of calls.length > 0 || loop === null ? calls : [`rec ${loop}`])
      remark(guides, heading);
    if (fork) open.push({ ...pending, place: fork.next });
    if (fork || !first || exchanges.length > 1) {
      remark(guides, fork ? "par" : `choice at ${first?.pair.from.name}`);
      open.push({ ...pending, index: 0 });
      return;
    }
    add(guides, () => ({ line: exchangeLine(run, first), ...exchangeHandles(first) }));
    open.push({ ...pending, place: first.written ?? first.next });
  };
  for (let next = open.pop(); next; next = open.pop()) {
    if (makers.length >= most) {
      remark("", "…");
      break;
    }
    if (next.index === null) visitPlace(next);
    else visitBranch(next, next.index);
  }
  return makers;
}
