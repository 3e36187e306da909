// Commands that answer a question and change nothing.

import { actionName, findThread } from "../../engine/index.js";
import { outcomeOf, type Story, sourceLineOf, whyAction, whyProblems } from "../../history/index.js";
import { count, truncate } from "../../support/index.js";
import type { ListLine } from "../reporter.js";
import type { Shell } from "../shell.js";
import { CommandError } from "../task.js";
import { actionLines, actionRanges } from "../wording.js";
import type { Command } from "./command.js";
import { targetNames, targetOf } from "./targets.js";

function tell(shell: Shell, title: string, { past, lasts, chain }: Story, ending: readonly ListLine[]): void {
  const shown = chain.length < past.length ? `; the ${chain.length} nearest follow` : "";
  const summary =
    past.length === 0
      ? "no action came before it"
      : `${count(past.length, "action")} led here: ${actionRanges(past)}${shown}`;
  shell.reporter.highlight?.(lasts);
  shell.reporter.list?.(title, [summary, ...chain.flatMap(actionLines), ...ending]);
}

function why(shell: Shell, text: string): void {
  const { configuration } = shell.run;
  if (text !== "") {
    const action = targetOf(shell.run, text);
    tell(shell, `Why ${actionName(action)}`, whyAction(configuration, action), []);
    return;
  }
  const { status, problems } = outcomeOf(configuration);
  if (problems.length === 0)
    throw new CommandError("there is no problem here; name an action, as in why L#n");
  const ending = problems.flatMap((problem): ListLine[] => {
    const code =
      problem.cause === "unreceived" ? undefined : findThread(configuration, problem.location)?.code;
    const line = code && truncate(sourceLineOf(code), 120);
    const at = { place: problem.at, after: ": " };
    return [
      { at, text: `${problem.kind}: ${problem.message}` },
      ...(line ? [{ text: line, isDetail: true }] : []),
    ];
  });
  tell(shell, `Why the ${status}`, whyProblems(configuration, problems), ending);
}

export const askingCommands: Command[] = [
  {
    name: "why",
    forms: [
      ["why", "gives the chain of actions that led to the present violation or deadlock"],
      ["why L#n", "gives the causes of an action; var L NAME and choice work too"],
    ],
    execute: why,
    completions: ({ run }) => targetNames(run),
  },
];
