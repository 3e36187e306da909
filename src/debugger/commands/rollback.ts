import type { Action } from "../../engine/index.js";
import {
  checkpointName,
  checkpointsOf,
  planRollback,
  type Rollback,
  stepperOf,
} from "../../reversal/index.js";
import { didYouMean } from "../../support/index.js";
import { actionSet } from "../action-set.js";
import type { Debugger } from "../debugger.js";
import { follow } from "../journey.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { type Command, splitWord } from "./command.js";
import { sayBorrowed } from "./stepping.js";
import { targetNames, targetOf } from "./targets.js";

/** What `rollback TEXT` would undo under the run's discipline. It throws if that is refused. */
export function rollbackOf(run: Debugger, text: string): Rollback {
  const [word, name] = splitWord(text);
  const target = word === "checkpoint" ? checkpointNamed(run, name) : targetOf(run, text);
  const plan = planRollback(run.situation, target, run.settings.discipline);
  if (typeof plan === "string") throw new CommandError(`nothing was undone: ${plan}`);
  return plan;
}

function checkpointNamed({ situation }: Debugger, name: string): Action {
  const passed = new Set<string>();
  for (const selection of checkpointsOf(situation)) {
    const own = checkpointName(situation.path, selection);
    if (name === "" || own === name.normalize()) return selection;
    if (own) passed.add(own);
  }
  const hint = didYouMean(name, passed);
  throw new CommandError(`the run has passed no checkpoint${name && ` "${name}"`}${hint ? `; ${hint}` : ""}`);
}

export function* rollBack(shell: Shell, plan: Rollback): Task {
  const { run } = shell;
  const stepper = stepperOf(plan);
  run.lastRollback = { from: run.configuration, actions: plan.actions };
  const next = ({ configuration, settings }: Debugger) => stepper(configuration, settings.mode);
  sayBorrowed(shell, yield* follow(shell, { next, limit: Number.POSITIVE_INFINITY }));
}

export const rollbackCommands: Command[] = [
  {
    name: "rollback",
    forms: [
      ["rollback L#n", "undoes the n-th action of the thread at L, all that depends on it, and nothing else"],
      ["rollback var L NAME", "rolls back the action that bound the variable"],
      ["rollback choice", "rolls back the newest selection"],
      [
        "rollback checkpoint [NAME]",
        "rolls back the selection made at the newest checkpoint, or at the one of that name",
      ],
    ],
    *execute(shell, text) {
      const plan = rollbackOf(shell.run, text);
      yield* rollBack(shell, plan);
      shell.report({ kind: "rolled-back", actions: actionSet(plan.actions) });
    },
    completions: ({ run }) => [...targetNames(run), "checkpoint"],
  },
];
