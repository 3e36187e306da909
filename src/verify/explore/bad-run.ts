import {
  apply,
  type Configuration,
  channelOf,
  findThread,
  intentOf,
  isWaiting,
  messageOf,
  monitorOf,
  oldestPending,
  placeOfCode,
  type Send,
  type Site,
  type Step,
  showSent,
  threadAt,
} from "../../engine/index.js";
import { departures, outcomeOf, refusedThreads, showDue } from "../../history/index.js";
import { placeOf } from "../../support/index.js";
import type { Lasso } from "./endless.js";
import type { Reply } from "./live-roles.js";
import type { Searcher, Working } from "./search.js";
import type { BadRun } from "./verdict.js";

type Fault = BadRun["problems"][number];

/** A run that ends in a violation or a deadlock. */
export function* finiteRun(
  searcher: Searcher,
  start: Configuration,
  steps: readonly Step[],
  shortest: boolean,
): Working<BadRun> {
  const run = yield* replay(searcher, start, steps, []);
  const { end } = run;
  const { status, problems } = outcomeOf(end, refusedThreads(end));
  let kind: BadRun["kind"] = status === "violation" ? "violation" : "deadlock";
  if (problems.every(({ cause }) => cause === "assert")) kind = "assert";
  if (problems.every(({ cause }) => cause === "unreceived")) kind = "unreceived";
  return { kind, problems, ...run, shortest };
}

export function* departingRun(
  searcher: Searcher,
  start: Configuration,
  steps: readonly Step[],
): Working<BadRun> {
  const run = yield* replay(searcher, start, steps, []);
  return { kind: "departure", problems: departures(run.end), ...run, shortest: true };
}

export function* endlessRun(
  searcher: Searcher,
  start: Configuration,
  { goal, stem, loop }: Lasso,
  shortest: boolean,
): Working<BadRun> {
  const run = { ...(yield* replay(searcher, start, stem, loop)), shortest };
  const { end } = run;
  if (goal.kind !== "queue") return { kind: "starvation", problems: [starved(end, goal.site)], ...run };
  const message = oldestPending(channelOf(end, monitorOf(end, goal.site).session, goal.pair)) as Send;
  return { kind: "unreceived", problems: [unreceived(message)], ...run };
}

function* replay(
  searcher: Searcher,
  start: Configuration,
  steps: readonly Step[],
  loop: readonly Step[],
): Working<Omit<BadRun, "kind" | "problems" | "shortest">> {
  const messages: (Send | null)[] = [];
  const replies: Reply[][] = [];
  let configuration = start;
  let end = start;
  for (const step of [...steps, ...loop, null]) {
    const given: Reply[] = [];
    configuration = yield* searcher.answer(configuration, given);
    if (replies.length === steps.length) end = configuration;
    replies.push(given);
    if (!step) break;
    configuration = apply(configuration, step);
    messages.push(newestMessage(configuration));
  }
  return { steps, loop, replies, messages, end };
}

/** What the last step sent or received. */
export function newestMessage({ newest }: Configuration): Send | null {
  return newest && newest.kind !== "Init" ? messageOf(newest) : null;
}

function starved(configuration: Configuration, site: Site): Fault {
  if (isWaiting(configuration, site)) {
    const message = `${site.name} waits for ever on ${site.sharedName} for its session to start`;
    return { location: site.location, message, at: placeOf(site.span), span: site.span };
  }
  const waiter = configuration.active
    .map((location) => threadAt(configuration, location))
    .find((thread) => {
      const intent = intentOf(thread);
      return "site" in intent && (intent.site === site || intent.site === site.root);
    });
  const { location, code } =
    waiter ?? findThread(configuration, site.location) ?? threadAt(configuration, site.root.location);
  const { type } = monitorOf(configuration, site);
  const expected = showDue(configuration, site);
  const senders = [...new Set(type.transitions.map(({ peer }) => peer.name))];
  const silent =
    senders.length > 1 ? `none of ${senders.join(", ")} sends it` : `${senders[0]} never sends it`;
  const message =
    waiter && type.kind === "receive"
      ? `${location.name} waits for ever at ${expected}: the others go on, and ${silent}`
      : `${site.role.name} never gets to ${expected}, though the run goes on for ever`;
  return { location, message, at: placeOfCode(code), span: code.span };
}

function unreceived(send: Send): Fault {
  const { location, transition, code } = send;
  const sent = `${location.name}'s message ${showSent(send, 60)}`;
  const message = `${sent} is never received by ${transition.peer.name}, however long the run goes on`;
  return { location, message, at: placeOfCode(code), span: code.span };
}
