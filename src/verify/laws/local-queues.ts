import {
  allThreads,
  awaitedPairs,
  type Configuration,
  intentOf,
  isMarked,
  markStep,
  monitorOf,
  type Receipt,
  type Rule,
  receiptFor,
  receiveStep,
  runningMonitors,
  type Send,
  type Session,
  type Step,
  stepName,
  type Thread,
  undoStep,
  unmetLatest,
  unmetMessage,
  unmetReadiness,
  valuesOf,
} from "../../engine/index.js";
import { pendingMessages, receiptsNewestFirst } from "../../history/index.js";
import type { Role, Transition } from "../../protocol/index.js";
import type { Law } from "./law.js";

/** The rules that read the queue. Those that mark both ends, and the atomic ones, are made of these. */
const QUEUE_RULES = new Set<Rule>(["In", "Bra", "RollIn", "RIn", "RBra", "RollOut", "ROut", "RSel"]);

/** The queue that a role's receipts and sends are looked up in: the session's, or its own. */
type Presentation = (session: Session, role: Role) => { history: Receipt[]; pending: Send[] };

export const localQueues: Law = {
  name: "Local queues",
  always(space, node) {
    const { configuration } = node;
    const queue = (session: Session, role?: Role): ReturnType<Presentation> => ({
      history: [...receiptsNewestFirst(configuration, session, role)],
      pending: [...pendingMessages(configuration, session, role)],
    });
    const offered = namesOf(space.stepsFrom(node, "decoupled").map(({ step }) => step));
    const presentations = { "the single queue": (session: Session) => queue(session), "local queues": queue };
    for (const [name, presentation] of Object.entries(presentations)) {
      const allowed = namesOf(
        allThreads(configuration).flatMap((thread) => [
          ...receipt(configuration, thread, presentation),
          ...wayBack(configuration, thread, presentation),
        ]),
      );
      if (allowed !== offered) return `by ${name} the steps are [${allowed}], but [${offered}] are offered`;
    }
    return null;
  },
};

function namesOf(steps: readonly Step[]): string {
  const names = steps.filter(({ rule }) => QUEUE_RULES.has(rule)).map(stepName);
  return names.sort().join(", ");
}

function receipt(configuration: Configuration, thread: Thread, queueOf: Presentation): Step[] {
  const intent = intentOf(thread);
  if (intent.kind !== "receive") return [];
  return runningMonitors(configuration, intent.site).flatMap((monitor) =>
    awaitedPairs(monitor.type).flatMap((pair) => {
      const message = queueOf(monitor.session, pair.from).pending.find(
        (sent) => sent.transition.pair === pair,
      );
      if (!message || isMarked(configuration, message) || unmetReadiness(configuration, thread, pair))
        return [];
      const refused = unmetMessage(intent.code, monitor, message.transition, valuesOf(message));
      return refused
        ? []
        : [receiveStep(thread.location, receiptFor(monitor.type, message.transition) as Transition)];
    }),
  );
}

function wayBack(configuration: Configuration, { last }: Thread, queueOf: Presentation): Step[] {
  if ((last?.kind !== "send" && last?.kind !== "receipt") || unmetLatest(configuration, last)) return [];
  const { history, pending } = queueOf(monitorOf(configuration, last.site).session, last.site.role);
  const ofPair = (other: Send | Receipt): boolean => other.transition.pair === last.transition.pair;
  const newest = last.kind === "send" ? pending.findLast(ofPair) : history.find(ofPair);
  if (newest !== last) return [];
  return [isMarked(configuration, last) ? undoStep(last) : markStep(last)];
}
