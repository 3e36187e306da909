// The ways in which a command names an action.

import {
  type Action,
  actionCount,
  actionName,
  actionsNewestFirst,
  allThreads,
  bindingsOf,
  findAction,
  findThread,
  type Location,
  showWord,
} from "../../engine/index.js";
import { binderOf, splitWords, unquoted, variablesOf } from "../../history/index.js";
import { checkpointsOf, isSelection } from "../../reversal/index.js";
import { count } from "../../support/index.js";
import { locationNamed } from "../conditions.js";
import type { Debugger } from "../debugger.js";
import { CommandError } from "../task.js";

export function parseActionName(run: Debugger, text: string): [Location, number] {
  const [, name, digits] = /^(.*?\S)\s*#(\d+)$/s.exec(text) ?? [];
  if (name === undefined || Number(digits) < 1)
    throw new CommandError(
      `an action is named like ${run.system.sites[0]?.name}#1${text && `, not "${text}"`}`,
    );
  return [locationNamed(run.system, unquoted(name)), Number(digits)];
}

/** `L#n`, `var L NAME`, `choice` or `last`, which is the newest message */
export function targetOf(run: Debugger, text: string): Action {
  const [first, owner, variable, ...extra] = splitWords(text);
  if (text === "choice") return newestSelection(run);
  if (text === "last") return newestSend(run);
  if (first === "var") {
    if (!owner || !variable || extra.length > 0) throw new CommandError("write var LOCATION NAME");
    return bindingAction(run, locationNamed(run.system, owner), variable);
  }
  const [location, ordinal] = parseActionName(run, text);
  const action = findAction(run.configuration, location, ordinal);
  if (action) return action;
  const has = count(actionCount(findThread(run.configuration, location)), "action");
  throw new CommandError(`there is no action ${text}: ${location.name} has ${has}`);
}

function newestSend({ configuration }: Debugger): Action {
  for (const action of actionsNewestFirst(configuration)) if (action.kind === "send") return action;
  throw new CommandError("no message has been sent");
}

/** Where labels are forgotten, a lone label is passed over: undoing it would leave nothing new to try. */
function newestSelection(run: Debugger): Action {
  const { configuration, situation } = run;
  const { discipline } = run.settings;
  const isLabelled = (action: Action): boolean => action.kind === "send" && action.transition.label !== null;
  const isMeant = discipline === "forget" || discipline === "checkpoint" ? isSelection : isLabelled;
  for (const action of discipline === "checkpoint"
    ? checkpointsOf(situation)
    : actionsNewestFirst(configuration))
    if (isMeant(action)) return action;
  if (run.outcome.status === "exhausted")
    throw new CommandError("every label has been tried, and there is no earlier choice to go back to");
  throw new CommandError(
    discipline === "checkpoint" ? "the run has passed no checkpoint" : "no selection has been made",
  );
}

/** The variable in scope at the thread, or else the newest of that name that it or its monitor received. */
function bindingAction({ configuration }: Debugger, location: Location, name: string): Action {
  const thread = findThread(configuration, location);
  for (const [variable, binding] of thread ? variablesOf(thread) : []) {
    if (variable !== name || !thread) continue;
    const binder = binderOf(configuration, thread, binding);
    if (binder) return binder;
    throw new CommandError(`${location.name} has had ${name} since Init, so no action bound it`);
  }
  for (const action of actionsNewestFirst(configuration)) {
    const isOwn = action.location === location || action.site.location === location;
    if (isOwn && action.kind === "receipt" && bindingsOf(action).some(([bound]) => bound === name))
      return action;
  }
  throw new CommandError(`${location.name} has not bound a variable "${name}"`);
}

export function targetNames({ configuration }: Debugger): string[] {
  const threads = allThreads(configuration);
  return [
    ...threads.flatMap(({ last }) => (last ? actionName(last) : [])),
    "choice",
    "last",
    ...threads.flatMap((thread) =>
      Array.from(variablesOf(thread), ([name]) => `var ${showWord(thread.location.name)} ${showWord(name)}`),
    ),
  ];
}
