// A generated role may send any value of its type. These are the ones worth trying.
import {
  boundaryValues,
  Failure,
  fromJson,
  isHigherOrder,
  keyOfKnowledge,
  sampleOf,
  statesOf,
  type Transition,
  type Watcher,
} from "../protocol/index.js";
import { monitorOn } from "./arms.js";
import { type Label, Rehearsal } from "./code/rehearsal.js";
import type { SendIntent } from "./configuration.js";
import { type Configuration, type Monitor, threadAt } from "./configuration.js";
import { intentOf } from "./intent.js";
import { offeredValues } from "./rules/send.js";
import type { Step } from "./step.js";
import type { System } from "./system.js";
import type { Value } from "./values.js";

type Choices = readonly (readonly Value[])[];

interface Memo {
  /** Whether a role is generated, and there is a guard or a process that may compare its values. */
  readonly compares: boolean;
  readonly usual: ReadonlyMap<Label, readonly Value[]>;
  /** By what the sender knows. */
  readonly choices: Map<Transition, Map<string, Choices>>;
}

const memos = new WeakMap<System, Memo>();

/**
 * The steps, with each send of a generated role also carrying the values on either side of every comparison that
 * they can meet, in guards and in the processes.
 */
export function withBoundaryValues(configuration: Configuration, steps: readonly Step[]): readonly Step[] {
  if (!steps.some(carriesValues) || !memoOf(configuration.system).compares) return steps;
  return steps.flatMap((step) => {
    const { transition, actor } = step;
    const intent =
      transition?.payload.length && !step.values ? intentOf(threadAt(configuration, actor)) : null;
    if (!transition || intent?.kind !== "send" || intent.code.origin.kind !== "generated") return step;
    const monitor = monitorOn(configuration, intent.site, transition.pair);
    return [
      step,
      ...choicesFor(configuration.system, intent, transition, monitor).map((values) => ({ ...step, values })),
    ];
  });
}

function carriesValues({ transition }: Step): boolean {
  return transition !== null && transition.payload.length > 0;
}

function choicesFor(system: System, intent: SendIntent, transition: Transition, monitor: Monitor): Choices {
  const { usual, choices } = memoOf(system);
  const known = choices.get(transition) ?? new Map<string, Choices>();
  choices.set(transition, known);
  const key = monitor.knowledge ? keyOfKnowledge(monitor.knowledge) : "";
  let found = known.get(key);
  if (found) return found;
  const start = offeredValues(intent, transition, monitor);
  // A step's own values go in the log, which cannot hold code.
  if (start instanceof Failure || transition.payload.some(isHigherOrder)) return [];
  const bodies = [...new Set([...system.sites, ...system.services].map(({ body }) => body))].filter(
    ({ origin }) => origin.kind === "term",
  );
  const rehearse = (values: readonly Value[], watch: Watcher): Rehearsal => {
    const rehearsal = new Rehearsal(transition.label, values, (label) => usual.get(label) ?? [], watch);
    rehearsal.run(bodies);
    return rehearsal;
  };
  let compared = 0;
  const { paths } = rehearse(start, () => compared++);
  const named = [...paths].flatMap((keys) => start.map((_, at) => [at, ...keys]));
  found =
    compared > 0 || monitor.knowledge
      ? boundaryValues<Value>(monitor.knowledge ?? null, transition, start, rehearse, named)
      : [];
  known.set(key, found);
  return found;
}

function memoOf(system: System): Memo {
  let memo = memos.get(system);
  if (!memo) {
    const states = [...system.program.protocols.values()].flatMap((protocol) => [...statesOf(protocol)]);
    const messages = states.flatMap(({ exchanges }) => exchanges);
    const usual = new Map(
      messages.map(({ label, payload }) => [label, payload.map((type) => fromJson(sampleOf(type)))]),
    );
    const { sites } = system;
    const compares =
      (system.services.length > 0 || sites.some(({ body }) => body.origin.kind === "generated")) &&
      sites.some(
        ({ body, role, protocol }) => body.origin.kind === "term" || role.knowledge || protocol.hasForks,
      );
    memo = { compares, usual, choices: new Map() };
    memos.set(system, memo);
  }
  return memo;
}
