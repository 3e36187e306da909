// Commands that turn what is on the screen, such as the selected row, into a command of the debugger.

import {
  actionRanges,
  type Command,
  CommandError,
  execute,
  oneOf,
  type Task,
  targetOf,
  wholeNumber,
} from "../debugger/index.js";
import { actionName, type Step, stepName } from "../engine/index.js";
import { labelAction, typedValues } from "../history/index.js";
import { causalFuture, futureCut } from "../reversal/index.js";
import { count } from "../support/index.js";
import { selectedIn } from "./pane-view.js";
import type { Row } from "./panes/pane.js";
import { sampleValues } from "./scene.js";
import type { Screen } from "./screen.js";

const PREVIEWED_ACTIONS = 200;

function selectedRow({ page }: Screen): Row | undefined {
  return selectedIn(page.focused);
}

function selectedStep(screen: Screen): Step {
  const step = selectedRow(screen)?.step ?? screen.scene.steps[0];
  if (!step) throw new CommandError("no step is enabled");
  return step;
}

/** The selected row's action, or with nothing selected the newest. */
function selectedAction(screen: Screen): string {
  const row = selectedRow(screen);
  const { newest } = screen.shell.run.configuration;
  const action = row ? row.action : newest?.kind === "Init" ? null : newest;
  const name = action ? actionName(action) : row?.actionName;
  if (name) return name;
  throw new CommandError(
    row
      ? "this row holds no action; select a message, a variable, an exchange or an event"
      : "no action has been taken yet",
  );
}

function previewRollback(screen: Screen): void {
  const { shell, view } = screen;
  const name = selectedAction(screen);
  const future = causalFuture(shell.run.configuration, targetOf(shell.run, name));
  const rows = future.slice(0, PREVIEWED_ACTIONS).map((action) => ({ line: [labelAction(action)], action }));
  const text = `this undoes ${count(future.length, "action")}, marked ↶: ${actionRanges(future)}`;
  view.showPanel({
    title: `Roll back ${name}?`,
    rows,
    confirms: `rollback ${name}`,
    message: { text, tone: "notice" },
  });
  view.highlight = { kind: "future", cut: futureCut(future) };
}

/** Each gives the command to run, or acts by itself. */
const ON_SELECTION: Record<string, (screen: Screen) => string | undefined> = {
  why: (screen) =>
    !selectedRow(screen) && screen.scene.outcome.problems.length > 0
      ? "why"
      : `why ${selectedAction(screen)}`,
  rollback: (screen) => screen.view.panel?.confirms ?? void previewRollback(screen),
  redo: (screen) => (selectedRow(screen)?.event === undefined ? "redo" : `redo ${selectedAction(screen)}`),
  inspect: (screen) => `inspect ${stepName(selectedStep(screen))}`,
  diff(screen) {
    const event = selectedRow(screen)?.event;
    if (event === undefined)
      throw new CommandError("select an event in the Log pane to compare with the cursor");
    return `diff ${event}`;
  },
  break(screen) {
    const wanted = selectedRow(screen)?.breakpoint;
    const set = screen.shell.run.breakpoints.list.find(({ text }) => text === wanted);
    return set ? `delete ${set.number}` : wanted ? `break ${wanted}` : "prompt break";
  },
};

function editValues(screen: Screen): void {
  const step = selectedStep(screen);
  const values = sampleValues(screen.shell.run, step);
  if (!values)
    throw new CommandError(
      `${stepName(step)} is not a generated role sending values; select such a step first`,
    );
  screen.prompt.open(`do ${stepName(step)} (${typedValues({ ...step, values })})`);
  screen.prompt.caret--;
}

export function selectionCommands(screen: Screen): Command[] {
  const { shell, view } = screen;
  function* run(line: string | undefined): Task {
    if (line !== undefined) yield* execute(shell, line, screen.commands);
  }
  return [
    {
      name: "take",
      forms: [["take N", "takes the listed step with that number"]],
      execute(_, text) {
        const steps = view.panel?.choices ?? screen.scene.steps;
        const step = steps[wholeNumber(text, "the step's number") - 1];
        if (!step) throw new CommandError(`there is no step ${text}: the list has ${steps.length}`);
        return shell.take(step);
      },
    },
    {
      name: "act",
      forms: [["act", "does what the selected row offers"]],
      execute() {
        const pane = screen.page.focused;
        const command =
          view.panel?.confirms ??
          (selectedRow(screen) ?? pane?.content.rows.at(pane.content.follow))?.command;
        if (!command && view.focus === "panel" && !view.panel?.rows.some((row) => row.command))
          return view.closePanel();
        if (!command)
          throw new CommandError(
            "enter takes a step or a transition, or travels to an event; select one first",
          );
        if (view.focus === "panel") view.closePanel();
        return run(command);
      },
    },
    {
      name: "selected",
      forms: [["selected COMMAND", `applies ${Object.keys(ON_SELECTION).join(", ")} to the selected row`]],
      execute: (_, text) =>
        run(ON_SELECTION[oneOf(text, Object.keys(ON_SELECTION), "the command")]?.(screen)),
      completions: () => Object.keys(ON_SELECTION),
    },
    {
      name: "edit",
      forms: [["edit", "opens the selected step on the command line, to type its values"]],
      execute: () => editValues(screen),
    },
    {
      name: "toggle",
      forms: [["toggle mode|queues", "switches to the other setting"]],
      execute({ run: { settings } }, text) {
        const setting = oneOf(text, ["mode", "queues"], "the setting");
        if (setting === "mode") settings.mode = settings.mode === "atomic" ? "decoupled" : "atomic";
        else settings.queues = settings.queues === "single" ? "local" : "single";
        shell.say(`${setting} ${settings[setting]}`);
      },
    },
    {
      name: "again",
      forms: [["again", "repeats the last search"]],
      execute() {
        if (view.lastSearch === null) throw new CommandError("there is no search to repeat; / starts one");
        return run(view.lastSearch);
      },
    },
  ];
}
