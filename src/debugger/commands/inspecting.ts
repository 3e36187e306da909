// Commands that describe a step or a state, and change nothing.

import { type Action, actionName, ruleOf, type Step } from "../../engine/index.js";
import {
  actionsOnlyIn,
  changesBetween,
  describeAction,
  inspect,
  type Position,
  stepLabel,
} from "../../history/index.js";
import { showExchange } from "../../protocol/index.js";
import { actionSet } from "../action-set.js";
import { comparedUpTo, comparedWholes } from "../conversations.js";
import type { Debugger } from "../debugger.js";
import type { ActionSample, StepInspection } from "../results.js";
import type { Shell } from "../shell.js";
import { stateOf } from "../state.js";
import { CommandError } from "../task.js";
import { type Command, noArguments } from "./command.js";
import { enabledNames, enabledStep, stepNameOf, stepsOrRefusal } from "./stepping.js";
import { positionNames, positionOf } from "./travel.js";

const LISTED_ACTIONS = 20;

export function inspectionOf({ moment, settings }: Debugger, step: Step): StepInspection {
  const { meaning, changes, comparison, stamp, concurrent, conflicting } = inspect(
    moment,
    settings.mode,
    step,
  );
  const { global, order, swaps, inTheWay } = comparison;
  const label = (one: Step): string => stepLabel(one, settings.queues);
  return {
    kind: "inspection",
    step: label(step),
    meaning,
    stamp: {
      threads: stamp.threads.map(({ name }) => name),
      monitors: stamp.monitors.map(({ role }) => role.name),
    },
    global,
    order,
    swaps,
    inTheWay: inTheWay ? showExchange(inTheWay) : null,
    concurrent: concurrent.map(label),
    conflicting: conflicting.map(label),
    changes,
  };
}

function inspectStep(shell: Shell, text: string): void {
  const { run } = shell;
  const reason = stepsOrRefusal(run, stepNameOf(run, text));
  shell.report(
    typeof reason === "string"
      ? { kind: "not-enabled", step: text, reason }
      : inspectionOf(run, enabledStep(run, text)),
  );
}

function sampleOf(actions: readonly Action[]): ActionSample {
  const oldest = actions
    .slice(0, LISTED_ACTIONS)
    .map((action) => ({ name: actionName(action), rule: ruleOf(action), summary: describeAction(action) }));
  return { ...actionSet(actions), oldest };
}

function diff(shell: Shell, text: string): void {
  const { run } = shell;
  const [first = "", second, ...extra] = text.split(/\s+/);
  const { played } = run.timeline.branch.root;
  if (first === "" && played) {
    shell.report(comparedWholes(shell, played.branch.root, run.timeline.branch.root));
    return;
  }
  if (first === "" || extra.length > 0)
    throw new CommandError("write diff EVENT [EVENT], with marks or numbers");
  const [one, other] = [
    positionOf(run, first),
    second === undefined ? run.timeline.position : positionOf(run, second),
  ];
  if (one.branch.root !== other.branch.root) {
    shell.report(comparedUpTo(shell, one, other));
    return;
  }
  const at = ({ branch, event }: Position) => branch.momentAt(event).configuration;
  const from = at(one);
  const to = second === undefined ? run.configuration : at(other);
  shell.report({
    kind: "difference",
    from: first,
    to: second ?? null,
    removed: sampleOf(actionsOnlyIn(from, to)),
    added: sampleOf(actionsOnlyIn(to, from)),
    changes: changesBetween(from, to),
  });
}

export const inspectingCommands: Command[] = [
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
    forms: [
      ["diff EVENT [EVENT]", "shows what differs between two events, or between one and the cursor"],
      ["diff", "on a played branch, compares its messages with those that it was played from"],
    ],
    execute: diff,
    completions: positionNames,
  },
  {
    name: "state",
    forms: [["state", "prints the state as one line of JSON"]],
    execute(shell, text) {
      noArguments("state", text);
      shell.report({ kind: "state", state: stateOf(shell.run) });
    },
  },
];
