import {
  type Action,
  type Answer,
  actionCount,
  actionName,
  apply,
  askingThreads,
  type Configuration,
  exchangeStep,
  findAction,
  findThread,
  intentOf,
  isEnabled,
  isForward,
  isWaiting,
  type Location,
  makeStep,
  type Oracle,
  offerIndex,
  offers,
  questionFor,
  ruleOf,
  type Send,
  type SendIntent,
  type Step,
  sessionOf,
  sessionStep,
  supplyAnswer,
  unmetPremise,
  type Value,
  valuesOf,
} from "../../engine/index.js";
import { sameAction } from "../../history/index.js";
import { causalFuture, causalPast } from "../../reversal/index.js";
import type { Debugger } from "../debugger.js";
import { rememberedAnswers } from "../remembered.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { actionSet } from "../wording.js";
import type { Command } from "./command.js";
import { sayBorrowed } from "./stepping.js";
import { parseActionName } from "./targets.js";

/** The last state on the present line in which the action still stood. */
function beforeUndoing(
  { timeline, configuration }: Debugger,
  location: Location,
  ordinal: number,
): Configuration | null {
  let actions = actionCount(findThread(configuration, location));
  for (let event = timeline.event; event > 0; event--) {
    const { rule, actor, partner, accepts } = timeline.branch.stepAt(event);
    if (accepts || rule.startsWith("Roll") || (actor !== location && partner !== location)) continue;
    actions += isForward(rule) ? -1 : 1;
    if (actions === ordinal) return timeline.branch.momentAt(event - 1).configuration;
  }
  return null;
}

/** Those of the wanted actions and their causes that the present lacks, oldest first. */
function missingCauses(present: Configuration, old: Configuration, wanted: readonly Action[]): Action[] {
  const standing = new Map<Location, Action | null>();
  const missing: Action[] = [];
  for (const action of causalPast(old, wanted).actions) {
    const { location, ordinal } = action;
    let twin = standing.get(location) ?? findThread(present, location)?.last ?? null;
    while (twin && twin.ordinal > ordinal) twin = twin.onThread;
    standing.set(location, twin);
    if (twin?.ordinal !== ordinal) missing.push(action);
    else if (!sameAction(twin, action))
      throw new CommandError(`${actionName(action)} has been done another way since; roll that back first`);
  }
  return missing.reverse();
}

function stepOf(action: Action): Step {
  if (action.kind !== "send") return makeStep(ruleOf(action), action.location);
  return { ...makeStep(ruleOf(action), action.location, null, action.transition), values: typedIn(action) };
}

/** The values that the user typed in place of a generated role's samples. A sample may be code, which no log holds. */
function typedIn(send: Send): Step["values"] {
  const { location, code, environment, onThread, transition } = send;
  if (code.origin.kind !== "generated") return null;
  const intent = intentOf({ location, code, environment, last: onThread, intent: null }) as SendIntent;
  const samples = intent.values[offerIndex(intent.code, transition)] as readonly Value[];
  const values = valuesOf(send);
  return values.every((value, at) => value === samples[at]) ? null : values;
}

/** Whether all that came before the receipt, on its thread and on its monitor, stands again. */
function isNext(configuration: Configuration, { onThread, onMonitor }: Action): boolean {
  return [onThread, onMonitor].every((cause) => !cause || stands(configuration, cause));
}

function stands(configuration: Configuration, { location, ordinal }: Action): boolean {
  return actionCount(findThread(configuration, location)) >= ordinal;
}

/** The steps that perform the actions again. In atomic mode a send and its receipt go together where they can. */
function planFor(
  run: Debugger,
  old: Configuration,
  missing: readonly Action[],
  oracle: Oracle | undefined,
): Step[] {
  const { mode } = run.settings;
  const receipts = new Map(
    missing.flatMap((action) => (action.kind === "receipt" ? [[action.message as Action, action]] : [])),
  );
  const steps: Step[] = [];
  let { configuration } = run;
  const take = (step: Step, action: Action): void => {
    const unmet = unmetPremise(configuration, step);
    if (unmet) throw new CommandError(`${actionName(action)} cannot be done again: ${unmet}`);
    steps.push(step);
    configuration = apply(configuration, step);
    for (const thread of oracle ? askingThreads(configuration) : [])
      configuration = supplyAnswer(
        configuration,
        thread.location,
        oracle?.ask(questionFor(thread)) as Answer,
      );
  };
  for (const action of missing) {
    if (stands(configuration, action)) continue;
    if (isWaiting(configuration, action.site)) {
      const { request, sites } = sessionOf(old, action);
      take(sessionStep("Init", request, sites), action);
    }
    const receipt = mode === "atomic" ? receipts.get(action) : undefined;
    const alone = stepOf(action);
    const both =
      receipt && action.kind === "send" && isNext(configuration, receipt)
        ? { ...exchangeStep(action.location, receipt.location, action.transition), values: alone.values }
        : null;
    take(both && isEnabled(configuration, both) ? both : alone, action);
    const { newest } = configuration;
    const done = newest?.kind === "receipt" && action.kind === "send" ? newest.message : (newest as Action);
    if (!sameAction(done, action))
      throw new CommandError(
        `${actionName(action)} would come out differently now; roll back what was done since`,
      );
  }
  return steps;
}

/** Live roles repeat the answers that they gave then, so that their effects come out the same. */
const forgetful: Oracle = {
  ask({ location }) {
    throw new CommandError(`${location}'s live code has gone another way since`);
  },
  close() {},
};

function undoneActions(run: Debugger, text: string): [Configuration, Action[]] {
  if (text === "") {
    if (!run.lastRollback)
      throw new CommandError("nothing has been rolled back; name an undone action, as in redo L#n");
    const old = run.lastRollback.from.configuration;
    return [old, causalFuture(old, run.lastRollback.target)];
  }
  const [location, ordinal] = parseActionName(run, text);
  if (findAction(run.configuration, location, ordinal))
    throw new CommandError(`${text} stands: it has not been undone`);
  const old = beforeUndoing(run, location, ordinal);
  const action = old && findAction(old, location, ordinal);
  if (!old || !action) throw new CommandError(`${text} has never been done on this branch`);
  return [old, [action]];
}

function* redo(shell: Shell, text: string): Task {
  const { run } = shell;
  const [old, wanted] = undoneActions(run, text);
  const missing = missingCauses(run.configuration, old, wanted);
  if (missing.length === 0) throw new CommandError("all that the last rollback undid stands again");
  const oracle = run.hasLiveRoles ? rememberedAnswers(run.timeline, forgetful) : undefined;
  const steps = planFor(run, old, missing, oracle);
  for (const step of steps) {
    yield* run.take(step, oracle);
    shell.reportStep();
    yield;
  }
  sayBorrowed(shell, { borrowed: steps.filter(({ rule }) => !offers(run.settings.mode, rule)).length });
  shell.report({ kind: "redone", actions: actionSet(missing) });
}

export const redoCommand: Command = {
  name: "redo",
  forms: [
    ["redo L#n", "does an undone action again, with just its causes"],
    ["redo", "does again all that the last rollback undid"],
  ],
  execute: redo,
};
