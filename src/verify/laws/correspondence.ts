import {
  apply,
  type Configuration,
  forwardSteps,
  isEnabled,
  messageOf,
  type Session,
  sessionOf,
  stepName,
} from "../../engine/index.js";
import {
  actionsOf,
  compare,
  cursorOf,
  fullerSide,
  type GlobalTransition,
  globalTransitions,
  type Moment,
  type Move,
  matchingSteps,
  moveOf,
  queueLengths,
  violations,
} from "../../history/index.js";
import { armAt, showExchange } from "../../protocol/index.js";
import type { Law } from "./law.js";

/** A thread that takes more steps than this between two exchanges is taken to spin. */
const MAX_INTERNAL_STEPS = 1000;

export const correspondence: Law = {
  name: "Global correspondence",
  whenSimple(space, node) {
    const { moment, configuration } = node;
    for (const { move, name, target } of space.allStepsFrom(node)) {
      if (placesOf(move.after) !== placesOf(target.moment))
        return `${name} leaves the cursor elsewhere than another run to the same state`;
      const fault = mismapped(move);
      if (fault) return `${name} ${fault}`;
    }
    if (configuration.marks > 0 || failsOrSpins(configuration)) return null;
    return configuration.sessions.map((session) => unmatched(moment, session)).find(Boolean) ?? null;
  },
};

function placesOf(moment: Moment): string {
  const cursors = moment.configuration.sessions.map((session) => cursorOf(moment, session));
  return cursors.map(({ place, length }) => `${place.id}@${length}`).join();
}

/** The transitions of a step are read off what it did to the queue, and compared with those it is shown with. */
function mismapped(move: Move): string | null {
  const [before, after] = [move.before.configuration, move.after.configuration];
  const received = after.received - before.received;
  const sent = after.pending - before.pending + received;
  const message = actionsOf(move).map(messageOf)[0];
  const kind = message?.transition.label === null ? "Val" : "Cho";
  const made = [
    sent > 0 && `F${kind}1`,
    received > 0 && `F${kind}2`,
    received < 0 && `B${kind}2`,
    sent < 0 && `B${kind}1`,
  ].filter(Boolean);
  const { global, order } = compare(move);
  if (made.join() !== global.join()) return `maps to [${global.join(" ")}], but does [${made.join(" ")}]`;
  if (!message || sent + received <= 0) return null;
  const atCursor = globalTransitions(move.before, sessionOf(fullerSide(move).configuration, message)).some(
    ({ rule, exchange: { pair, label }, message: begun }) =>
      rule === made[0] &&
      (begun ? begun === message : pair === message.transition.pair && label === message.transition.label),
  );
  return atCursor === (order === "exact")
    ? null
    : `is called ${order}, but is ${atCursor ? "" : "not "}at the cursor`;
}

function unmatched(moment: Moment, session: Session): string | null {
  const transitions = globalTransitions(moment, session);
  const { received, pending } = queueLengths(moment.configuration, session);
  const begun = transitions.filter(({ rule, message }) => rule.startsWith("F") && message).length;
  // The cursor can go back only as long as no later exchange has begun.
  const ahead = received + pending > cursorOf(moment, session).length + begun;
  const forward = transitions.filter(({ rule }) => rule.startsWith("F"));
  // What has begun in one arm is later than all that lies before the arms.
  const isFree = ({ rule, exchange }: GlobalTransition): boolean =>
    begun === 0 || rule.endsWith("1") || (exchange.arm ?? undefined) === armAt(exchange.next);
  const backward = ahead ? [] : transitions.filter((one) => one.rule.startsWith("B") && isFree(one));
  // A process may select fewer labels than its type has, so one of the forward transitions is enough.
  const offered = forward.filter((it) => typeof matchingSteps(moment.configuration, it) !== "string");
  for (const transition of [...(offered.length > 0 ? offered : forward), ...backward]) {
    const fault = follow(moment, transition);
    if (fault) return `${transition.rule} of ${showExchange(transition.exchange)} is not matched: ${fault}`;
  }
  return null;
}

function follow(start: Moment, transition: GlobalTransition): string | null {
  const steps = matchingSteps(start.configuration, transition);
  if (typeof steps === "string") return steps;
  const made: string[] = [];
  let moment = start;
  for (const step of steps) {
    if (!isEnabled(moment.configuration, step)) return `${stepName(step)} is not enabled`;
    const move = moveOf(moment, step);
    const { global, order } = compare(move);
    if (order) made.push(`${global.join(" ")} ${order}`);
    moment = move.after;
  }
  return made.join() === `${transition.rule} exact` ? null : `its steps make [${made.join(", ")}]`;
}

/** Whether an expression or an assert is about to fail, or a thread never gets to its next exchange. */
function failsOrSpins(start: Configuration): boolean {
  let configuration = start;
  for (let count = 0; count < MAX_INTERNAL_STEPS; count++) {
    const step = forwardSteps(configuration, "decoupled").find(({ rule }) =>
      ["If", "Beta", "Spawn", "Fork", "Join"].includes(rule),
    );
    if (!step) return violations(configuration).length > 0;
    configuration = apply(configuration, step);
  }
  return true;
}
