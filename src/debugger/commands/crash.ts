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
import { describeSpent, planRecovery, playersIn } from "../../reversal/index.js";
import { didYouMean } from "../../support/index.js";
import { actionSet } from "../action-set.js";
import type { Debugger } from "../debugger.js";
import type { Recovered } from "../results.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import type { Command } from "./command.js";
import { rollBack } from "./rollback.js";

/** The processes, and the roles of the sessions that they have called. */
function sitesOf({ system, configuration }: Debugger): Site[] {
  return [...new Set([...system.sites, ...configuration.sessions.flatMap(({ sites }) => sites)])];
}

function crashedSite(run: Debugger, text: string): Site {
  const name = unquoted(text);
  const sites = sitesOf(run);
  const playing = sites.filter(({ role }) => role.name === name);
  const named = playing.length > 0 ? playing : sites.filter((site) => site.name === name);
  const roles = [...new Set(sites.map(({ role }) => role.name))];
  if (text === "") throw new CommandError(`name the role that crashes, as in crash ${roles[0]}`);
  if (named.length === 0)
    throw new CommandError(
      `there is no role "${name}"; ${didYouMean(name, roles) ?? `the roles are ${roles.slice(0, 12).join(", ")}`}`,
    );
  const playerOf = playersIn(run.configuration);
  const running = [...new Set(named.filter((site) => !isWaiting(run.configuration, site)).map(playerOf))];
  const exact = running.filter((one) => one.name === name);
  const [site, ...others] = exact.length > 0 ? exact : running;
  if (!site) throw new CommandError(`${name} is in no session yet, so it has nothing to lose`);
  if (others.length > 0)
    throw new CommandError(`${running.map((one) => one.name).join(" and ")} play ${name}; say which crashes`);
  return site;
}

/** The session that the site is in, or that called it, with all that this has called. */
function restartOf({ configuration }: Debugger, crashed: Site): Recovered["restart"] {
  const actions = [...actionsNewestFirst(configuration)].reverse();
  const firsts = new Map(configuration.sessions.map(({ request }) => [request, request]));
  const firstOf = (site: Site) => firsts.get(monitorOf(configuration, site).session.request) as Site;
  for (const action of actions)
    for (const { site } of action.kind === "Fork" && action.type.fork?.call ? action.others : [])
      firsts.set(monitorOf(configuration, site).session.request, firstOf(action.site));
  const isRestarted = (site: Site): boolean => firstOf(site) === firstOf(crashed);
  const sites = configuration.sessions.flatMap(({ sites }) => sites).filter(isRestarted);
  return {
    roles: new Set(sites.map(playersIn(configuration))).size,
    actions: actions.filter(({ site }) => isRestarted(site)).length,
  };
}

function redoByRole({ configuration }: Debugger, actions: readonly Action[]): Recovered["redo"] {
  const playerOf = playersIn(configuration);
  const bySite = new Map<Site, Action[]>();
  for (const action of actions) {
    const player = playerOf(action.site);
    if (!bySite.get(player)?.push(action)) bySite.set(player, [action]);
  }
  return Array.from(bySite, ([{ role }, own]) => ({
    role: role.name,
    actions: actionSet(own),
    from: describeAction(own[0] as Action),
  }));
}

function* crash(shell: Shell, text: string): Task {
  const { run } = shell;
  const site = crashedSite(run, text);
  const { plan, since, blockedBy } = planRecovery(run.situation, site);
  if (blockedBy)
    throw new CommandError(
      `recovery is blocked, and nothing was undone: ${actionName(blockedBy.action)} depends on what ${site.role.name} lost, but ${describeSpent(blockedBy)}`,
    );
  const lost = new Set(plan.actions);
  const recovered: Recovered = {
    kind: "recovered",
    role: site.role.name,
    since: since && actionName(since),
    redo: redoByRole(run, plan.actions),
    inFlightAgain: plan.actions.filter(
      (action) => action.kind === "receipt" && !lost.has(messageOf(action) as Action),
    ).length,
    restart: restartOf(run, site),
  };
  yield* rollBack(shell, plan);
  shell.report(recovered);
}

export const crashCommand: Command = {
  name: "crash",
  forms: [
    ["crash ROLE", "undoes what the role did since its last [undo 0] exchange, and says who must redo what"],
  ],
  execute: crash,
  completions: ({ run }) => [...new Set(sitesOf(run).map(({ role }) => role.name))],
};
