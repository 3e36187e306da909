// What `why` can be asked about: the present problems, an action or a variable.
import {
  type Action,
  awaitedMessage,
  awaitedPairs,
  type Configuration,
  Failure,
  findThread,
  intentOf,
  isForking,
  messageOf,
  monitorOf,
  peerSite,
  runningMonitors,
  type Send,
  showValue,
  type Thread,
  type Value,
} from "../../engine/index.js";
import { linkAt } from "../../support/index.js";
import { describeAction } from "../describe.js";
import type { Problem } from "../problem.js";
import { pendingMessages } from "../queue.js";
import { awaitedBy } from "../waiting.js";
import { type Cause, causeOf, describeLead, placedAt } from "./causes.js";
import { guardLeads } from "./guards.js";
import { type Lead, Leads } from "./leads.js";
import { depthNamed, type Standing, standingBefore, standingOf } from "./origins.js";
import { expressionsOf, type Named, valuesRead, withValues } from "./readings.js";
import { followLeads } from "./trail.js";

export interface WhyQuestion {
  /** The actions whose causal past is all that came before. */
  readonly ends: readonly Action[];
  /** The first rows of the answer, each with its trail. It yields how many steps it has followed. */
  answer(): Generator<number, Cause[]>;
}

type Root = readonly [Cause, readonly Lead[]];

const EXPLAINED_PROBLEMS = 20;

function questionOf(
  configuration: Configuration,
  ends: readonly (Action | null)[],
  rootsOf: (leads: Leads) => Root[],
): WhyQuestion {
  return {
    ends: ends.filter((action) => action !== null),
    *answer() {
      const leads = new Leads(configuration);
      const roots = rootsOf(leads);
      yield* followLeads(configuration, leads, roots);
      return roots.map(([root]) => root);
    },
  };
}

function readLeads(leads: Leads, standing: Standing, action: Action | null): Lead[] {
  return expressionsOf(standing.code).flatMap((written) => leads.ofExpression(standing, written, action));
}

export function whyAction(configuration: Configuration, action: Action): WhyQuestion {
  return questionOf(configuration, [action], (leads) => {
    const message = messageOf(action);
    if (message) {
      const lead: Lead = { kind: "message", message, receipt: action.kind === "receipt" ? action : null };
      return [[describeLead(configuration, lead), leads.behind(lead, true)]];
    }
    const standing = standingBefore(configuration, action);
    const values = valuesRead(configuration.system, standing, expressionsOf(action.code));
    const who = isForking(action) ? "" : `${action.location.name}: `;
    const text = who + describeAction(action) + withValues(values);
    const root = causeOf("action", text, { ...placedAt(action), actions: [action], values });
    return [[root, [...readLeads(leads, standing, action), ...leads.decisions(standing)]]];
  });
}

/** Null if the thread has no such variable in scope. */
export function whyVariable(configuration: Configuration, thread: Thread, name: string): WhyQuestion | null {
  const depth = depthNamed(thread.code, name);
  if (depth === undefined) return null;
  const standing = standingOf(configuration, thread);
  const value = linkAt(thread.environment, depth).value as Value;
  return questionOf(configuration, [standing.after], (leads) => {
    const text = `${thread.location.name} has ${name} = ${showValue(value, 200)}`;
    const actions = standing.after ? [standing.after] : [];
    const root = causeOf("action", text, { ...placedAt(thread), actions, values: [{ name, value }] });
    return [[root, leads.ofVariable(standing, depth)]];
  });
}

/** The values that the failing action reads. */
function valuesAtFault(configuration: Configuration, { kind, location, cause }: Problem): Named[] {
  const thread = findThread(configuration, location);
  if (!thread || kind === "deadlock" || cause === "departure") return [];
  return valuesRead(configuration.system, standingOf(configuration, thread), expressionsOf(thread.code));
}

/** `Cust: assert total == price is false: total = 60, price = 30` */
export function problemWithValues(configuration: Configuration, problem: Problem): string {
  const { message, expected } = problem;
  const values = valuesAtFault(configuration, problem);
  return message + (expected === null ? withValues(values) : withValues(values).replace(":", "; here"));
}

const wholeMessage = (message: Send): Lead => ({ kind: "message", message, receipt: null });

