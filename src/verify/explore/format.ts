import { showSent, stepName } from "../../engine/index.js";
import { type MessageJson, messageJson } from "../../history/index.js";
import { count, escapeControls } from "../../support/index.js";
import type { BadRun, Limit, Verdict } from "./verdict.js";

/** A longer run is shown by its first and last steps. */
const MOST_STEPS_SHOWN = 60;

const LONGEST_MESSAGE = 100;

const HEADLINES: Record<BadRun["kind"], string> = {
  violation: "violation",
  assert: "failed assert",
  deadlock: "deadlock",
  unreceived: "message never received",
  starvation: "starvation",
  "blocked-recovery": "blocked recovery",
  departure: "a step leaves the global type",
};

const LIMITS: Record<Limit, string> = {
  states: "the search reached its limit of states; raise it with --max-states",
  memory: "the search ran out of memory",
  sessions: "the processes can form sessions in too many ways to try them all",
  threads: "the processes spawn more threads, or nest more calls, than the search can follow",
  restarts: "programs were started again too often; give --max-states to search further",
};

export function formatVerdict(verdict: Verdict): string[] {
  const crashes = verdict.maxCrashes ? `up to ${count(verdict.maxCrashes, "crash", "crashes")}, ` : "";
  const scope = `${crashes}queue bound ${verdict.bound}, ${count(verdict.states, "state")}`;
  switch (verdict.kind) {
    case "ok": {
      const reach = verdict.allQueueSizes ? "for all queue sizes" : `up to bound ${verdict.bound}`;
      return [
        `ok: no ${crashes && "blocked recovery, "}violation, deadlock, unreceived message or starved role, ${reach} (${scope})`,
        ...verdict.notCovered.map((gap) => escapeControls(`  not covered: ${gap}`)),
      ];
    }
    case "limit":
      return [`no verdict (${scope}): ${LIMITS[verdict.limit]}`];
    case "blocked":
      return [`no verdict (${scope}): a role can only go on with longer queues; raise --bound`];
    case "bad":
      return [`${HEADLINES[verdict.run.kind]} (${scope})`, ...formatRun(verdict.run)].map(escapeControls);
  }
}

function formatRun({ problems, steps, loop, messages, shortest, crashes = [] }: BadRun): string[] {
  const names = [...steps, ...loop].map(stepName);
  const width = names.reduce((most, name, at) => (messages[at] ? Math.max(most, name.length) : most), 0);
  const lines = names.map((name, at) => {
    const message = messages[at];
    if (!message) return name;
    const { from, to } = message.transition.pair;
    return `${name.padEnd(width)}  ${from.name} -> ${to.name} : ${showSent(message, LONGEST_MESSAGE)}`;
  });
  const heading = `${shortest ? "a shortest run" : "a run"} to it, in ${count(steps.length, "step")}:`;
  return [
    ...problems.map(({ at, message }) => `  ${at}: ${message}`),
    steps.length === 0 ? "this is so from the start" : heading,
    ...numberedRun(lines.slice(0, steps.length), lines.slice(steps.length)),
    ...crashes.map(({ role, after }) => `${role} crashes after step ${after}`),
  ];
}

/** A line for each step, and then for each step of the loop that can follow. */
export function numberedRun(steps: readonly string[], loop: readonly string[]): string[] {
  const width = String(steps.length + loop.length).length;
  const numbered = [...steps, ...loop].map((step, at) => `  ${String(at + 1).padStart(width)} ${step}`);
  const repeated = loop.length > 0 ? ["then, for ever:", ...abridged(numbered.slice(steps.length))] : [];
  return [...abridged(numbered.slice(0, steps.length)), ...repeated];
}

function abridged(lines: readonly string[]): readonly string[] {
  if (lines.length <= MOST_STEPS_SHOWN) return lines;
  const half = MOST_STEPS_SHOWN / 2;
  return [
    ...lines.slice(0, half),
    `  … ${count(lines.length - 2 * half, "more step")}`,
    ...lines.slice(-half),
  ];
}

export type VerdictJson = {
  readonly bound: number;
  readonly states: number;
  readonly allQueueSizes: boolean;
} & (
  | {
      readonly verdict: Exclude<Verdict["kind"], "bad">;
      readonly limit?: Limit;
      readonly notCovered?: readonly string[];
    }
  | {
      readonly verdict: BadRun["kind"];
      readonly problems: readonly Record<"kind" | "location" | "message" | "at", string>[];
      readonly steps: readonly string[];
      readonly loop: readonly string[];
      readonly messages: readonly (MessageJson | null)[];
      readonly shortest: boolean;
      readonly crashes?: BadRun["crashes"];
    }
);

/** The verdict for `--json`. */
export function verdictJson(verdict: Verdict): VerdictJson {
  if (verdict.kind !== "bad") {
    const { kind, ...rest } = verdict;
    return { verdict: kind, allQueueSizes: false, ...rest };
  }
  const { bound, states, run } = verdict;
  return {
    verdict: run.kind,
    allQueueSizes: false,
    bound,
    states,
    problems: run.problems.map(({ location, message, at }) => ({
      kind: run.kind,
      location: location.name,
      message,
      at,
    })),
    steps: run.steps.map(stepName),
    loop: run.loop.map(stepName),
    messages: run.messages.map((message) => message && messageJson(message)),
    shortest: run.shortest,
    ...(run.crashes?.length && { crashes: run.crashes }),
  };
}
