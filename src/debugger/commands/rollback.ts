import type { Step } from "../../engine/index.js";
import { planRollback } from "../../reversal/index.js";
import type { Debugger } from "../debugger.js";
import { follow } from "../journey.js";
import { actionSet } from "../wording.js";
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
    const plan = planRollback(run.configuration, target);
    const next = ({ configuration, settings }: Debugger): Step | null =>
      plan.next(configuration, settings.mode);
    run.lastRollback = { from: run.moment, target };
    sayBorrowed(shell, yield* follow(shell, { next, limit: Number.POSITIVE_INFINITY }));
    shell.report({ kind: "rolled-back", actions: actionSet(plan.actions) });
  },
  completions: ({ run }) => targetNames(run),
};
