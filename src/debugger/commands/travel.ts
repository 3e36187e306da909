// Moving the cursor through the tree of events. None of these adds an event.

import { eventsOfActions, type Position, stepLabel } from "../../history/index.js";
import { count, didYouMean, escapeControls } from "../../support/index.js";
import type { Debugger } from "../debugger.js";
import type { BranchJson } from "../results.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { type Command, noArguments, wholeNumberIn } from "./command.js";
import { targetOf } from "./targets.js";

const NUMBERED = /^(?:(\d+):)?([+-]?)(\d[\d_,]*)$/;
const SHARE = /^(\d+(?:\.\d+)?)\s*%$/;

export function positionNames({ run }: Shell): string[] {
  return ["start", "end", ...run.timeline.marks.keys()];
}

function branchNumbered({ timeline }: Debugger, text: string): Position["branch"] {
  const branch = timeline.branches[wholeNumberIn(text, "the branch") - 1];
  if (!branch)
    throw new CommandError(
      `there is no branch ${text}; the log has ${count(timeline.branches.length, "branch", "branches")}`,
    );
  return branch;
}

/** A mark, `start`, `end`, `N`, `N%`, `+N`, `-N` or `BRANCH:N` */
export function positionOf(run: Debugger, text: string): Position {
  const { timeline } = run;
  const marked = timeline.marks.get(text.normalize());
  if (marked) return marked;
  if (text === "start" || text === "end")
    return { branch: timeline.branch, event: text === "end" ? timeline.branch.length : 0 };
  const share = Number(SHARE.exec(text)?.[1]);
  if (share > 100) throw new CommandError("a share of the branch is at most 100%");
  if (share >= 0)
    return { branch: timeline.branch, event: Math.round((share * timeline.branch.length) / 100) };
  const [, line, sign, digits] = NUMBERED.exec(text) ?? [];
  if (digits === undefined) {
    const hint = didYouMean(text, timeline.marks.keys()) ?? "give a mark, an event number, start or end";
    throw new CommandError(text === "" ? hint : `there is no mark "${text}"; ${hint}`);
  }
  const branch = line === undefined ? timeline.branch : branchNumbered(run, line);
  const number = wholeNumberIn(digits, "the event");
  const event = sign ? timeline.event + (sign === "+" ? number : -number) : number;
  if (event < 0) throw new CommandError("there is no event before the start");
  const which = branch === timeline.branch ? "this branch" : `branch ${branch.id}`;
  if (event > branch.length)
    throw new CommandError(`there is no event ${event}: ${which} ends at event ${branch.length}`);
  return { branch, event };
}

/** An action is at the event that performed it. */
function* goTo({ run }: Shell, text: string): Task {
  const { timeline } = run;
  if (timeline.marks.has(text.normalize()) || !/#\d+$|^var \S+ \S+$/.test(text))
    return timeline.travel(positionOf(run, text));
  const action = targetOf(run, text);
  const events = yield* eventsOfActions(timeline.branch, timeline.event, [action]);
  timeline.travel({ branch: timeline.branch, event: events.get(action) ?? timeline.event });
}

function branchesOf({ timeline, settings }: Debugger): BranchJson[] {
  return timeline.branches.map((branch) => {
    const { id, parent, base, length, played } = branch;
    const step = length > base ? stepLabel(branch.stepAt(base + 1), settings.queues) : null;
    const fork = parent && { branch: parent.id, event: base, step };
    const play = played && { played: { ...played, branch: played.branch.id } };
    return { id, events: length, isCurrent: branch === timeline.branch, fork, ...play };
  });
}

export const travelCommands: Command[] = [
  {
    name: "mark",
    forms: [
      ["mark NAME", "bookmarks the present event"],
      ["mark", "lists the bookmarks"],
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
    forms: [
      ["goto EVENT", "moves the cursor to a bookmark, start, end, N, +N, -N, N% or BRANCH:N"],
      ["goto L#n", "moves it to the event that performed an action"],
    ],
    execute: goTo,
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
];