/** What the thread's monitor refuses it over, beyond its own expressions. */
function refusedLeads(
  configuration: Configuration,
  leads: Leads,
  thread: Thread,
  cause: Problem["cause"],
): Lead[] {
  const intent = intentOf(thread);
  if (intent.kind !== "send" && intent.kind !== "receive") return [];
  const monitors = runningMonitors(configuration, intent.site);
  if (intent.kind === "receive")
    return monitors
      .flatMap((one) =>
        awaitedPairs(one.type).flatMap((pair) => awaitedMessage(configuration, one, pair) ?? []),
      )
      .map(wholeMessage);
  const standing = standingOf(configuration, thread);
  const sent =
    thread.code.origin.kind === "answer"
      ? intent.values.flatMap((own) => (own instanceof Failure ? [] : own))
      : [];
  return [
    ...(cause === "value" || cause === "guard" ? monitors.flatMap(guardLeads) : []),
    ...sent.flatMap((value) => leads.guess(standing, value)),
  ];
}

function lastMessage(newest: Action | null, kind: "last" | "message"): Lead[] {
  for (let action = newest; action; action = action.onThread) {
    const message = messageOf(action);
    if (message) return [{ kind, message, receipt: action.kind === "receipt" ? action : null }];
  }
  return [];
}

/** A peer that is itself waiting has a problem, and so a trail, of its own. */
function finishedPeers(configuration: Configuration, thread: Thread): Thread[] {
  const intent = intentOf(thread);
  if (intent.kind !== "receive") return [];
  const { session } = monitorOf(configuration, intent.site);
  const peers = new Set(awaitedBy(configuration, thread).map((transition) => peerSite(session, transition)));
  return [...peers]
    .flatMap(({ location }) => findThread(configuration, location) ?? [])
    .filter(({ code }) => code.kind === "inaction");
}

function peerLeads(configuration: Configuration, leads: Leads, peer: Thread): Lead[] {
  const decisions = leads.decisions(standingOf(configuration, peer));
  return decisions.length > 0 ? decisions : lastMessage(peer.last, "last");
}

function problemLeads(
  configuration: Configuration,
  leads: Leads,
  { kind, cause, location }: Problem,
): Lead[] {
  const thread = findThread(configuration, location);
  if (!thread) return [];
  if (cause === "departure") return lastMessage(thread.last, "message");
  if (cause === "unreceived") {
    for (const message of pendingMessages(configuration, monitorOf(configuration, location.site).session))
      if (message.location === location) return [wholeMessage(message)];
    return [];
  }
  const standing = standingOf(configuration, thread);
  const found = [
    ...(kind === "violation" ? readLeads(leads, standing, standing.after) : []),
    ...(kind === "violation" ? refusedLeads(configuration, leads, thread, cause) : []),
    ...leads.decisions(standing),
    ...(kind === "deadlock"
      ? finishedPeers(configuration, thread).flatMap((peer) => peerLeads(configuration, leads, peer))
      : []),
  ];
  return found.length > 0 ? found : lastMessage(standing.after, "last");
}

function endsOf(configuration: Configuration, thread: Thread): (Action | null)[] {
  const intent = intentOf(thread);
  const { last, session } = monitorOf(configuration, "site" in intent ? intent.site : thread.location.site);
  // A thread that cannot receive is stuck because of what its peer did, or did not do.
  const peers = awaitedBy(configuration, thread).map((transition) => peerSite(session, transition));
  return [
    standingOf(configuration, thread).after,
    last,
    ...peers.map((peer) => monitorOf(configuration, peer).last),
  ];
}

export function whyProblems(configuration: Configuration, problems: readonly Problem[]): WhyQuestion {
  const threads = problems.flatMap(({ location }) => findThread(configuration, location) ?? []);
  return questionOf(
    configuration,
    threads.flatMap((thread) => endsOf(configuration, thread)),
    (leads) =>
      problems.map((problem, index): Root => {
        const { location, at } = problem;
        const thread = findThread(configuration, location);
        const parts = {
          ...(thread && placedAt(thread)),
          location,
          at,
          values: valuesAtFault(configuration, problem),
        };
        const root = causeOf("failure", problemWithValues(configuration, problem), parts);
        return [root, index < EXPLAINED_PROBLEMS ? problemLeads(configuration, leads, problem) : []];
      }),
  );
}
