import {
  type Action,
  actionName,
  actionsNewestFirst,
  isWaiting,
  messageOf,
  monitorOf,
  type Site,
} from "../../engine/index.js";
import { describeAction, unquoted } from "../../history/index.js";
import {
  checkpointName,
  checkpointsOf,
  describeSpent,
  planRecovery,
  planRollback,
  type Rollback,
  stepperOf,
} from "../../reversal/index.js";
import { didYouMean } from "../../support/index.js";
import type { Debugger } from "../debugger.js";
import { follow } from "../journey.js";
import type { Recovered } from "../results.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { actionSet } from "../wording.js";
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

function* carryOut(shell: Shell, plan: Rollback): Task {
  const { run } = shell;
  const stepper = stepperOf(plan);
  run.lastRollback = { from: run.configuration, actions: plan.actions };
  const next = ({ configuration, settings }: Debugger) => stepper(configuration, settings.mode);
  sayBorrowed(shell, yield* follow(shell, { next, limit: Number.POSITIVE_INFINITY }));
}

function crashedSite({ system, configuration }: Debugger, text: string): Site {
  const name = unquoted(text);
  const playing = system.sites.filter(({ role }) => role.name === name);
  const named = playing.length > 0 ? playing : system.sites.filter((site) => site.name === name);
  const roles = [...new Set(system.sites.map(({ role }) => role.name))];
  if (text === "") throw new CommandError(`name the role that crashes, as in crash ${roles[0]}`);
  if (named.length === 0)
    throw new CommandError(
      `there is no role "${name}"; ${didYouMean(name, roles) ?? `the roles are ${roles.slice(0, 12).join(", ")}`}`,
    );
  const running = named.filter((site) => !isWaiting(configuration, site));
  const [site, ...others] =
    running.length > 1 && running.some((one) => one.name === name)
      ? running.filter((one) => one.name === name)
      : running;
  if (!site) throw new CommandError(`${name} is in no session yet, so it has nothing to lose`);
  if (others.length > 0)
    throw new CommandError(`${running.map((one) => one.name).join(" and ")} play ${name}; say which crashes`);
  return site;
}

function* crash(shell: Shell, text: string): Task {
  const { run } = shell;
  const { configuration } = run;
  const site = crashedSite(run, text);
  const { plan, since, blockedBy } = planRecovery(run.situation, site);
  if (blockedBy)
    throw new CommandError(
      `recovery is blocked, and nothing was undone: ${actionName(blockedBy.action)} depends on what ${site.role.name} lost, but ${describeSpent(blockedBy)}`,
    );
  const { session } = monitorOf(configuration, site);
  const all = [...actionsNewestFirst(configuration)].filter((action) =>
    session.sites.includes(action.site.root),
  );
  const lost = new Set(plan.actions);
  yield* carryOut(shell, plan);
  shell.report({
    kind: "recovered",
    role: site.role.name,
    since: since && actionName(since),
    redo: redoByRole(plan.actions),
    inFlightAgain: plan.actions.filter(
      (action) => action.kind === "receipt" && !lost.has(messageOf(action) as Action),
    ).length,
    restart: { roles: session.sites.length, actions: all.length },
  });
}

function redoByRole(actions: readonly Action[]): Recovered["redo"] {
  const bySite = new Map<Site, Action[]>();
  for (const action of actions)
    if (!bySite.get(action.site.root)?.push(action)) bySite.set(action.site.root, [action]);
  return Array.from(bySite, ([{ role }, own]) => ({
    role: role.name,
    actions: actionSet(own),
    from: describeAction(own[0] as Action),
  }));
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
      yield* carryOut(shell, plan);
      shell.report({ kind: "rolled-back", actions: actionSet(plan.actions) });
    },
    completions: ({ run }) => [...targetNames(run), "checkpoint"],
  },
  {
    name: "crash",
    forms: [
      [
        "crash ROLE",
        "undoes what the role did since its last [undo 0] exchange, and says who must redo what",
      ],
    ],
    execute: crash,
    completions: ({ run }) => run.system.sites.map(({ role }) => role.name),
  },
];
