// Beta, Spawn and If, with their inverses. All are recorded on the host's monitor and leave its type alone.
import { inactionAt } from "../code/generated.js";
import {
  actionCount,
  type Configuration,
  findThread,
  type Internal,
  monitorOf,
  type Thread,
  threadAt,
} from "../configuration.js";
import { bind } from "../environment.js";
import { intentOf, settle } from "../intent.js";
import type { Location } from "../site.js";
import { erase, nextTime, place, record, unmetFreedom, unmetLatest } from "./memory.js";
import { NO_THREAD, type RuleDefinition } from "./rule.js";

type Kind = Internal["kind"];

const WHAT: Record<Kind, string> = {
  Beta: "an application of code",
  Spawn: "a parallel composition",
  If: "a conditional or a true assert",
};

function act(configuration: Configuration, location: Location, kind: Kind): Configuration {
  const thread = threadAt(configuration, location);
  const { code, environment } = thread;
  const monitor = monitorOf(configuration, location.site);
  const action: Internal = {
    kind,
    time: nextTime(configuration),
    before: configuration.newest,
    location,
    ordinal: actionCount(thread) + 1,
    site: location.site,
    onThread: thread.last,
    onMonitor: monitor.last,
    code,
    environment,
  };
  const intent = intentOf(thread);
  let after: Thread;
  if (intent.kind === "If") after = settle(location, intent.next, environment, action);
  else if (intent.kind === "Beta") {
    const { abstraction, environment: captured } = intent.closure;
    after = settle(location, abstraction.body, bind(captured, intent.argument), action);
  } else after = settle(location, inactionAt(code.span), environment, action);
  const recorded = record(configuration, action, after, monitor.type, configuration.channels);
  if (intent.kind !== "Spawn") return recorded;
  const [left, right] = configuration.system.childrenOf(location);
  const withLeft = place(recorded, left, settle(left, intent.left, environment, null));
  return place(withLeft, right, settle(right, intent.right, environment, null));
}

function undo(configuration: Configuration, action: Internal): Configuration {
  const erased = erase(configuration, action, configuration.channels);
  if (action.kind !== "Spawn") return erased;
  const [left, right] = configuration.system.childrenOf(action.location);
  return place(place(erased, left, undefined), right, undefined);
}

export function internalRule(kind: Kind): RuleDefinition {
  const other = `the thread is not ${WHAT[kind]}`;
  return {
    unmet(configuration, { actor }) {
      const thread = findThread(configuration, actor);
      if (!thread) return NO_THREAD;
      const intent = intentOf(thread);
      if (intent.kind !== kind) return intent.kind === "failed" ? intent.failure.message : other;
      return unmetFreedom(configuration, thread, monitorOf(configuration, actor.site));
    },
    apply: (configuration, { actor }) => act(configuration, actor, kind),
  };
}

export function undoInternalRule(kind: Kind): RuleDefinition {
  const other = `the thread's last action is not a ${kind} step`;
  return {
    unmet(configuration, { actor }) {
      const thread = findThread(configuration, actor);
      if (!thread) return NO_THREAD;
      return thread.last?.kind === kind ? unmetLatest(configuration, thread.last) : other;
    },
    apply: (configuration, { actor }) => undo(configuration, threadAt(configuration, actor).last as Internal),
  };
}
