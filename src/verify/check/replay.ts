// Takes the run that rejects a protocol through the engine.
import {
  apply,
  type Configuration,
  forwardSteps,
  messageOf,
  type Site,
  type Step,
  threadAt,
  threadSteps,
  unmetPremise,
  valuesOf,
} from "../../engine/index.js";
import {
  type Act,
  actorOf,
  type Counterexample,
  hasCalls,
  isHigherOrder,
  type Rejection,
  sameValues,
} from "../../protocol/index.js";
import { placeOf } from "../../support/index.js";
import { newestMessage } from "../explore/bad-run.js";
import type { BadRun } from "../explore/verdict.js";

/** The steps that a process may take on its own before it must have come to its next message. */
const MOST_SILENT_STEPS = 10_000;

/** The run of the main protocol's rejection as steps, or null if there is none or a process will not take it. */
export function replayCounterexample(
  start: Configuration,
  rejection = start.system.program.main.rejection,
): BadRun | null {
  const protocol = start.system.program.main;
  const run = rejection?.run;
  const init = forwardSteps(start, "decoupled").find(({ actor }) => actor.site.protocol === protocol);
  if (!run || !init) return null;
  const steps = [init];
  const loop: Step[] = [];
  const reached = follow(apply(start, init), init, run.acts, steps);
  const end = reached && run.ending === "deadlock" ? settle(reached, steps) : reached;
  if (!end || !follow(end, init, run.loop, loop)) return null;
  const problems = problemsOf(rejection, run, init);
  let configuration = start;
  const messages = [...steps, ...loop].map((step) => {
    configuration = apply(configuration, step);
    return newestMessage(configuration);
  });
  const kind = run.ending === "no-move" ? "violation" : run.ending;
  return { kind, problems, steps, loop, replies: [], messages, end, shortest: run.shortest };
}

function problemsOf(rejection: Rejection | null, { role }: Counterexample, init: Step): BadRun["problems"] {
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
      const own = stepsOf(configuration, ({ root }) => root === site);
      const matching = own
        .map((step) => withValuesOf(act, step))
        .find((step) => performs(configuration, step, act));
      const step = matching ?? own.find(isSilent) ?? stepOfCall(configuration, silent);
      if (!step || silent > MOST_SILENT_STEPS) return null;
      steps.push(step);
      configuration = apply(configuration, step);
      isDone = step === matching;
    }
  }
  return configuration;
}

/** Takes what is left but messages, so that a deadlock is there to be seen. */
function settle(start: Configuration, steps: Step[]): Configuration {
  let configuration = start;
  for (let silent = 0; silent < MOST_SILENT_STEPS; silent++) {
    const step = stepsOf(configuration, () => true).find(isSilent) ?? stepOfCall(configuration, silent);
    if (!step) break;
    steps.push(step);
    configuration = apply(configuration, step);
  }
  return configuration;
}

function stepsOf(configuration: Configuration, isWanted: (site: Site) => boolean): Step[] {
  return configuration.active
    .filter(({ site }) => isWanted(site))
    .flatMap((location) => threadSteps(configuration, threadAt(configuration, location), "decoupled"));
}

function isSilent({ rule }: Step): boolean {
  return rule === "If" || rule === "Beta" || rule === "Spawn" || rule === "Fork" || rule === "Join";
}

/** The run says nothing of the sessions that it calls. Their steps are taken in turn, so that loops are left. */
function stepOfCall(configuration: Configuration, turn: number): Step | undefined {
  if (!hasCalls(configuration.system.program.main)) return undefined;
  const { sites } = configuration.system;
  const steps = forwardSteps(configuration, "decoupled").filter(
    (step) => isSilent(step) || !sites.includes(step.actor.site.root),
  );
  return steps[Math.floor(turn * Math.SQRT2) % steps.length];
}

/** A process keeps its own values. */
function withValuesOf({ op, pair, label, payload, values }: Act, step: Step): Step {
  const { actor, transition } = step;
  const isMeant = op === "send" && transition?.pair === pair && transition.label === label;
  const isFree = actor.site.root.body.origin.kind === "generated" && !payload.some(isHigherOrder);
  return values?.length && isMeant && isFree ? { ...step, values } : step;
}

function performs(
  configuration: Configuration,
  step: Step,
  { op, pair, label, payload, values }: Act,
): boolean {
  if (isSilent(step) || (step.values && unmetPremise(configuration, step))) return false;
  const { last } = threadAt(apply(configuration, step), step.actor);
  const message = last && messageOf(last);
  return (
    message?.transition.pair === pair &&
    message.transition.label === label &&
    (last?.kind === "receipt") === (op === "receive") &&
    (!values || payload.some(isHigherOrder) || sameValues(values, valuesOf(message)))
  );
}
