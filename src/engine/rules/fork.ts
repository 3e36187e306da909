// Fork and Join, with their inverses: a role's parallel arms, or its part in a call, begin and end.
// A thread at `par` starts a thread for each arm. Any other thread acts on the arms' monitors itself.
import type { Call, LocalFork, LocalState } from "../../protocol/index.js";
import { set } from "../../support/index.js";
import { runningMonitors } from "../arms.js";
import type { Code, JoinCode } from "../code/code.js";
import {
  type Action,
  actionCount,
  type Configuration,
  type Forking,
  findThread,
  isWaiting,
  type Monitor,
  monitorOf,
  type Send,
  type Session,
  type Thread,
  threadAt,
} from "../configuration.js";
import { bind, valueNamed } from "../environment.js";
import { intentOf, settle } from "../intent.js";
import type { Location, Site } from "../site.js";
import { compareLocations } from "../system.js";
import type { Environment } from "../values.js";
import { erase, nextTime, place, record, unmetFreedom, unmetLatest } from "./memory.js";
import { NO_THREAD, type RuleDefinition, type Unmet } from "./rule.js";

type Kind = Forking["kind"];

/** The first monitor that the thread could fork or join. */
function forkingMonitor(configuration: Configuration, thread: Thread, kind: Kind): Monitor | undefined {
  const intent = intentOf(thread);
  const isAt = (monitor: Monitor): boolean => monitor.type.kind === (kind === "Fork" ? "fork" : "join");
  if (intent.kind === kind) return [monitorOf(configuration, thread.location.site)].find(isAt);
  if (intent.kind !== "send" && intent.kind !== "receive") return undefined;
  return runningMonitors(configuration, intent.site).find(
    (monitor) => isAt(monitor) && (kind === "Fork" || !unmetEnding(configuration, monitor)),
  );
}

/** The sites whose monitors a Join ends. */
export function joinedSites(configuration: Configuration, { site, type, last }: Monitor): readonly Site[] {
  const { arms, call } = type.fork as LocalFork;
  if (!call) return configuration.system.armsOf(site, arms.length);
  let fork = last as Action;
  while (fork.kind !== "Fork") fork = fork.onMonitor as Action;
  return fork.others.map((other) => other.site).filter(({ role }) => role.index === call.plays);
}

function unmetEnding(configuration: Configuration, monitor: Monitor): Unmet {
  for (const site of joinedSites(configuration, monitor)) {
    const { type, tagged } = monitorOf(configuration, site);
    const code = findThread(configuration, site.location)?.code;
    if (type.kind !== "end" || (code && code.kind !== "inaction")) return `${site.name} has not finished`;
    if (tagged) return `${site.name}'s monitor is tagged ◆, so its rollback must finish first`;
  }
  return null;
}

function sessionInviting(configuration: Configuration, { lastReceipt }: Monitor): Session | undefined {
  return configuration.sessions.findLast(({ invitations }) =>
    invitations?.includes(lastReceipt?.message as Send),
  );
}

/** The sites whose monitors a Fork starts. */
export function forkedSites(configuration: Configuration, thread: Thread, monitor: Monitor): readonly Site[] {
  const { system } = configuration;
  const { arms, call } = monitor.type.fork as LocalFork;
  if (!call) return system.armsOf(monitor.site, arms.length);
  if (call.invitations !== null) return system.nestedSites(thread.location, actionCount(thread) + 1, call);
  return sessionInviting(configuration, monitor)?.sites.filter(({ role }) => role.index === call.plays) ?? [];
}

function unmetForking(configuration: Configuration, actor: Location, kind: Kind): Unmet {
  const thread = findThread(configuration, actor);
  if (!thread) return NO_THREAD;
  const monitor = forkingMonitor(configuration, thread, kind);
  if (!monitor) return `the thread and its monitor are not at a ${kind.toLowerCase()} that can be taken`;
  const unfree = unmetFreedom(configuration, thread, monitor);
  if (unfree || kind === "Join") return unfree ?? unmetEnding(configuration, monitor);
  const { arms, call } = monitor.type.fork as LocalFork;
  if (thread.code.kind === "par" && thread.code.arms.length !== arms.length)
    return `the process has ${thread.code.arms.length} arms, and its role has ${arms.length}`;
  const isEarly = call?.invitations === null && !sessionInviting(configuration, monitor);
  return isEarly ? "the caller has not opened the session yet" : null;
}

function memoryOf(
  configuration: Configuration,
  kind: Kind,
  thread: Thread,
  monitor: Monitor,
  sites: readonly Site[],
): Forking {
  return {
    kind,
    time: nextTime(configuration),
    before: configuration.newest,
    location: thread.location,
    ordinal: actionCount(thread) + 1,
    site: monitor.site,
    onThread: thread.last,
    onMonitor: monitor.last,
    code: thread.code,
    environment: thread.environment,
    type: monitor.type,
    others: sites.map((site) => ({
      site,
      monitor: isWaiting(configuration, site) ? undefined : monitorOf(configuration, site),
      thread: findThread(configuration, site.location),
    })),
  };
}

