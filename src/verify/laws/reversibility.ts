// Loop, Square, Causal consistency and Rewind.
import {
  type Action,
  actionsNewestFirst,
  apply,
  type Configuration,
  digest,
  isEnabled,
  isStable,
  makeStep,
  receiveStep,
  type Step,
  sendStep,
  sessionStep,
  stepName,
} from "../../engine/index.js";
import { areConcurrent, stampOf } from "../../history/index.js";
import type { Answers } from "./answers.js";
import { contentsOf } from "./contents.js";
import type { Law } from "./law.js";
import { actionsIn, type Edge, type Node, type StateSpace } from "./space.js";

export const loop: Law = {
  name: "Loop",
  always(space, node) {
    for (const { name, forward, target } of paperSteps(space, node)) {
      const inverse = paperSteps(space, target).find(
        (back) => back.forward !== forward && back.target === node,
      );
      if (!inverse) return `no ${forward ? "backward" : "forward"} step leads back after ${name}`;
    }
    return null;
  },
};

export const square: Law = {
  name: "Square",
  always(space, node) {
    for (const [a, b] of pairsOf(paperSteps(space, node))) {
      if (!concurrent(node, a, b)) continue;
      const corner = space.follow(a.target, b.name, "atomic");
      if (!corner || corner !== space.follow(b.target, a.name, "atomic"))
        return `${a.name} and ${b.name} are concurrent, but do not commute`;
    }
    return null;
  },
};

/**
 * The claim about traces follows from Loop, Square, Rewind and the two facts checked last here, by the
 * paper's own argument.
 */
export const causalConsistency: Law = {
  name: "Causal consistency",
  always(space, node) {
    for (const { name, move, target } of space.allStepsFrom(node))
      if (contentsOf(move.after.configuration) !== contentsOf(target.configuration))
        return `${name} gives the same actions as another run, but other processes, types or values`;
    if (node.configuration.marks === 0) {
      const fault = replayForward(space.first.configuration, node.configuration, node.digest, space.answers);
      if (fault) return fault;
    }
    for (const [a, b] of pairsOf(paperSteps(space, node))) {
      if (a.target === b.target) return `${a.name} and ${b.name} end in the same state`;
      if (!a.forward && !b.forward && !concurrent(node, a, b))
        return `${a.name} and ${b.name} both go back, but are not concurrent`;
    }
    return null;
  },
};

export const rewind: Law = {
  name: "Rewind",
  always(space, node) {
    const backward = space.allStepsFrom(node).filter(({ forward }) => !forward);
    if (backward.length === 0 && node !== space.first) return "no step leads back from here";
    const stalling = backward.find(
      ({ target }) => wayBack(target.configuration) >= wayBack(node.configuration),
    );
    return stalling ? `${stalling.name} gets no closer to the first state` : null;
  },
};

/** The atomic steps between stable states: those that the paper's theorems speak of. */
export function paperSteps(space: StateSpace, node: Node): readonly Edge[] {
  return isStable(node.configuration) ? space.stepsFrom(node, "atomic") : [];
}

export function pairsOf<Item>(items: readonly Item[]): [Item, Item][] {
  return items.flatMap((a, index) => items.slice(index + 1).map((b): [Item, Item] => [a, b]));
}

export function concurrent({ configuration }: Node, a: Edge, b: Edge): boolean {
  return areConcurrent(stampOf(configuration, a.step), stampOf(configuration, b.step));
}

/** What goes wrong when the actions of a configuration with that digest are taken forward from the start. */
export function replayForward(
  start: Configuration,
  configuration: Configuration,
  wanted: string,
  answers: Answers,
): string | null {
  const steps = [
    ...configuration.sessions.flatMap(({ request, sites, invitations }) =>
      invitations ? [] : sessionStep("Init", request, sites),
    ),
    ...[...actionsNewestFirst(configuration)].reverse().map(stepThatDid),
  ];
  let replayed = start;
  for (const step of steps) {
    if (!isEnabled(replayed, step)) return `going forward only, ${stepName(step)} cannot be taken`;
    replayed = answers.give(apply(replayed, step));
  }
  const same = digest(replayed) === wanted && contentsOf(replayed) === contentsOf(configuration);
  return same ? null : "its actions, taken forward only, give another state";
}

function stepThatDid(action: Action): Step {
  if (action.kind === "send") return sendStep(action.location, action.transition);
  if (action.kind === "receipt") return receiveStep(action.location, action.transition);
  return makeStep(action.kind, action.location);
}

/** At least the number of backward steps that are left: an action may need a mark before its undo. */
function wayBack(configuration: Configuration): number {
  return configuration.sessions.length + 2 * actionsIn(configuration) - configuration.marks;
}
