// What all rules share: recording an action on its thread and monitor, and taking it off again.
import { isBlank, joinKnowledge, type Knowledge, type LocalState, learnAgain } from "../../protocol/index.js";
import { set, type Vector } from "../../support/index.js";
import {
  type Action,
  type Channel,
  type Configuration,
  findThread,
  isForking,
  isMarked,
  isWaiting,
  type Monitor,
  monitorOf,
  type Receipt,
  type Send,
  type Session,
  type Thread,
  threadAt,
  valuesOf,
} from "../configuration.js";
import type { Location } from "../site.js";
import { compareLocations } from "../system.js";
import type { Unmet } from "./rule.js";

export function nextTime(configuration: Configuration): number {
  return configuration.newest === null ? 1 : configuration.newest.time + 1;
}

/** No forward step may use a thread or a monitor that is rolling back. */
export function unmetFreedom(configuration: Configuration, thread: Thread, monitor: Monitor): Unmet {
  if (monitor.tagged) return "the monitor is tagged ◆, so its rollback must finish first";
  return isMarked(configuration, thread.last) ? "the thread's last action is marked for rollback" : null;
}

/** The premise that a thread's last action is latest. */
export function unmetLatest(configuration: Configuration, action: Action): Unmet {
  if (threadAt(configuration, action.location).last !== action)
    return "a later action follows it on its thread";
  if (monitorOf(configuration, action.site).last !== action)
    return "a later action follows it on its monitor";
  if (isForking(action))
    return action.others.some(({ site }) => monitorOf(configuration, site).last !== action)
      ? "an arm or a session that it started has acted"
      : null;
  if (action.kind !== "Spawn") return null;
  const children = configuration.system.childrenOf(action.location);
  return children.some((child) => threadAt(configuration, child).last)
    ? "a thread it started has acted"
    : null;
}

/** Adds the action, after which its thread is `thread` and its monitor's type is `type`. */
export function record(
  configuration: Configuration,
  action: Action,
  thread: Thread,
  type: LocalState,
  channels: Vector<Channel>,
): Configuration {
  const { site, session, lastReceipt, knowledge } = monitorOf(configuration, action.site);
  const monitor: Monitor = {
    site,
    session,
    type,
    last: action,
    lastReceipt: action.kind === "receipt" ? action : lastReceipt,
    knowledge: knowledge && remember(action, knowledge),
    tagged: false,
  };
  const received = action.kind === "receipt" ? 1 : 0;
  const { active } = configuration;
  return {
    system: configuration.system,
    sessions: configuration.sessions,
    threads: set(configuration.threads, thread.location.slot, thread),
    monitors: set(configuration.monitors, site.index, monitor),
    channels,
    active: thread.code.kind === "inaction" ? without(active, thread.location) : active,
    newest: action,
    received: configuration.received + received,
    pending: configuration.pending + (action.kind === "send" ? 1 : 0) - received,
    marks: configuration.marks,
  };
}

/** The message before an action, if one step from what that one kept gives what the monitor knew. */
function sourceOf({ onMonitor: earlier, site }: Action): Send | Receipt | null {
  const isMessage = earlier?.kind === "send" || earlier?.kind === "receipt";
  return isMessage && earlier.site === site && earlier.knowledge ? earlier : null;
}

export function knowledgeBefore(action: Action): Knowledge | undefined {
  const source = action.knowledge ? null : sourceOf(action);
  return source ? learntFrom(source, source.knowledge as Knowledge) : action.knowledge;
}

/** What a monitor knows after an action. Its memory keeps what it knew before, unless that is cheaper to work out. */
function remember(action: Action, knowledge: Knowledge): Knowledge {
  action.knowledge = !isBlank(knowledge) && sourceOf(action) ? undefined : knowledge;
  return learntFrom(action, knowledge);
}

function learntFrom(action: Action, knowledge: Knowledge): Knowledge {
  let learnt: Knowledge | null = null;
  if (action.kind === "send") learnt = learnAgain(knowledge, action.transition, valuesOf(action));
  else if (action.kind === "receipt")
    learnt = learnAgain(knowledge, action.transition, valuesOf(action.message));
  else if (action.kind === "Join" && !action.type.fork?.call)
    learnt = joinKnowledge(action.others.map(({ monitor }) => monitor?.knowledge ?? knowledge));
  return learnt ?? knowledge;
}

/** The inverse of `record`, for an action that is latest. It also lifts the action's mark. */
export function erase(
  configuration: Configuration,
  action: Action,
  channels: Vector<Channel>,
): Configuration {
  const { location, code, environment } = action;
  const { site, session, type, lastReceipt, knowledge, tagged } = monitorOf(configuration, action.site);
  const monitor: Monitor = {
    site,
    session,
    type: action.kind === "send" || action.kind === "receipt" ? action.transition.source : type,
    last: action.onMonitor,
    lastReceipt: action.kind === "receipt" ? action.earlierReceipt : lastReceipt,
    knowledge: knowledge && knowledgeBefore(action),
    tagged: false,
  };
  const thread: Thread = { location, code, environment, last: action.onThread, intent: null };
  const received = action.kind === "receipt" ? 1 : 0;
  const { active } = configuration;
  return {
    system: configuration.system,
    sessions: configuration.sessions,
    threads: set(configuration.threads, location.slot, thread),
    monitors: set(configuration.monitors, site.index, monitor),
    channels,
    active: threadAt(configuration, location).code.kind === "inaction" ? including(active, location) : active,
    newest: newestWithout(configuration, action),
    received: configuration.received - received,
    pending: configuration.pending - (action.kind === "send" ? 1 : 0) + received,
    marks: configuration.marks - (tagged ? 1 : 0),
  };
}

/** Whatever is newest of all is last on its thread, so anything else on the way was undone earlier. */
export function newestWithout(
  configuration: Configuration,
  undone: Action | Session,
): Action | Session | null {
  if (configuration.newest !== undone) return configuration.newest;
  for (let past = undone.before; past !== null; past = past.before) {
    if (past.kind === "Init") {
      if (!isWaiting(configuration, past.request) && monitorOf(configuration, past.request).session === past)
        return past;
    } else if (findThread(configuration, past.location)?.last === past) return past;
    else if (undone.kind !== "Init" && undone.onThread === past) return past;
  }
  return null;
}

/** Puts a thread at a location, or with none removes the one that is there. */
export function place(
  configuration: Configuration,
  location: Location,
  thread: Thread | undefined,
): Configuration {
  const others = without(configuration.active, location);
  return {
    ...configuration,
    threads: set(configuration.threads, location.slot, thread),
    active: thread && thread.code.kind !== "inaction" ? including(others, location) : others,
  };
}

function without(active: readonly Location[], location: Location): readonly Location[] {
  const index = active.indexOf(location);
  return index < 0 ? active : active.toSpliced(index, 1);
}

function including(active: readonly Location[], location: Location): readonly Location[] {
  return active.toSpliced(
    active.findLastIndex((other) => compareLocations(other, location) < 0) + 1,
    0,
    location,
  );
}