function withMonitor(configuration: Configuration, site: Site, monitor: Monitor | undefined): Configuration {
  return { ...configuration, monitors: set(configuration.monitors, site.index, monitor) };
}

/** An arm's thread lasts from round to round, so that its actions keep their numbers. */
function start(
  configuration: Configuration,
  { location }: Site,
  code: Code,
  variables: Environment,
): Configuration {
  const last = findThread(configuration, location)?.last ?? null;
  return place(configuration, location, settle(location, code, variables, last));
}

function fork(configuration: Configuration, actor: Location): Configuration {
  const thread = threadAt(configuration, actor);
  const { code, environment } = thread;
  const monitor = forkingMonitor(configuration, thread, "Fork") as Monitor;
  const { arms, join, call } = monitor.type.fork as LocalFork;
  const sites = forkedSites(configuration, thread, monitor);
  const action = memoryOf(configuration, "Fork", thread, monitor, sites);
  const after = settle(actor, code.kind === "par" ? code.join : code, environment, action);
  let forked = record(configuration, action, after, join, configuration.channels);
  if (call) return enterCall(forked, action, call, monitor);
  for (const [index, { site, monitor: earlier }] of action.others.entries()) {
    const type = arms[index] as LocalState;
    const lastReceipt = earlier?.lastReceipt ?? null;
    forked = withMonitor(forked, site, { ...monitor, site, type, last: action, lastReceipt });
    if (code.kind === "par") forked = start(forked, site, code.arms[index] as Code, environment);
  }
  return forked;
}

/** The caller's Fork opens the session and starts its new roles. Each player's Fork starts its own part. */
function enterCall(
  configuration: Configuration,
  action: Forking,
  call: Call,
  monitor: Monitor,
): Configuration {
  const sites = action.others.map(({ site }) => site);
  const session = call.invitations === null ? null : nestedSession(action, sites, call.invitations);
  let entered = configuration;
  if (session) {
    const sessions = [...configuration.sessions, session];
    sessions.sort((a, b) => compareLocations(a.request.location, b.request.location));
    entered = { ...configuration, sessions };
  }
  for (const site of sites) {
    const { index, start: type } = site.role;
    const own = session ?? (sessionInviting(configuration, monitor) as Session);
    entered = withMonitor(entered, site, {
      site,
      session: own,
      type,
      last: action,
      lastReceipt: null,
      knowledge: site.role.knowledge,
      tagged: false,
    });
    if (index === call.plays || index >= call.firstNew)
      entered = start(entered, site, site.body, bind(null, { kind: "endpoint", site }));
  }
  return entered;
}

function nestedSession({ time, before, onMonitor }: Forking, sites: readonly Site[], count: number): Session {
  const invitations: Send[] = [];
  for (let past = onMonitor; past && invitations.length < count; past = past.onMonitor)
    if (past.kind === "send") invitations.push(past);
  return { kind: "Init", time, before, request: sites[0] as Site, sites, invitations };
}

function join(configuration: Configuration, actor: Location): Configuration {
  const thread = threadAt(configuration, actor);
  const monitor = forkingMonitor(configuration, thread, "Join") as Monitor;
  const action = memoryOf(configuration, "Join", thread, monitor, joinedSites(configuration, monitor));
  const { code, environment } = thread;
  const after =
    code.kind === "join"
      ? settle(actor, code.next, gather(code, action), action)
      : settle(actor, code, environment, action);
  const { next } = monitor.type.fork as LocalFork;
  let joined = record(configuration, action, after, next, configuration.channels);
  for (const { site, monitor: arm } of action.others)
    joined = withMonitor(joined, site, { ...(arm as Monitor), last: action });
  return joined;
}

/** What follows a `par` sees the variables that its arms bound. */
function gather({ gathered }: JoinCode, { environment, others }: Forking): Environment {
  return gathered.reduce(
    (outer, { arm, name }) => bind(outer, valueNamed(others[arm]?.thread as Thread, name)),
    environment,
  );
}

function undo(configuration: Configuration, action: Forking): Configuration {
  let undone = erase(configuration, action, configuration.channels);
  undone = withMonitor(undone, action.site, { ...monitorOf(undone, action.site), type: action.type });
  for (const { site, monitor, thread } of action.others)
    undone = place(withMonitor(undone, site, monitor), site.location, thread);
  if (!action.type.fork?.call) return undone;
  return { ...undone, sessions: undone.sessions.filter(({ request }) => !isWaiting(undone, request)) };
}

export function forkingRule(kind: Kind): RuleDefinition {
  return {
    unmet: (configuration, { actor }) => unmetForking(configuration, actor, kind),
    apply: (configuration, { actor }) => (kind === "Fork" ? fork : join)(configuration, actor),
  };
}

export function undoForkingRule(kind: Kind): RuleDefinition {
  return {
    unmet(configuration, { actor }) {
      const last = findThread(configuration, actor)?.last;
      if (last === undefined) return NO_THREAD;
      return last?.kind === kind
        ? unmetLatest(configuration, last)
        : `the thread's last action is not a ${kind}`;
    },
    apply: (configuration, { actor }) => undo(configuration, threadAt(configuration, actor).last as Forking),
  };
}
