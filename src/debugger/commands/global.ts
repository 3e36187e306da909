import { offers, sessionName, showWord } from "../../engine/index.js";
import {
  advance,
  GLOBAL_RULES,
  type GlobalTransition,
  globalRulesOf,
  globalTransitions,
  matchingSteps,
  situationOf,
  splitWords,
  stepLabel,
} from "../../history/index.js";
import { showExchange } from "../../protocol/index.js";
import { restraintOn } from "../../reversal/index.js";
import type { Debugger } from "../debugger.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { type Command, oneOf } from "./command.js";
import { sayBorrowed } from "./stepping.js";

function transitionsOf({ moment, configuration }: Debugger): GlobalTransition[] {
  return configuration.sessions.flatMap((session) => globalTransitions(moment, session));
}

/** What may follow the rule to tell transitions apart. */
function wordsOf({ configuration }: Debugger, { exchange, session }: GlobalTransition): (string | null)[] {
  return [exchange.label, exchange.pair.to.name, sessionName(configuration, session)];
}

/** The shortest text after `global` that names just this transition. */
export function transitionName(run: Debugger, transition: GlobalTransition): string {
  const { rule, exchange, session } = transition;
  const twin = exchange.source.exchanges.some(
    (other) => other !== exchange && other.label === exchange.label,
  );
  const several = run.configuration.sessions.length > 1;
  return [
    rule,
    exchange.label,
    twin && exchange.pair.to.name,
    several && sessionName(run.configuration, session),
  ]
    .filter((word) => typeof word === "string")
    .map(showWord)
    .join(" ");
}

function transitionNames({ run }: Shell): string[] {
  return transitionsOf(run).map((transition) => transitionName(run, transition));
}

function* takeTransition(shell: Shell, text: string): Task {
  const { run } = shell;
  const [typed = "", ...words] = splitWords(text);
  const rule = oneOf(typed, GLOBAL_RULES, "the global rule");
  if (run.configuration.sessions.length === 0)
    throw new CommandError(`no session has started; take "do Init" first`);
  const isNamed = (transition: GlobalTransition): boolean =>
    transition.rule === rule && words.every((word) => wordsOf(run, transition).includes(word));
  const [transition, ...others] = transitionsOf(run).filter(isNamed);
  const names = transitionNames(shell).join(", ");
  if (!transition)
    throw new CommandError(`${text} is not enabled at the cursor, which has ${names || "no transition"}`);
  if (others.length > 0) throw new CommandError(`"${text}" is ambiguous; the cursor has ${names}`);
  const steps = matchingSteps(run.configuration, transition);
  if (typeof steps === "string")
    throw new CommandError(`the processes cannot follow ${transition.rule}: ${steps}`);
  let { moment } = run;
  for (const step of steps) {
    const restraint = restraintOn(situationOf(moment), step, run.settings.discipline);
    if (restraint) throw new CommandError(`${transition.rule} is not allowed: ${restraint}`);
    moment = advance(moment, step);
  }
  for (const step of steps) yield* shell.take(step);
  sayBorrowed(shell, { borrowed: steps.filter(({ rule }) => !offers(run.settings.mode, rule)).length });
  shell.report({
    kind: "transition-taken",
    rule: transition.rule,
    exchange: showExchange(transition.exchange),
    steps: steps.map((step) => ({
      step: stepLabel(step, run.settings.queues),
      visible: globalRulesOf(step.rule).length > 0,
    })),
  });
}

export const globalCommand: Command = {
  name: "global",
  forms: [
    ["global", "lists the transitions of the global type at its cursor"],
    [
      "global RULE [LABEL]",
      "takes the steps that match a transition, such as FVal1; a receiver or a session may follow",
    ],
  ],
  execute: (shell, text) =>
    text === ""
      ? shell.report({ kind: "transitions", names: transitionNames(shell) })
      : takeTransition(shell, text),
  completions: transitionNames,
};
