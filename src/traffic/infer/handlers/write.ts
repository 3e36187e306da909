// A handler's steps as the text of a slice.
import { count, grouped, quote, unreachable } from "../../../support/index.js";
import { braced, branch, indented, joined, type Line, type Lines, writtenLabel } from "../lines.js";
import type { Tally } from "../tally.js";
import type { Target } from "./sample.js";
import { type DraftBranch, type DraftStep, type Outcome, type Steps, stops, sumOf } from "./steps.js";

export interface Heading {
  readonly name: string;
  readonly caller: string;
  /** Whether `caller` stands for any role. */
  readonly isAnyCaller: boolean;
  readonly target: Target;
  readonly comment: string;
}

export function sliceLines(heading: Heading, steps: Steps): Lines {
  const { name, caller, isAnyCaller, target, comment } = heading;
  const request: Line = { text: requestOf(caller, target) };
  const body = new Writer(heading).parts(tidied(steps), true);
  return [
    { text: `slice ${name} per handler lenient${isAnyCaller ? ` for any ${caller}` : ""} =`, comment },
    ...indented(joined([[request], ...body], ".")),
  ];
}

/** The last reply joins the exit before it, or else the one branch that leads to it. */
function tidied(steps: Steps): Steps {
  const [before, last] = steps.slice(-2);
  if (last?.kind !== "reply") return steps;
  const [exit, other] = before?.kind === "choice" ? before.branches : [];
  const [reply, stop] = exit?.steps ?? [];
  if (reply?.kind === "reply" && stop?.kind === "stop" && other?.steps.length === 0)
    return tidied([...steps.slice(0, -2), { kind: "reply", statuses: sumOf(last.statuses, reply.statuses) }]);
  if (before?.kind !== "call" || before.outcomes.length < 2) return steps;
  const [main, second] = before.outcomes.filter(({ retry, steps }) => retry !== "always" && !stops(steps));
  if (!main || second) return steps;
  const outcomes = before.outcomes.map((each) =>
    each === main ? { ...main, steps: [...main.steps, last] } : each,
  );
  return [...steps.slice(0, -2), { ...before, outcomes }];
}

class Writer {
  constructor(private readonly heading: Heading) {}

  /** `isLast`: nothing follows them, so they need no `stop`. */
  parts(steps: Steps, isLast: boolean): Lines[] {
    const shown = isLast && steps.at(-1)?.kind === "stop" ? steps.slice(0, -1) : steps;
    const parts = shown.map((step, at) => this.step(step, isLast && at === shown.length - 1));
    const [before, stop] = parts.slice(-2);
    const [line] = before ?? [];
    if (shown.at(-1)?.kind !== "stop" || !stop || !line || before?.length !== 1) return parts;
    return [...parts.slice(0, -2), [{ ...line, text: `${line.text}. stop` }]];
  }

  private block(steps: Steps, isLast = false): Lines {
    return joined(this.parts(steps, isLast), ".");
  }

  private step(step: DraftStep, isLast: boolean): Lines {
    const {
      target: { to: service },
      caller,
    } = this.heading;
    switch (step.kind) {
      case "stop":
        return [{ text: "stop" }];
      case "reply":
        return [
          {
            text: `${service} -> ${caller} : ${statusesOf(step.statuses)}`,
            comment: breakdownOf(step.statuses),
          },
        ];
      case "call":
        return this.call(step, isLast);
      case "par":
        return braced(
          "par",
          step.arms.map((arm) => this.block(arm)),
        );
      case "choice":
        return this.choice(step.branches, isLast);
      case "repeat": {
        const { bodies, fewest, most } = step;
        const times =
          most === 0
            ? undefined
            : fewest === most
              ? count(most, "time")
              : `${fewest} to ${count(most, "time")}`;
        return braced(
          fewest > 0 ? "repeat at least once" : "repeat",
          bodies.map((body) => this.block(body)),
          times,
        );
      }
      default:
        return unreachable(step);
    }
  }

  private call({ target, outcomes, attempts }: DraftStep & { kind: "call" }, isLast: boolean): Lines {
    const service = this.heading.target.to;
    const request = requestOf(service, target);
    const [first] = outcomes;
    if (!first) return [{ text: request }];
    const head = `${request}. ${target.to} -> ${service} :`;
    if (outcomes.length === 1 && first.retry === "never" && first.steps.length === 0)
      return [{ text: `${head} ${statusesOf(first.statuses)}`, comment: breakdownOf(first.statuses) }];
    const total = outcomes.reduce((sum, { statuses }) => sum + statuses.total, 0);
    const branches = outcomes.map((outcome) =>
      branch(
        statusesOf(outcome.statuses),
        this.outcome(outcome, isLast),
        shareOf(outcome.statuses.total, total),
      ),
    );
    const loop =
      attempts > 1 ? [{ text: "rec Retry.", comment: `up to ${count(attempts, "attempt")} seen` }] : [];
    return [...loop, ...braced(head, branches)];
  }

  private outcome({ retry, steps }: Outcome, isLast: boolean): Lines {
    if (retry === "always") return [{ text: "Retry" }];
    const rest = this.parts(steps, isLast);
    return joined(retry === "maybe" ? [[{ text: "optional { Retry }" }], ...rest] : rest, ".");
  }

  private choice(branches: readonly DraftBranch[], isLast: boolean): Lines {
    const total = branches.reduce((sum, { runs }) => sum + runs, 0);
    const busy = branches.filter(({ steps }) => steps.length > 0);
    const word = busy.length < branches.length ? "optional" : "choice";
    const [only] = busy;
    if (only && busy.length === 1) return braced(word, [this.block(only.steps)], shareOf(only.runs, total));
    const counted = ({ steps, runs }: DraftBranch): Lines => {
      const lines = this.block(steps, isLast && word === "choice");
      const first = lines[0] as Line;
      return lines.with(0, {
        ...first,
        comment: [shareOf(runs, total), first.comment].filter(Boolean).join("; "),
      });
    };
    return braced(word, busy.map(counted));
  }
}

function requestOf(from: string, { to, label, isPattern }: Target): string {
  return `${from} -> ${to} : ${isPattern ? `any ${quote(label)}` : writtenLabel(label)}`;
}

function statusesOf(statuses: Tally<string>): string {
  return statuses.size === 0 ? "any" : statuses.ranked.map(writtenLabel).join(" | ");
}

function shareOf(some: number, all: number): string {
  return `${grouped(some)} of ${grouped(all)}`;
}

/** `200 in 62, 503 in 4` */
function breakdownOf(statuses: Tally<string>): string | undefined {
  if (statuses.size < 2 || statuses.total === 0) return undefined;
  return statuses.ranked.map((status) => `${status} in ${grouped(statuses.of(status))}`).join(", ");
}
