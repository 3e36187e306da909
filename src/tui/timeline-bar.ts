// The whole branch on one line: where the cursor is, the problems and bookmarks, and how it got there.
import { type Debugger, faultEvents, problemEvents } from "../debugger/index.js";
import { type Branch, type EventList, recordingOf } from "../history/index.js";
import { finish, grouped } from "../support/index.js";
import type { Line, Piece, Typesetter } from "./text.js";
import { theme } from "./theme.js";
import type { Motion } from "./view.js";

const WORDS_WIDTH = 38;
const WORDS_FROM = 60;

const MOTIONS: Record<Motion, Piece> = {
  none: "",
  stepped: ["stepped forward", theme.forward],
  rewound: ["rewound: undid it, and logged that", theme.backward],
  travelled: ["travelled: only looked, undid nothing", theme.notice],
};

function trackWidth(width: number): number {
  return Math.max(1, width - 2 - (width >= WORDS_FROM ? WORDS_WIDTH : 0));
}

/** A recording is measured whole, even from a branch that has rewound part of it. */
function measuredBranch({ system, timeline: { branch } }: Debugger): Branch {
  return recordingOf(system) ? branch.root : branch;
}

function trackLength(run: Debugger): number {
  return Math.max(1, run.timeline.branch.length, measuredBranch(run).length);
}

/** The event at a column of the screen, if the track is there. */
export function eventAtColumn(run: Debugger, width: number, column: number): number | undefined {
  const cells = trackWidth(width);
  if (column < 1 || column > cells) return undefined;
  const event = Math.round(((column - 1) / Math.max(1, cells - 1)) * trackLength(run));
  return Math.min(event, run.timeline.branch.length);
}

export function timelineLine(run: Debugger, motion: Motion, typesetter: Typesetter, width: number): string {
  const { timeline } = run;
  const { branch } = timeline;
  const cells = trackWidth(width);
  const whole = measuredBranch(run);
  const length = trackLength(run);
  const cellOf = (event: number): number => Math.round((event / length) * (cells - 1));
  const cursor = cellOf(timeline.event);
  const signs = new Map<number, Piece>();
  for (const { event } of timeline.marks.values())
    if (event <= branch.length && timeline.marksAt(event).length > 0)
      signs.set(cellOf(event), ["⚑", theme.notice]);
  const problems = finish(problemEvents(run, whole));
  const faults = finish(faultEvents(run, whole));
  const isAt = (events: EventList): boolean =>
    events.countUpTo(timeline.event) > events.countUpTo(timeline.event - 1);
  let atCursor: Piece = ["●", theme.cursor];
  for (const [events, sign, style] of [
    [problems, "!", theme.notice],
    [faults, "✗", theme.bad],
  ] as const) {
    for (let index = 0; index < events.length; ) {
      const cell = cellOf(events.at(index));
      signs.set(cell, [sign, style]);
      index = Math.max(
        index + 1,
        events.countUpTo(Math.floor(((cell + 0.49) * length) / Math.max(1, cells - 1))),
      );
    }
    if (isAt(events)) atCursor = [sign, (text) => theme.selected(style(text))];
  }
  signs.set(cursor, atCursor);
  const track: Piece[] = [];
  let drawn = 0;
  for (const [cell, sign] of [...signs, [cells, ""] as const].sort(([a], [b]) => a - b)) {
    track.push(
      cell <= cursor ? ["━".repeat(cell - drawn), theme.forward] : ["─".repeat(cell - drawn), theme.dim],
      sign,
    );
    drawn = cell + 1;
  }
  const words: Piece =
    motion === "none"
      ? [`event ${grouped(timeline.event)} of ${grouped(branch.length)}`, theme.dim]
      : MOTIONS[motion];
  const line: Line = [" ", ...track, " ", width >= WORDS_FROM ? words : ""];
  return typesetter.fit(line, width);
}
