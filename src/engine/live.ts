// How live code takes part: the engine says what to ask, and is handed the answer as data.
import { hasArms } from "../protocol/index.js";
import { type Answer, isUndecided, type Question, type Turn } from "./answer.js";
import { answerCode } from "./code/answers.js";
import { answerOf } from "./code/code.js";
import {
  type Action,
  type Configuration,
  isForking,
  type Thread,
  threadAt,
  valuesOf,
} from "./configuration.js";
import { forwardSteps } from "./enabled.js";
import { place } from "./rules/memory.js";
import type { Location } from "./site.js";
import type { Mode } from "./step.js";
import { toJson } from "./values.js";

/** The threads of live code whose next action is not known yet. */
export function askingThreads(configuration: Configuration): Thread[] {
  return configuration.active
    .map((location) => threadAt(configuration, location))
    .filter((thread) => thread.code.kind === "asking");
}

/** Whether it has yet to answer, or may answer again. */
export function takesAnswer({ code }: Thread): boolean {
  return code.kind === "asking" || isUndecided(answerOf(code));
}

/** The threads to ask again: those that are undecided, once the run can go no further without them. */
export function undecidedThreads(configuration: Configuration, mode: Mode): Thread[] {
  const threads = configuration.active.map((location) => threadAt(configuration, location));
  const undecided = threads.filter(({ code }) => isUndecided(answerOf(code)));
  if (undecided.length === 0 || threads.some(({ code }) => code.kind === "fault")) return [];
  return forwardSteps(configuration, mode).length === 0 ? undecided : [];
}

export function turnOf(action: Action): Turn {
  const message = action.kind === "receipt" ? action.message : null;
  const received = message && {
    peer: message.transition.pair.from.name,
    label: message.transition.label,
    values: valuesOf(message).map(toJson),
  };
  return { answer: answerOf(action.code) as Answer, received };
}

/** The function knows nothing of a Fork or a Join. */
function lastTurn(newest: Action | null): Action | null {
  let action = newest;
  while (action && isForking(action)) action = action.onThread;
  return action;
}

export function questionFor(thread: Thread): Question {
  const { location } = thread;
  const { command, role } = location.site;
  const last = lastTurn(thread.last);
  return {
    location: location.name,
    role: role.name,
    module: location.site.module as string,
    program: command === undefined ? undefined : { command, role },
    insists: thread.code.kind !== "asking",
    hasArms: hasArms(role),
    latest: last && turnOf(last),
    past() {
      const turns: Turn[] = [];
      for (let action = last; action; action = lastTurn(action.onThread)) turns.push(turnOf(action));
      return turns.reverse();
    },
  };
}

/** Gives an asking thread its next action. This is no step: the state stays the same. */
export function supplyAnswer(
  configuration: Configuration,
  location: Location,
  answer: Answer,
): Configuration {
  const { code, environment, last } = threadAt(configuration, location);
  return place(configuration, location, {
    location,
    code: answerCode(answer, code.kind === "asking" ? code : location.site.body),
    environment,
    last,
    intent: null,
  });
}
