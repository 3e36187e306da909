// Moving the cursor through the tree of events. None of these adds an event.

import { describeMove, movesOf, type Position, stepLabel } from "../../history/index.js";
import { count, didYouMean, escapeControls } from "../../support/index.js";
import type { Debugger } from "../debugger.js";
import type { BranchJson } from "../results.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { type Command, noArguments, wholeNumber } from "./command.js";

const NUMBERED = /^(?:(\d+):)?([+-]?)(\d[\d_,]*)$/;
const SEARCH_BLOCK = 512;

export function positionNames({ run }: Shell): string[] {
  return ["start", "end", ...run.timeline.marks.keys()];
}

function branchNumbered({ timeline }: Debugger, text: string): Position["branch"] {
  const branch = timeline.branches[wholeNumber(text, "the branch") - 1];
  if (!branch)
    throw new CommandError(
      `there is no branch ${text}; the log has ${count(timeline.branches.length, "branch", "branches")}`,
    );
  return branch;
}

/** A mark, `start`, `end`, `N`, `+N`, `-N` or `BRANCH:N` */
export function positionOf(run: Debugger, text: string): Position {
  const { timeline } = run;
  const marked = timeline.marks.get(text.normalize());
  if (marked) return marked;
  if (text === "start" || text === "end")
    return { branch: timeline.branch, event: text === "end" ? timeline.branch.length : 0 };
  const [, line, sign, digits] = NUMBERED.exec(text) ?? [];
  if (digits === undefined) {
    const hint = didYouMean(text, timeline.marks.keys()) ?? "give a mark, an event number, start or end";
    throw new CommandError(text === "" ? hint : `there is no mark "${text}"; ${hint}`);
  }
  const branch = line === undefined ? timeline.branch : branchNumbered(run, line);
  const number = wholeNumber(digits, "the event");
  const event = sign ? timeline.event + (sign === "+" ? number : -number) : number;
  if (event < 0) throw new CommandError("there is no event before the start");
  const which = branch === timeline.branch ? "this branch" : `branch ${branch.id}`;
  if (event > branch.length)
    throw new CommandError(`there is no event ${event}: ${which} ends at event ${branch.length}`);
  return { branch, event };
}

/** Goes to the nearest event before the cursor that holds the text, wrapping round at the start. */
function* search(shell: Shell, text: string): Task {
  if (text === "") throw new CommandError("search needs some text");
  const { timeline, settings } = shell.run;
  const { branch, event } = timeline;
  const wanted = text.toLowerCase();
  for (const [lowest, highest] of [
    [1, event - 1],
    [Math.max(1, event), branch.length],
  ] as const)
    for (let last = highest; last >= lowest; last -= SEARCH_BLOCK) {
      const found = [...movesOf(branch, Math.max(lowest, last - SEARCH_BLOCK + 1), last)].findLast((move) =>
        `${stepLabel(move.step, settings.queues)} ${describeMove(move, 1000)}`.toLowerCase().includes(wanted),
      );
      if (found) {
        timeline.travel({ branch, event: found.event });
        shell.report({ kind: "found", event: found.event, text });
        return;
      }
      yield;
    }
  throw new CommandError(`no event of this branch holds "${text}"`);
}

function branchesOf({ timeline, settings }: Debugger): BranchJson[] {
  return timeline.branches.map((branch) => {
    const { id, parent, base, length } = branch;
    const step = length > base ? stepLabel(branch.stepAt(base + 1), settings.queues) : null;
    const fork = parent && { branch: parent.id, event: base, step };
    return { id, events: length, isCurrent: branch === timeline.branch, fork };
  });
}

export const travelCommands: Command[] = [
  {
    name: "mark",
    forms: [
      ["mark NAME", "names the present event"],
      ["mark", "lists the marks"],
    ],
    execute(shell, text) {
      const { timeline } = shell.run;
      if (text === "") {
        const marks = [...timeline.marks].map(([name, { branch, event }]) => ({
          name,
          branch: branch.id,
          event,
        }));
        shell.report({ kind: "marks", marks });
      } else if (/\s/.test(text) || escapeControls(text) !== text || NUMBERED.test(text))
        throw new CommandError("a mark's name is one word, and not a number");
      else timeline.marks.set(text.normalize(), timeline.position);
    },
  },
  {
    name: "goto",
    forms: [["goto EVENT", "moves the cursor to a mark, start, end, N, +N, -N or BRANCH:N"]],
    execute: ({ run }, text) => run.timeline.travel(positionOf(run, text)),
    completions: positionNames,
  },
  {
    name: "branches",
    forms: [["branches", "lists the branches of the log"]],
    execute(shell, text) {
      noArguments("branches", text);
      shell.report({ kind: "branches", branches: branchesOf(shell.run) });
    },
  },
  {
    name: "branch",
    forms: [["branch N", "moves the cursor to the end of that branch"]],
    execute({ run }, text) {
      const branch = branchNumbered(run, text);
      run.timeline.travel({ branch, event: branch.length });
    },
    completions: ({ run }) => run.timeline.branches.map(({ id }) => String(id)),
  },
  {
    name: "search",
    forms: [
      ["search TEXT", "moves the cursor to the nearest earlier event that holds the text, wrapping round"],
    ],
    execute: search,
  },
];
