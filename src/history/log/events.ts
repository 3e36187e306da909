// Looking through a long log. Events are read a block at a time, and what was found is kept.
import { type Action, isForward, type Session, type Step } from "../../engine/index.js";
import { actionsOf } from "../moment.js";
import { type Branch, CHECKPOINT_SPACING } from "./branch.js";
import { movesAlong } from "./timeline.js";

export interface LoggedEvent {
  readonly event: number;
  readonly step: Step;
  /** What it performs, marks or undoes: of an exchange, the receipt. Null for a session's opening. */
  readonly action: Action | null;
}

/** The events from `first` to `last`, oldest first. */
function eventsOf(branch: Branch, first: number, last: number): LoggedEvent[] {
  return (
    standingEvents(branch, first, last) ??
    Array.from(movesAlong(branch, first, last), (move) => ({
      event: move.event,
      step: move.step,
      action: actionsOf(move).at(-1) ?? null,
    }))
  );
}

/** If nothing was undone among them, their actions are all in the last one's state, and no step is taken again. */
function standingEvents(branch: Branch, first: number, last: number): LoggedEvent[] | null {
  const events: LoggedEvent[] = [];
  let past = branch.momentAt(last).configuration.newest;
  for (let event = last; event >= first; event--) {
    const step = branch.stepAt(event);
    if (!past || !isForward(step.rule)) return null;
    const action = past.kind === "Init" ? null : past;
    if (action ? action.location !== (step.partner ?? step.actor) : !step.accepts) return null;
    events.push({ event, step, action });
    past = step.partner && past.kind === "receipt" ? past.message.before : past.before;
  }
  return events.reverse();
}

/** The first event of the block that holds an event. A block ends at a checkpoint, whose state is at hand. */
function blockStart(branch: Branch, event: number): number {
  return event - ((event - branch.ownerOf(event).base - 1) % CHECKPOINT_SPACING);
}

/** Event numbers in ascending order. */
export interface EventList {
  readonly length: number;
  at(index: number): number;
  /** How many of them are at or before the event. */
  countUpTo(event: number): number;
}

/** Gives the wanted events among those from `first` to `last`. */
export type BlockScan = (branch: Branch, first: number, last: number) => readonly number[];

export function scanFor(test: (event: LoggedEvent) => boolean): BlockScan {
  return (branch, first, last) =>
    eventsOf(branch, first, last)
      .filter(test)
      .map(({ event }) => event);
}

/** The events that a scan finds. Each is looked at once, however many branches share it. */
export class EventIndex {
  private readonly own = new WeakMap<Branch, { readonly found: number[]; scanned: number }>();

  constructor(private readonly scan: BlockScan) {}

  /** Looks at what is new on the line, and yields the number of each event that it has reached. */
  *update(branch: Branch): Generator<number, EventList> {
    const lines: [Branch, number][] = [];
    for (let line: Branch | null = branch, end = branch.length; line; line = line.parent) {
      lines.unshift([line, end]);
      end = Math.min(end, line.base);
    }
    const parts: Part[] = [];
    for (const [line, end] of lines) {
      const own = this.own.get(line) ?? { found: [], scanned: line.base };
      this.own.set(line, own);
      while (own.scanned < end) {
        const last = Math.min(line.length, blockStart(line, own.scanned + 1) + CHECKPOINT_SPACING - 1);
        own.found.push(...this.scan(line, own.scanned + 1, last));
        own.scanned = last;
        yield last;
      }
      parts.push({ found: own.found, length: countAtMost(own.found, end) });
    }
    return listOf(parts);
  }
}

interface Part {
  readonly found: readonly number[];
  readonly length: number;
}

function listOf(parts: readonly Part[]): EventList {
  return {
    length: parts.reduce((sum, { length }) => sum + length, 0),
    at(index) {
      let offset = index;
      for (const { found, length } of parts) {
        if (offset < length) return found[offset] as number;
        offset -= length;
      }
      throw new RangeError(`no match has the index ${index}`);
    },
    countUpTo: (event) =>
      parts.reduce((sum, { found, length }) => sum + Math.min(length, countAtMost(found, event)), 0),
  };
}

function countAtMost(ascending: readonly number[], most: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((ascending[middle] as number) <= most) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The events that performed these actions, or opened these sessions, of the state at `event`. It yields between blocks. */
export function* eventsOfActions(
  branch: Branch,
  event: number,
  actions: readonly (Action | Session)[],
): Generator<undefined, Map<Action | Session, number>> {
  const events = new Map<Action | Session, number>();
  // An action's time is its identity within one state, and the newest event to give that time is its own.
  const wanted = new Map(actions.flatMap((one) => (one.kind === "Init" ? [] : [[one.time, one]])));
  const sessions = new Map(
    actions.flatMap((one) => (one.kind === "Init" ? [[one.request.location, one]] : [])),
  );
  const claim = ({ time, location, ordinal }: Action, at: number): void => {
    const action = wanted.get(time);
    if (action?.location !== location || action.ordinal !== ordinal) return;
    events.set(action, at);
    wanted.delete(time);
  };
  for (let last = event; last > 0 && wanted.size + sessions.size > 0; last = blockStart(branch, last) - 1) {
    for (const { event: at, step, action } of eventsOf(branch, blockStart(branch, last), last).reverse()) {
      const opened = step.rule === "Init" && sessions.get(step.actor);
      if (opened && sessions.delete(step.actor)) events.set(opened, at);
      if (!action || !isForward(step.rule)) continue;
      claim(action, at);
      if (step.partner && action.kind === "receipt") claim(action.message, at);
    }
    yield;
  }
  return events;
}
