// The words for each result.
import { showOrder } from "../history/index.js";
import { count, grouped, unreachable } from "../support/index.js";
import { showRanges } from "./action-set.js";
import { messageChangeLines, playedLine } from "./play-prose.js";
import type { Reading } from "./readings.js";
import type { ListLine, Reporter } from "./reporter.js";
import type { ActionSample, BranchJson, Recovered, Result, StepInspection } from "./results.js";
import { explanationLines } from "./why/drawing.js";

type Of<Kind extends Result["kind"]> = Result & { readonly kind: Kind };

const LISTED_STEPS = 20;

/** Puts a result into words, for a reporter that wants them. */
export function tell(result: Result, reporter: Reporter): void {
  const say = (text: string | null): void => (text === null ? undefined : reporter.say?.(text));
  const list = (title: string, lines: readonly ListLine[], none = "none"): void =>
    reporter.list?.(title, lines.length > 0 ? lines : [none]);
  switch (result.kind) {
    case "moved":
      say(movedLine(result));
      break;
    case "borrowed":
      (reporter.aside ?? say)(`took ${count(result.steps, "decoupled step")} where atomic mode had none`);
      break;
    case "rolled-back":
      say(`rolled back ${count(result.actions.count, "action")}: ${showRanges(result.actions)}`);
      break;
    case "redone":
      say(`did ${count(result.actions.count, "action")} again: ${showRanges(result.actions)}`);
      break;
    case "recovered":
      list(`Crash of ${result.role}`, recoveryLines(result));
      break;
    case "rejected":
      say(result.reason);
      break;
    case "tidied":
      say(
        `branch ${result.branch} reaches this state in ${count(result.after, "step")}, where the run took ${grouped(result.before)}`,
      );
      break;
    case "discipline":
      say(`discipline ${result.discipline}`);
      break;
    case "transitions":
      reporter.list?.(
        "Global transitions",
        result.names.map((name) => ({ text: name, command: `global ${name}` })),
      );
      break;
    case "transition-taken":
      list(result.rule, transitionLines(result));
      break;
    case "inspection":
      list(result.step, inspectionLines(result));
      break;
    case "why":
      list(`Why ${result.subject}`, explanationLines(result));
      break;
    case "why-all":
      list(
        `All before ${result.subject}`,
        result.actions.flatMap(({ name, rule, summary, at, source }) => [
          { text: `${name} ${rule} ${summary}`, action: name },
          { text: source, at: { place: at, after: "  " }, isDetail: true },
        ]),
      );
      break;
    case "not-enabled":
      list(result.step, [`not enabled: ${result.reason}`]);
      break;
    case "difference":
      list(
        `From ${result.from} to ${result.to ?? "here"}`,
        differenceLines(result),
        "the two states are the same",
      );
      break;
    case "conversations-compared":
      list(`From ${result.from} to ${result.to}`, messageChangeLines(result), "the messages are the same");
      break;
    case "played":
      say(playedLine(result));
      break;
    case "state":
      reporter.state?.(result.state);
      break;
    case "explored": {
      const [headline = "", ...details] = result.report;
      say(
        "steps" in result.verdict
          ? `${headline}: the cursor is at the end of the run that shows it`
          : headline,
      );
      if (details.length > 0) list("Explore", details);
      break;
    }
    case "found":
      say(
        `event ${result.event} holds "${result.text}": match ${grouped(result.match)} of ${grouped(result.matches)}`,
      );
      break;
    case "at-problem":
      say(`problem ${result.problem} of ${result.problems}, at event ${result.event}`);
      break;
    case "filtered":
      say(
        result.filter === null
          ? "the filter is off"
          : `${grouped(result.events)} of ${count(result.of, "event")} pass the filter ${result.filter}`,
      );
      break;
    case "value":
      say(readingLine(result));
      break;
    case "watched":
      (reporter.watched ?? say)(`watch ${readingLine(result)}`);
      break;
    case "watches":
      list(
        "Watches",
        result.watches.map((one) => ({ text: readingLine(one), command: `unwatch ${one.expression}` })),
      );
      break;
    case "marks":
      list(
        "Marks",
        result.marks.map(({ name, event, branch }) => ({
          text: `${name}  event ${event} of branch ${branch}`,
          command: `goto ${name}`,
        })),
      );
      break;
    case "branches":
      list("Branches", result.branches.map(branchLine));
      break;
    case "breakpoints":
      list(
        "Breakpoints",
        result.breakpoints.map(({ number, text }) => ({
          text: `${number}  ${text}`,
          command: `delete ${number}`,
        })),
      );
      break;
    case "breakpoint-set":
      say(`breakpoint ${result.number}: ${result.text}`);
      break;
    case "breakpoint-deleted":
      say(`deleted breakpoint ${result.number}`);
      break;
    case "saved":
      say(savedLine(result));
      break;
    case "reloaded":
      say(reloadedLine(result));
      break;
    case "warning":
      reporter.warn?.(result.message);
      break;
    default:
      unreachable(result);
  }
}

