import {
  apply,
  type Configuration,
  channelOf,
  intentOf,
  isWaiting,
  monitorOf,
  oldestPending,
  placeOfCode,
  type Send,
  type Site,
  type Step,
  showSent,
  threadAt,
} from "../../engine/index.js";
import { outcomeOf, refusedThreads, showExpected } from "../../history/index.js";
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
  const { end, replies } = yield* replay(searcher, start, steps, []);
  const { status, problems } = outcomeOf(end, refusedThreads(end));
  let kind: BadRun["kind"] = status === "violation" ? "violation" : "deadlock";
  if (problems.every(({ cause }) => cause === "assert")) kind = "assert";
  if (problems.every(({ cause }) => cause === "unreceived")) kind = "unreceived";
  return { kind, problems, steps, loop: [], replies, end, shortest };
}

export function* endlessRun(
  searcher: Searcher,
  start: Configuration,
  { goal, stem, loop }: Lasso,
  shortest: boolean,
): Working<BadRun> {
  const { end, replies } = yield* replay(searcher, start, stem, loop);
  const run = { steps: stem, loop, replies, end, shortest };
  if (goal.kind !== "queue") return { kind: "starvation", problems: [starved(end, goal.site)], ...run };
  const message = oldestPending(channelOf(end, monitorOf(end, goal.site).session, goal.pair)) as Send;
  return { kind: "unreceived", problems: [unreceived(message)], ...run };
}

function* replay(
  searcher: Searcher,
  start: Configuration,
  steps: readonly Step[],
  loop: readonly Step[],
): Working<Pick<BadRun, "end" | "replies">> {
  const replies: Reply[][] = [];
  let configuration = start;
  let end = start;
  for (const step of [...steps, ...loop, null]) {
    const given: Reply[] = [];
    configuration = yield* searcher.answer(configuration, given);
    if (replies.length === steps.length) end = configuration;
    replies.push(given);
    if (step) configuration = apply(configuration, step);
  }
  return { end, replies };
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
      return "site" in intent && intent.site === site;
    });
  const { location, code } = waiter ?? threadAt(configuration, site.location);
  const { type } = monitorOf(configuration, site);
  const expected = showExpected(type);
  const message =
    waiter && type.kind === "receive"
      ? `${location.name} waits for ever at ${expected}: the others go on, and ${type.transitions[0]?.peer.name} never sends it`
      : `${site.role.name} never gets to ${expected}, though the run goes on for ever`;
  return { location, message, at: placeOfCode(code), span: code.span };
}

function unreceived(send: Send): Fault {
  const { location, transition, code } = send;
  const sent = `${location.name}'s message ${showSent(send, 60)}`;
  const message = `${sent} is never received by ${transition.peer.name}, however long the run goes on`;
  return { location, message, at: placeOfCode(code), span: code.span };
}
