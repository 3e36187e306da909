import {
  type Action,
  actionCount,
  actionName,
  actionsNewestFirst,
  type Configuration,
  findAction,
  findThread,
  isForward,
  type Location,
  offers,
} from "../../engine/index.js";
import { sameAction } from "../../history/index.js";
import { causalPast, describeDue } from "../../reversal/index.js";
import { actionSet } from "../action-set.js";
import type { Debugger } from "../debugger.js";
import { Replanner } from "../replan.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { type Command, noArguments } from "./command.js";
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

function undoneActions(run: Debugger, text: string): [Configuration, readonly Action[]] {
  if (text === "") {
    if (!run.lastRollback)
      throw new CommandError("nothing has been rolled back; name an undone action, as in redo L#n");
    return [run.lastRollback.from, run.lastRollback.actions];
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
  const planner = new Replanner(run, run.moment);
  planner.perform(old, missing);
  yield* carryOut(shell, planner);
  shell.report({ kind: "redone", actions: actionSet(missing) });
}

function* carryOut(shell: Shell, { steps, oracle }: Replanner): Task {
  const { run } = shell;
  for (const step of steps) {
    yield* run.take(step, oracle);
    shell.reportStep();
    yield;
  }
  sayBorrowed(shell, { borrowed: steps.filter(({ rule }) => !offers(run.settings.mode, rule)).length });
}

/** By Rearranging and Shortening, a run from the start comes to the actions that stand, taken forward. */
function* tidy(shell: Shell, text: string): Task {
  noArguments("tidy", text);
  const { run } = shell;
  const { timeline, configuration } = run;
  const before = timeline.event;
  if (configuration.marks > 0)
    throw new CommandError(
      "a rollback is under way (◆), and no forward run leads here; go back to finish it first",
    );
  const planner = new Replanner(run, timeline.branch.momentAt(0));
  for (const session of configuration.sessions) if (!session.invitations) planner.open(session);
  planner.perform(configuration, [...actionsNewestFirst(configuration)].reverse());
  const { due } = planner.moment.ledger;
  if (due && !run.moment.ledger.due) throw new CommandError(`no forward run stays here: ${describeDue(due)}`);
  timeline.travel({ branch: timeline.branch, event: 0 });
  if (planner.steps.length > 0) timeline.fork();
  yield* carryOut(shell, planner);
  shell.report({ kind: "tidied", branch: timeline.branch.id, before, after: timeline.event });
}

export const redoCommands: Command[] = [
  {
    name: "redo",
    forms: [
      ["redo L#n", "does an undone action again, with just its causes"],
      ["redo", "does again all that the last rollback undid"],
    ],
    execute: redo,
  },
  {
    name: "tidy",
    forms: [["tidy", "takes the shortest forward run to the present state, on a new branch"]],
    execute: tidy,
  },
];
