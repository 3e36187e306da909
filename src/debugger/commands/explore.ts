import type { Oracle } from "../../engine/index.js";
import { count } from "../../support/index.js";
import {
  type BadRun,
  type CrashOptions,
  exploreWithMarks,
  formatVerdict,
  type Verdict,
  verdictJson,
} from "../../verify/index.js";
import type { Debugger } from "../debugger.js";
import type { Shell } from "../shell.js";
import type { Task } from "../task.js";
import { type Command, wholeNumberIn } from "./command.js";

/** Searches all runs from the start. It yields a line on its progress. */
export function* exploreRun(run: Debugger, options: CrashOptions): Generator<string, Verdict> {
  const start = run.timeline.branch.momentAt(0).configuration;
  const search = exploreWithMarks(start, { ...options, ...run.liveCode });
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
  const [, before = text, typed] = /^(.*?)\s*--crashes[\s=]*(.*)$/s.exec(text) ?? [];
  const bound = before === "" ? shell.options.bound : Math.max(1, wholeNumberIn(before, "the queue bound"));
  const crashes = typed === undefined ? 0 : wholeNumberIn(typed, "the number of crashes");
  const verdict = yield* exploreRun(shell.run, { bound, crashes, maxStates: shell.options.maxStates });
  if (verdict.kind === "bad") yield* takeBadRun(shell.run, verdict.run);
  shell.report({ kind: "explored", verdict: verdictJson(verdict), report: formatVerdict(verdict) });
}

export const exploreCommand: Command = {
  name: "explore",
  forms: [
    ["explore [BOUND]", "searches all runs, and goes to the end of a shortest bad one on a new branch"],
    [
      "explore [BOUND] --crashes N",
      "lets roles crash up to N times, and also looks for a recovery that is blocked",
    ],
  ],
  execute: exploreAndJump,
};