function readingLine({ expression, value, text }: Reading): string {
  return value === undefined ? `${expression}: ${text}` : `${expression} = ${text}`;
}

function movedLine({ way, steps, stop }: Of<"moved">): string | null {
  const stopped = `stopped after ${count(steps, "step")}`;
  const because = (why: string): string => `${steps === 0 ? `no step ${way}` : stopped}: ${why}`;
  switch (stop.kind) {
    case "count":
      return null;
    case "limit":
      return `stopped at the limit of ${count(steps, "step")}`;
    case "breakpoint":
      return `${stopped} at breakpoint ${stop.number}: ${stop.text}`;
    case "violation":
      return `${stopped} at a violation`;
    case "start":
      return because("this is the start");
    case "refused":
      return because(stop.reason);
    case "end":
      if (stop.status === "exhausted")
        return because(
          `the run is exhausted: a choice has no label left; "rollback choice" goes to the one before`,
        );
      if (stop.marked) return because("a rollback is under way (◆), and going back finishes it");
      if (stop.status === "running") return because("the trace has no more records");
      return because(stop.status === "done" ? "the run is done" : `the run is stopped by a ${stop.status}`);
    default:
      return unreachable(stop);
  }
}

function recoveryLines({ role, since, redo, inFlightAgain, restart }: Recovered): string[] {
  const actions = redo.reduce((sum, one) => sum + one.actions.count, 0);
  return [
    `${role} goes back to ${since === null ? "its start" : `just after ${since}, which is marked [undo 0]`}`,
    ...redo.map(
      (one) =>
        `${one.role} must redo ${count(one.actions.count, "action")} (${showRanges(one.actions)}), from ${one.from}`,
    ),
    ...(inFlightAgain > 0 ? [`${count(inFlightAgain, "message is", "messages are")} in flight again`] : []),
    `recovery touches ${redo.length} of ${count(restart.roles, "role")} and undoes ${count(actions, "action")}; restarting everybody would undo ${grouped(restart.actions)}`,
  ];
}

function transitionLines({ rule, exchange, steps }: Of<"transition-taken">): string[] {
  const own = `${rule} ${exchange}`;
  const row = (left: string, right: string): string => `${left.padEnd(own.length)} │ ${right}`;
  return [
    row("global type", "configuration"),
    ...steps.slice(-LISTED_STEPS).map(({ step, visible }) => row(visible ? own : "", step)),
  ];
}

export function inspectionLines(inspection: StepInspection): Exclude<ListLine, string>[] {
  const { meaning, stamp, global, order, concurrent, conflicting, changes } = inspection;
  const steps = (names: readonly string[]): string =>
    names.slice(0, LISTED_STEPS).join(", ") + (names.length > LISTED_STEPS ? ", …" : "") || "none";
  return [
    { text: meaning },
    { label: "stamp", text: `threads ${stamp.threads.join(", ")}; monitors ${stamp.monitors.join(", ")}` },
    { label: "global", text: order ? `${global.join(" ")} ${showOrder(inspection)}` : "no transition" },
    { label: "concurrent with", text: steps(concurrent) },
    { label: "conflicts with", text: steps(conflicting) },
    { label: "changes", text: "" },
    ...changeLines(changes),
  ];
}

function changeLines(changes: StepInspection["changes"]): Exclude<ListLine, string>[] {
  return changes.map(({ subject, before, after }) => ({
    label: `  ${subject}`,
    text: `${before}  ⇒  ${after}`,
  }));
}

function differenceLines({ removed, added, changes }: Of<"difference">): ListLine[] {
  const listed = (sign: string, sample: ActionSample): ListLine[] => [
    ...sample.oldest.map(({ name, rule, summary }) => ({
      text: `${sign} ${name} ${rule} ${summary}`,
      action: name,
    })),
    ...(sample.count > sample.oldest.length
      ? [`${sign} … ${count(sample.count, "action")} in all: ${showRanges(sample)}`]
      : []),
  ];
  return [...listed("-", removed), ...listed("+", added), ...changeLines(changes)];
}

function branchLine({ id, events, isCurrent, fork, played }: BranchJson): ListLine {
  const origin = fork
    ? `leaves branch ${fork.branch} after event ${fork.event}${fork.step === null ? "" : `, with ${fork.step}`}`
    : played
      ? `plays branch ${played.branch} ${played.change}`
      : "the first";
  return {
    text: `${isCurrent ? "*" : " "} ${id}  ${count(events, "event")}; ${origin}`,
    command: `branch ${id}`,
  };
}

function savedLine({ script, log }: Of<"saved">): string {
  if (script === null) return `saved the log to ${log}`;
  return `saved a script to ${script}${log === null ? "" : `, and its program to ${log}`}`;
}

function reloadedLine({ events, divergence, shortened }: Of<"reloaded">): string {
  const outcome = divergence
    ? `reloaded; the run diverges at event ${divergence.event}, ${divergence.step}: ${divergence.reason}`
    : `reloaded, and replayed all ${count(events, "event")}`;
  const others = `; ${count(shortened, "other branch was", "other branches were")} cut short`;
  return outcome + (shortened > 0 ? others : "");
}
