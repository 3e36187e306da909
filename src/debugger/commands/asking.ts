// Commands that answer a question and change nothing.

import { type Action, actionName, findThread, type Step } from "../../engine/index.js";
import {
  actionsOnlyIn,
  type Change,
  changesBetween,
  inspect,
  labelAction,
  outcomeOf,
  type Position,
  type Story,
  showOrder,
  sourceLineOf,
  stepLabel,
  stepsNamed,
  whyAction,
  whyNotEnabled,
  whyProblems,
} from "../../history/index.js";
import { count, truncate } from "../../support/index.js";
import type { Debugger } from "../debugger.js";
import type { Shell } from "../shell.js";
import { stateOf } from "../state.js";
import { CommandError } from "../task.js";
import { actionLines, actionRanges, problemLine } from "../wording.js";
import { type Command, noArguments } from "./command.js";
import { enabledNames, enabledStep, stepNameOf } from "./stepping.js";
import { targetNames, targetOf } from "./targets.js";
import { positionNames, positionOf } from "./travel.js";

function tell(shell: Shell, title: string, { past, lasts, chain }: Story, ending: readonly string[]): void {
  const shown = chain.length < past.length ? `; the ${chain.length} nearest follow` : "";
  const summary =
    past.length === 0
      ? "no action came before it"
      : `${count(past.length, "action")} led here: ${actionRanges(past)}${shown}`;
  shell.reporter.highlight?.(lasts);
  shell.reporter.list?.(title, [summary, ...chain.flatMap(actionLines), ...ending]);
}

function why(shell: Shell, text: string): void {
  const { configuration } = shell.run;
  if (text !== "") {
    const action = targetOf(shell.run, text);
    tell(shell, `Why ${actionName(action)}`, whyAction(configuration, action), []);
    return;
  }
  const { status, problems } = outcomeOf(configuration);
  if (problems.length === 0)
    throw new CommandError("there is no problem here; name an action, as in why L#n");
  const ending = problems.flatMap((problem) => {
    const code =
      problem.cause === "unreceived" ? undefined : findThread(configuration, problem.location)?.code;
    const line = code && truncate(sourceLineOf(code), 120);
    return [problemLine(problem), ...(line ? [`    ${line}`] : [])];
  });
  tell(shell, `Why the ${status}`, whyProblems(configuration, problems), ending);
}

function changeLine({ subject, before, after }: Change): string {
  return `  ${subject}: ${before}  ⇒  ${after}`;
}

export function inspectionLines({ moment, settings }: Debugger, step: Step): string[] {
  const { meaning, changes, comparison, stamp, concurrent, conflicting } = inspect(
    moment,
    settings.mode,
    step,
  );
  const steps = (found: readonly Step[]): string =>
    found
      .slice(0, 20)
      .map((other) => stepLabel(other, settings.queues))
      .join(", ") + (found.length > 20 ? ", …" : "") || "none";
  const threads = stamp.threads.map(({ name }) => name).join(", ");
  return [
    meaning,
    `stamp: threads ${threads}; monitors ${stamp.monitors.map(({ role }) => role.name).join(", ")}`,
    `global: ${comparison.order ? `${comparison.global.join(" ")} ${showOrder(comparison)}` : "no transition"}`,
    `concurrent with: ${steps(concurrent)}`,
    `conflicts with: ${steps(conflicting)}`,
    "changes:",
    ...changes.map(changeLine),
  ];
}

function inspectStep({ run, reporter }: Shell, text: string): void {
  const name = stepNameOf(run, text);
  if (stepsNamed(run.configuration, run.settings.mode, name).length === 0)
    reporter.list?.(text, [`not enabled: ${whyNotEnabled(run.configuration, run.settings.mode, name)}`]);
  else {
    const step = enabledStep(run, text);
    reporter.list?.(stepLabel(step, run.settings.queues), inspectionLines(run, step));
  }
}

const LISTED_ACTIONS = 20;

function diff({ run, reporter }: Shell, text: string): void {
  const [first = "", second, ...extra] = text.split(/\s+/);
  if (first === "" || extra.length > 0)
    throw new CommandError("write diff EVENT [EVENT], with marks or numbers");
  const at = ({ branch, event }: Position) => branch.momentAt(event).configuration;
  const from = at(positionOf(run, first));
  const to = second === undefined ? run.configuration : at(positionOf(run, second));
  const listed = (sign: string, actions: readonly Action[]): string[] => [
    ...actions.slice(0, LISTED_ACTIONS).map((action) => `${sign} ${labelAction(action)}`),
    ...(actions.length > LISTED_ACTIONS
      ? [`${sign} … ${count(actions.length, "action")} in all: ${actionRanges(actions)}`]
      : []),
  ];
  const lines = [
    ...listed("-", actionsOnlyIn(from, to)),
    ...listed("+", actionsOnlyIn(to, from)),
    ...changesBetween(from, to).map(changeLine),
  ];
  reporter.list?.(
    `From ${first} to ${second ?? "here"}`,
    lines.length > 0 ? lines : ["the two states are the same"],
  );
}

export const askingCommands: Command[] = [
  {
    name: "why",
    forms: [
      ["why", "gives the chain of actions that led to the present violation or deadlock"],
      ["why L#n", "gives the causes of an action; var L NAME and choice work too"],
    ],
    execute: why,
    completions: ({ run }) => targetNames(run),
  },
  {
    name: "inspect",
    forms: [
      ["inspect STEP", "explains a step: its rule, changes, stamp and conflicts, or the premise that fails"],
    ],
    execute: inspectStep,
    completions: enabledNames,
  },
  {
    name: "diff",
    forms: [["diff EVENT [EVENT]", "shows what differs between two events, or between one and the cursor"]],
    execute: diff,
    completions: positionNames,
  },
  {
    name: "state",
    forms: [["state", "prints the state as one line of JSON"]],
    execute(shell, text) {
      noArguments("state", text);
      shell.reporter.state?.(stateOf(shell.run));
    },
  },
];
