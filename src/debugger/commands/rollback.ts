import { type Action, actionCount, findThread, type Step } from "../../engine/index.js";
import { causalFuture, futureCut, isInFuture } from "../../reversal/index.js";
import { count } from "../../support/index.js";
import type { Debugger } from "../debugger.js";
import { follow, stepToUndo } from "../journey.js";
import { actionRanges } from "../wording.js";
import type { Command } from "./command.js";
import { sayBorrowed } from "./stepping.js";
import { targetNames, targetOf } from "./targets.js";

export const rollbackCommand: Command = {
  name: "rollback",
  forms: [
    ["rollback L#n", "undoes the n-th action of the thread at L, all that depends on it, and nothing else"],
    ["rollback var L NAME", "rolls back the action that bound the variable"],
    ["rollback choice", "rolls back the newest selection"],
  ],
  *execute(shell, text) {
    const { run } = shell;
    const target = targetOf(run, text);
    const future = causalFuture(run.configuration, target);
    const firsts = futureCut(future);
    let left = future.length;
    // Newest first, each action is latest when its turn comes.
    const next = ({ configuration, settings }: Debugger): Step | null => {
      for (; left > 0; left--) {
        const action = future[left - 1] as Action;
        if (actionCount(findThread(configuration, action.location)) < action.ordinal) continue;
        const together = action.kind === "receipt" && isInFuture(firsts, action.message);
        return stepToUndo(configuration, settings.mode, action, together);
      }
      return null;
    };
    run.lastRollback = { from: run.moment, target };
    sayBorrowed(shell, yield* follow(shell, { next, limit: Number.POSITIVE_INFINITY }));
    shell.say(`rolled back ${count(future.length, "action")}: ${actionRanges(future)}`);
  },
  completions: ({ run }) => targetNames(run),
};
