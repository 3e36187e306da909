// The short story of how an action or a problem came about.

import {
  type Action,
  answerOf,
  type Binding,
  type Code,
  type Configuration,
  type Environment,
  findThread,
  intentOf,
  monitorOf,
  peerSite,
  type Thread,
  threadAt,
  usedDepths,
} from "../engine/index.js";
import { type Cut, causalPast } from "../reversal/index.js";
import { lineOf, lineSpan, linkAt, textOf } from "../support/index.js";
import type { Problem } from "./problem.js";
import { awaitedBy } from "./waiting.js";

export interface Story {
  /** The whole causal past, and the last of it on each thread. */
  readonly past: readonly Action[];
  readonly lasts: Cut;
  /** The causes worth reading, oldest first. */
  readonly chain: readonly Action[];
}

const NEAREST_CAUSES = 12;

export function whyAction(configuration: Configuration, action: Action): Story {
  const before = { ...action, last: action.onThread };
  return storyOf(configuration, [action], sourcesOfValues(configuration, before));
}

export function whyProblems(configuration: Configuration, problems: readonly Problem[]): Story {
  const threads = problems.flatMap(({ location }) => findThread(configuration, location) ?? []);
  const latest = threads.flatMap((thread) => {
    const intent = intentOf(thread);
    const { last, session } = monitorOf(configuration, "site" in intent ? intent.site : thread.location.site);
    // A thread that cannot receive is stuck because of what its peer did, or did not do.
    const peers = awaitedBy(configuration, thread).map((transition) => peerSite(session, transition));
    return [
      actionBefore(configuration, thread),
      last,
      ...peers.map((peer) => monitorOf(configuration, peer).last),
    ];
  });
  const sources = threads.flatMap((thread) => sourcesOfValues(configuration, thread));
  return storyOf(
    configuration,
    latest.filter((action) => action !== null),
    sources,
  );
}

function storyOf(configuration: Configuration, ends: readonly Action[], sources: readonly Action[]): Story {
  const { actions, lasts } = causalPast(configuration, ends);
  const chain = [...new Set([...actions.slice(0, NEAREST_CAUSES), ...sources])].sort(
    (a, b) => a.time - b.time,
  );
  return { past: actions, lasts, chain };
}

type Standing = Pick<Thread, "location" | "code" | "environment" | "last">;

/** A thread's last action, or for one that has none the Spawn that started it. */
function actionBefore(
  configuration: Configuration,
  { last, location }: Pick<Thread, "last" | "location">,
): Action | null {
  return last ?? (location.parent && threadAt(configuration, location.parent).last);
}

/** However long ago, the actions that gave the variables of the next action their values. */
function sourcesOfValues(configuration: Configuration, thread: Standing): Action[] {
  return usedDepths(thread.code).flatMap((depth): Action[] => {
    const binder =
      depth <= (thread.environment?.depth ?? 0) &&
      binderOf(configuration, thread, linkAt(thread.environment, depth));
    return !binder ? [] : binder.kind === "receipt" ? [binder.message, binder] : [binder];
  });
}

function contains(environment: Environment, binding: Binding): boolean {
  return (
    environment !== null &&
    environment.depth >= binding.depth &&
    linkAt(environment, binding.depth) === binding
  );
}

/** The action that brought a binding into the thread, or null if it has been there since Init. */
export function binderOf(configuration: Configuration, thread: Standing, binding: Binding): Action | null {
  let action = actionBefore(configuration, thread);
  while (action && contains(action.environment, binding))
    action = actionBefore(configuration, { last: action.onThread, location: action.location });
  return action;
}

/** The line of the program, of live code or of the trace where the code stands. */
export function sourceLineOf(code: Code): string {
  const answer = answerOf(code);
  return (answer ? (answer.text ?? "") : textOf(lineSpan(code.span.source, lineOf(code.span)))).trim();
}
