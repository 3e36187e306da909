// Takes the run that rejects a protocol through the engine.
import {
  apply,
  type Configuration,
  forwardSteps,
  messageOf,
  type Step,
  threadAt,
  threadSteps,
} from "../../engine/index.js";
import { type Act, actorOf, type Counterexample, type Protocol } from "../../protocol/index.js";
import { placeOf } from "../../support/index.js";
import { newestMessage } from "../explore/bad-run.js";
import type { BadRun } from "../explore/verdict.js";

/** The steps that a process may take on its own before it must have come to its next message. */
const MOST_SILENT_STEPS = 10_000;

/** The run of the main protocol's rejection as steps, or null if there is none or a process will not take it. */
export function replayCounterexample(start: Configuration): BadRun | null {
  const protocol = start.system.program.main;
  const run = protocol.rejection?.run;
  const init = forwardSteps(start, "decoupled").find(({ actor }) => actor.site.protocol === protocol);
  if (!run || !init) return null;
  const steps = [init];
  const loop: Step[] = [];
  const end = follow(apply(start, init), init, run.acts, steps);
  if (!end || !follow(end, init, run.loop, loop)) return null;
  const problems = problemsOf(protocol, run, init);
  let configuration = start;
  const messages = [...steps, ...loop].map((step) => {
    configuration = apply(configuration, step);
    return newestMessage(configuration);
  });
  return { kind: run.ending, problems, steps, loop, replies: [], messages, end, shortest: run.shortest };
}

function problemsOf({ rejection }: Protocol, { role }: Counterexample, init: Step): BadRun["problems"] {
  const fault = rejection?.faults.find((each) => each.role === role) ?? rejection?.faults[0];
  const site = init.accepts?.find((each) => each.role === role) ?? init.actor.site;
  if (!fault) return [];
  const { message, span } = fault.diagnostic;
  return [{ location: site.location, message, at: placeOf(span), span }];
}

function follow(start: Configuration, init: Step, acts: readonly Act[], steps: Step[]): Configuration | null {
  const sites = new Map([init.actor.site, ...(init.accepts ?? [])].map((site) => [site.role, site]));
  let configuration = start;
  for (const act of acts) {
    const site = sites.get(actorOf(act));
    for (let silent = 0, isDone = false; !isDone; silent++) {
      const own = configuration.active
        .filter((location) => location.site === site)
        .flatMap((location) => threadSteps(configuration, threadAt(configuration, location), "decoupled"));
      const matching = own.find((step) => performs(configuration, step, act));
      const step = matching ?? own.find(({ rule }) => rule === "If" || rule === "Beta" || rule === "Spawn");
      if (!step || silent > MOST_SILENT_STEPS) return null;
      steps.push(step);
      configuration = apply(configuration, step);
      isDone = step === matching;
    }
  }
  return configuration;
}

function performs(configuration: Configuration, step: Step, { op, pair, label }: Act): boolean {
  const { last } = threadAt(apply(configuration, step), step.actor);
  const transition = last && messageOf(last)?.transition;
  return (
    transition?.pair === pair &&
    transition.label === label &&
    (last?.kind === "receipt") === (op === "receive")
  );
}
