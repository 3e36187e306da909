import type { Debugger } from "../../debugger/index.js";
import {
  type Action,
  actionCount,
  actionName,
  findAction,
  findThread,
  messageOf,
} from "../../engine/index.js";
import { actionsOf, type Move, movesAlong, sameAction } from "../../history/index.js";
import { finish, grouped } from "../../support/index.js";
import { type Line, restyled } from "../text.js";
import { theme } from "../theme.js";
import { type Content, type Room, type Row, type Scene, textLimit } from "./pane.js";
import { anyMessageOf, faint, filterNote, moveRow } from "./pieces.js";

const BLOCK = 16;

/** Further back than this, finding a row's action in the present state would slow the frame. */
const NEARBY_ACTIONS = 2000;

export function logPane({ run, filter }: Scene, room: Room): Content {
  const { timeline } = run;
  const { branch, branches } = timeline;
  const digits = String(branch.length).length;
  const blocks = new Map<number, Move[]>();
  const moveAt = (event: number): Move => {
    const first = event - ((event - 1) % BLOCK);
    const block = blocks.get(first) ?? [
      ...movesAlong(branch, first, Math.min(branch.length, first + BLOCK - 1)),
    ];
    blocks.set(first, block);
    return block[event - first] as Move;
  };
  const at = (event: number): Row => {
    const forks = timeline.forksAt(event).map(({ id }) => id);
    const marks = timeline.marksAt(event).map((name) => `@${name} `);
    const head: Line = [
      [`${String(event).padStart(digits)} `, event === timeline.event ? theme.cursor : theme.dim],
      [marks.join("") + (forks.length > 0 ? `├${forks.join(",")} ` : ""), theme.notice],
    ];
    const common = { changed: event === timeline.event, command: `goto ${event}`, event, indent: digits + 3 };
    if (event === 0) return { line: [...head, ["start", theme.dim]], ...common };
    const move = moveAt(event);
    const { line, asides } = moveRow(run, move, room.look.notation, textLimit(room));
    const [action] = actionsOf(move);
    const message = action && messageOf(action);
    return {
      // Events after the cursor have not happened in the state on screen.
      line: [...head, ...(event > timeline.event ? restyled(line, theme.dim) : line)],
      asides,
      ...common,
      ...(action && { action: standing(run, action), target: actionName(action) }),
      message: message ? anyMessageOf(message) : undefined,
      breakpoint: `rule ${move.step.rule}`,
    };
  };
  if (filter) {
    const events = finish(filter.events.update(branch));
    return {
      title: "Log",
      note: filterNote(filter.text, `${grouped(events.length)} of ${grouped(branch.length)}`),
      rows:
        events.length > 0
          ? {
              length: events.length,
              at: (index) => (index < events.length ? at(events.at(index)) : undefined),
            }
          : [faint("no event passes the filter")],
      follow: Math.max(0, events.countUpTo(timeline.event) - 1),
      isOfEvents: true,
    };
  }
  const note: Line | undefined =
    branches.length > 1 ? [[`branch ${branch.id} of ${branches.length}`, theme.notice]] : undefined;
  return {
    title: "Log",
    note,
    rows: { length: branch.length + 1, at },
    follow: timeline.event,
    isOfEvents: true,
  };
}

/** An event's action as the present state has it, if it does. */
function standing({ configuration }: Debugger, action: Action): Action | null {
  const distance = actionCount(findThread(configuration, action.location)) - action.ordinal;
  const twin = distance < NEARBY_ACTIONS ? findAction(configuration, action.location, action.ordinal) : null;
  return twin && sameAction(twin, action) ? twin : null;
}
