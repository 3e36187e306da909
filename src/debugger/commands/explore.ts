import type { Oracle } from "../../engine/index.js";
import { count } from "../../support/index.js";
import {
  type BadRun,
  type ExploreOptions,
  explore,
  formatVerdict,
  type Verdict,
  verdictJson,
} from "../../verify/index.js";
import type { Debugger } from "../debugger.js";
import type { Shell } from "../shell.js";
import type { Task } from "../task.js";
import { type Command, wholeNumber } from "./command.js";

/** Searches all runs from the start. It yields a line on its progress. */
export function* exploreRun(run: Debugger, options: ExploreOptions): Generator<string, Verdict> {
  const start = run.timeline.branch.momentAt(0).configuration;
  const search = explore(start, { ...options, oracle: run.hasLiveRoles ? run.liveOracle : undefined });
  for (let next = search.next(); ; next = search.next()) {
    if (next.done) return next.value;
    yield `${next.value.phase}: ${count(next.value.states, "state")}, depth ${next.value.depth}`;
  }
}

/** Takes a bad run from the start of the log, and an endless one once round its loop. */
export function* takeBadRun(run: Debugger, { steps, loop, replies }: BadRun): Task {
  run.timeline.travel({ branch: run.timeline.branch, event: 0 });
  for (const [index, step] of [...steps, ...loop].entries()) {
    const given = replies[index + 1] ?? [];
    const oracle: Oracle = {
      ask: (question) =>
        given.find(({ location }) => location.name === question.location)?.answer ??
        run.liveOracle.ask(question),
      close() {},
    };
    yield* run.take(step, oracle);
  }
}

function* exploreAndJump(shell: Shell, text: string): Task {
  const bound = text === "" ? shell.options.bound : Math.max(1, wholeNumber(text, "the queue bound"));
  const verdict = yield* exploreRun(shell.run, { bound, maxStates: shell.options.maxStates });
  if (verdict.kind === "bad") yield* takeBadRun(shell.run, verdict.run);
  shell.report({ kind: "explored", verdict: verdictJson(verdict), report: formatVerdict(verdict) });
}

export const exploreCommand: Command = {
  name: "explore",
  forms: [
    ["explore [BOUND]", "searches all runs, and goes to the end of a shortest bad one on a new branch"],
  ],
  execute: exploreAndJump,
};
