import { type Step, stepName, unmetPremise } from "../../engine/index.js";
import {
  parseLiterals,
  parseStepName,
  type StepName,
  splitValues,
  stepsNamed,
  whyNotEnabled,
} from "../../history/index.js";
import { printMessageType } from "../../language/index.js";
import { MAX_EXPRESSION_DEPTH, truncate } from "../../support/index.js";
import type { Debugger } from "../debugger.js";
import { backStep, follow, type Journey, seededStep } from "../journey.js";
import type { Stop } from "../results.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { type Command, wholeNumberIn } from "./command.js";

export function stepNameOf(run: Debugger, text: string): StepName {
  if (text === "") throw new CommandError("name a step, such as Init");
  const name = parseStepName(run.system, text);
  if (typeof name === "string") throw new CommandError(name);
  return name;
}

/** The allowed steps that have the name, or why there is none. */
export function stepsOrRefusal(run: Debugger, name: StepName): Step[] | string {
  const { configuration, settings } = run;
  const named = stepsNamed(configuration, settings.mode, name);
  const allowed = named.filter((step) => run.restraintOn(step) === null);
  if (allowed.length > 0) return allowed;
  return (named[0] && run.restraintOn(named[0])) ?? whyNotEnabled(configuration, settings.mode, name);
}

/** The one enabled step that the text names. A generated role's values may follow in brackets. */
export function enabledStep(run: Debugger, text: string): Step {
  const { configuration } = run;
  const [named, typed] = splitValues(text);
  const found = stepsOrRefusal(run, stepNameOf(run, named));
  if (typeof found === "string") throw new CommandError(`${named} is not enabled: ${found}`);
  const [step, ...others] = found as [Step, ...Step[]];
  if (others.length > 0)
    throw new CommandError(
      `"${text}" could be ${[step, ...others.slice(0, 7)].map(stepName).join(", or ")}; say which`,
    );
  if (typed === undefined) return step;
  const values = parseLiterals(typed);
  if (!values)
    throw new CommandError(
      `(${truncate(typed, 60)}) is not a list of values, such as (1, "text", true)${typed.length > MAX_EXPRESSION_DEPTH ? `, with at most ${MAX_EXPRESSION_DEPTH} levels of brackets` : ""}`,
    );
  if (!step.transition) throw new CommandError(`${step.rule} sends nothing, so it takes no values`);
  const unmet = unmetPremise(configuration, { ...step, values });
  if (unmet)
    throw new CommandError(`${text} is not enabled: ${unmet} (${printMessageType(step.transition)})`);
  return { ...step, values };
}

export function enabledNames({ run }: Shell): string[] {
  return run.steps.map(stepName);
}

export function sayBorrowed(shell: Shell, { borrowed }: Pick<Journey, "borrowed">): void {
  if (borrowed > 0) shell.report({ kind: "borrowed", steps: borrowed });
}

function stopOf(run: Debugger, { stop }: Journey, forward: boolean, counted: boolean): Stop {
  if (typeof stop === "object") return { kind: "breakpoint", number: stop.number, text: stop.text };
  if (stop === "problem") return { kind: "violation" };
  if (stop === "limit") return { kind: counted ? "count" : "limit" };
  if (!forward) {
    const reason = backStep(run);
    return typeof reason === "string" ? { kind: "refused", reason } : { kind: "start" };
  }
  return { kind: "end", status: run.outcome.status, marked: run.configuration.marks > 0 };
}

function report(shell: Shell, journey: Journey, forward: boolean, counted: boolean): void {
  sayBorrowed(shell, journey);
  const stop = stopOf(shell.run, journey, forward, counted);
  shell.report({ kind: "moved", way: forward ? "forward" : "back", steps: journey.taken, stop });
}

function allowedBack(run: Debugger): Step | null {
  const step = backStep(run);
  return typeof step === "string" ? null : step;
}

function* stepForward(shell: Shell, text: string): Task {
  const { choose } = shell.reporter;
  let choice: readonly Step[] = [];
  const ask = (run: Debugger): Step | null => {
    choice = run.nextSteps;
    return choice.length === 1 ? (choice[0] as Step) : null;
  };
  const limit = text === "" ? 1 : wholeNumberIn(text, "the number of steps");
  const journey = yield* follow(shell, { next: choose ? ask : seededStep, limit });
  if (choose && choice.length > 1) choose(choice);
  else report(shell, journey, true, true);
}

export const steppingCommands: Command[] = [
  {
    name: "do",
    forms: [
      ["do STEP", "takes that step; trailing words may be left off if one step matches"],
      ["do STEP (VALUES)", "sends these values for a generated role, in place of its samples"],
    ],
    execute: (shell, text) => shell.take(enabledStep(shell.run, text)),
    completions: enabledNames,
  },
  {
    name: "step",
    forms: [
      [
        "step [N]",
        "goes forward in the order of the global type; the screen asks at a choice, elsewhere the seed decides",
      ],
    ],
    execute: stepForward,
  },
  {
    name: "back",
    forms: [["back [N]", "takes the next backward step toward undoing the newest action"]],
    *execute(shell, text) {
      const limit = text === "" ? 1 : wholeNumberIn(text, "the number of steps");
      report(shell, yield* follow(shell, { next: allowedBack, limit }), false, true);
    },
  },
  {
    name: "run",
    forms: [
      [
        "run [N]",
        "steps until a breakpoint, a new problem, the end or the step limit; the seed decides choices",
      ],
    ],
    *execute(shell, text) {
      const limit =
        text === "" ? (shell.options.maxSteps ?? shell.stepLimit) : wholeNumberIn(text, "the step limit");
      const plan = { next: seededStep, limit, stopsAtBreakpoints: true, stopsAtProblems: true };
      report(shell, yield* follow(shell, plan), true, false);
    },
  },
  {
    name: "reverse",
    forms: [["reverse [N]", "goes back until a breakpoint, the start, or a step limit that was set"]],
    *execute(shell, text) {
      const limit =
        text === ""
          ? (shell.options.maxSteps ?? Number.POSITIVE_INFINITY)
          : wholeNumberIn(text, "the step limit");
      report(
        shell,
        yield* follow(shell, { next: allowedBack, limit, stopsAtBreakpoints: true }),
        false,
        false,
      );
    },
  },
];
