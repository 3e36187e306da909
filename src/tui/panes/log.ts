import { type Debugger, globalLine } from "../../debugger/index.js";
import { type Action, actionCount, actionName, findAction, findThread } from "../../engine/index.js";
import { actionsOf, describeMove, type Move, movesOf, sameAction } from "../../history/index.js";
import { type Line, lineWidth } from "../text.js";
import { theme } from "../theme.js";
import { type Content, type Room, type Row, type Scene, textLimit } from "./pane.js";
import { stepLine } from "./pieces.js";

const NAME_WIDTH = 20;
const BLOCK = 16;

/** Further back than this, finding a row's action in the present state would slow the frame. */
const NEARBY_ACTIONS = 2000;

export function logPane({ run }: Scene, room: Room): Content {
  const { timeline } = run;
  const { branch, branches } = timeline;
  const digits = String(branch.length).length;
  const blocks = new Map<number, Move[]>();
  const moveAt = (event: number): Move => {
    const first = event - ((event - 1) % BLOCK);
    const block = blocks.get(first) ?? [
      ...movesOf(branch, first, Math.min(branch.length, first + BLOCK - 1)),
    ];
    blocks.set(first, block);
    return block[event - first] as Move;
  };
  const at = (event: number): Row => {
    const forks = timeline.forksAt(event).map(({ id }) => id);
    const labels: Line = [
      [
        timeline
          .marksAt(event)
          .map((name) => ` @${name}`)
          .join(""),
        theme.notice,
      ],
      [forks.length > 0 ? ` ├${forks.join(",")}` : "", theme.notice],
    ];
    const number: Line = [
      [`${String(event).padStart(digits)} `, event === timeline.event ? theme.cursor : theme.dim],
    ];
    const common = { changed: event === timeline.event, command: `goto ${event}`, event, indent: digits + 3 };
    if (event === 0) return { line: [...number, ["start", theme.dim], ...labels], ...common };
    const move = moveAt(event);
    const name = [...stepLine(run, move.step), ...labels];
    const detail = `${" ".repeat(Math.max(2, NAME_WIDTH - lineWidth(name)))}${describeMove(move, textLimit(room))}`;
    const rest: Line = [[room.zoomed ? `${detail.padEnd(40)}  ${globalLine(move)}` : detail, theme.dim]];
    const [action] = actionsOf(move);
    // Events after the cursor have not happened in the state on screen.
    const line =
      event > timeline.event
        ? name.map((piece) => [typeof piece === "string" ? piece : piece[0], theme.dim] as const)
        : name;
    return {
      line: [...number, ...line, ...rest],
      ...common,
      ...(action && standing(run, action)),
      breakpoint: `rule ${move.step.rule}`,
    };
  };
  const note: Line | undefined =
    branches.length > 1 ? [[`branch ${branch.id} of ${branches.length}`, theme.notice]] : undefined;
  return { title: "Log", note, rows: { length: branch.length + 1, at }, follow: timeline.event };
}

/** An event's action as the present state has it, if it does. */
function standing({ configuration }: Debugger, action: Action): Pick<Row, "action" | "actionName"> {
  const distance = actionCount(findThread(configuration, action.location)) - action.ordinal;
  const twin = distance < NEARBY_ACTIONS ? findAction(configuration, action.location, action.ordinal) : null;
  return { action: twin && sameAction(twin, action) ? twin : null, actionName: actionName(action) };
}
