// Commands that turn what is on the screen, such as the selected row, into a command of the debugger.

import {
  actionRanges,
  type Command,
  CommandError,
  changeableMessage,
  execute,
  oneOf,
  rollbackOf,
  type Task,
  targetOf,
  wholeNumberIn,
} from "../../debugger/index.js";
import { actionName, stepName } from "../../engine/index.js";
import { recordingOf, typedValues } from "../../history/index.js";
import { isInFuture } from "../../reversal/index.js";
import { count, escapeControls, stringifyJson } from "../../support/index.js";
import type { AnyMessage } from "../look.js";
import { linksOf } from "../message-links.js";
import { actionRow } from "../panes/pieces.js";
import { sampleValues } from "../scene.js";
import type { Screen } from "../screen.js";
import {
  currentMessage,
  currentRow,
  selectedRow,
  selectedStep,
  selectedTarget,
  targetOfRow,
  travelTo,
  travelToMessage,
} from "./rows.js";

const PREVIEWED_ACTIONS = 200;

function previewRollback(screen: Screen): void {
  const { shell, view } = screen;
  const target = targetOf(shell.run, selectedTarget(screen));
  const { actions: future, firsts: cut } = rollbackOf(shell.run, actionName(target));
  const previewed = future.slice(0, PREVIEWED_ACTIONS);
  const text = `this undoes ${count(future.length, "action")}, marked ↶: ${actionRanges(future)}`;
  view.showPanel({
    title: `Roll back ${actionName(target)}?`,
    rows: previewed.map((action) => actionRow(shell.run, action)),
    confirms: `rollback ${actionName(target)}`,
    message: { text, tone: "notice" },
  });
  const names = new Set(previewed.map(actionName));
  view.highlight = {
    kind: "future",
    marks: ({ action, target: name, event }) =>
      action ? isInFuture(cut, action) : event === undefined && names.has(name ?? ""),
  };
}

function open({ view }: Screen, message: AnyMessage): undefined {
  view.look.message = message;
  view.visit("message");
}

function why(screen: Screen): string {
  const { scene, view } = screen;
  const row = selectedRow(screen);
  const findings = recordingOf(scene.run.system)?.findings ?? [];
  const isUnasked = !row && view.focus !== "message";
  if (row?.command === "why" || (isUnasked && scene.outcome.problems.length + findings.length > 0))
    return "why";
  // A message that is still ahead has causes only once the cursor is there.
  const message = view.focus === "message" ? currentMessage(screen) : row?.message;
  if (message?.kind === "message" && !(row && targetOfRow(row) && view.focus !== "message"))
    return `${travelToMessage(screen, message)}\nwhy last`;
  return `why ${selectedTarget(screen)}`;
}

/** Each gives the commands to run, a line each, or acts by itself. */
const ON_SELECTION: Record<string, (screen: Screen) => string | undefined> = {
  why,
  rollback: (screen) => screen.view.panel?.confirms ?? void previewRollback(screen),
  redo: (screen) => (selectedRow(screen)?.event === undefined ? "redo" : `redo ${selectedTarget(screen)}`),
  inspect: (screen) => `inspect ${stepName(selectedStep(screen))}`,
  open: (screen) => open(screen, currentMessage(screen)),
  goto(screen) {
    const row = currentRow(screen);
    const command = row && travelTo(screen, row);
    if (!command) throw new CommandError("select a message, a variable or an event to travel to");
    return command;
  },
  diff(screen) {
    const event = selectedRow(screen)?.event;
    if (event === undefined && screen.shell.run.timeline.branch.root.played) return "diff";
    if (event === undefined)
      throw new CommandError("select an event in the Log pane to compare with the cursor");
    return `diff ${event}`;
  },
  omit: (screen) => `omit ${recordedPlace(screen)}`,
  break(screen) {
    const wanted = selectedRow(screen)?.breakpoint;
    const set = screen.shell.run.breakpoints.list.find(({ text }) => text === wanted);
    return set ? `delete ${set.number}` : wanted ? `break ${wanted}` : "prompt break";
  },
};

function act(screen: Screen): string | undefined {
  const { view } = screen;
  const row = currentRow(screen);
  const isInPanel = view.focus === "panel";
  if (!view.panel?.confirms && row) {
    if (row.fold) return "fold";
    if (row.isTravel) return travelTo(screen, row);
    if (row.message) return open(screen, row.message);
  }
  const command = view.panel?.confirms ?? row?.command;
  if (isInPanel && (command || view.panel?.isText)) view.closePanel();
  else if (!command)
    throw new CommandError("enter opens a message, takes a step or travels to an event; select one first");
  return command;
}

/** The position of the selected message of a recording. */
function recordedPlace(screen: Screen): string {
  const message = currentMessage(screen);
  if (message.kind === "send") throw new CommandError("only a recording's messages can be left out");
  return travelToMessage(screen, message).replace(/^goto /, "");
}

function editMessage(screen: Screen): void {
  const place = recordedPlace(screen);
  const { payload } = changeableMessage(screen.shell, place);
  screen.prompt.open(`amend ${place} ${escapeControls(stringifyJson(payload))}`);
}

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

function toCounterpart(screen: Screen): string {
  const message = currentMessage(screen);
  const recording = recordingOf(screen.shell.run.system);
  if (message.kind === "send") {
    const { request, reply } = linksOf(screen.shell.run.configuration, message);
    const other = request ?? reply;
    if (other) return travelToMessage(screen, other);
    throw new CommandError("this message answers none, and has no reply at the cursor");
  }
  const other = recording?.requestOf(message) ?? recording?.replyTo(message);
  if (other) return travelToMessage(screen, other);
  throw new CommandError(
    message.part === "notification"
      ? "a notification has no reply"
      : `the recording has no ${message.part === "reply" ? "request for this reply" : "reply to this request"}`,
  );
}

export function selectionCommands(screen: Screen): Command[] {
  const { shell, view } = screen;
  function* run(lines: string | undefined): Task {
    for (const line of lines?.split("\n") ?? []) yield* execute(shell, line, screen.commands);
  }
  return [
    {
      name: "take",
      forms: [["take N", "takes the listed step with that number"]],
      execute(_, text) {
        const steps = view.panel?.choices ?? screen.scene.steps;
        const step = steps[wholeNumberIn(text, "the step's number") - 1];
        if (!step) throw new CommandError(`there is no step ${text}: the list has ${steps.length}`);
        return shell.take(step);
      },
    },
    { name: "act", forms: [["act", "does what the selected row offers"]], execute: () => run(act(screen)) },
    {
      name: "selected",
      forms: [["selected COMMAND", `applies ${Object.keys(ON_SELECTION).join(", ")} to the selected row`]],
      execute: (_, text) =>
        run(ON_SELECTION[oneOf(text, Object.keys(ON_SELECTION), "the command")]?.(screen)),
      completions: () => Object.keys(ON_SELECTION),
    },
    {
      name: "edit",
      forms: [
        ["edit", "opens the selected step or recorded message on the command line, to type its values"],
      ],
      execute: () => (recordingOf(shell.run.system) ? editMessage(screen) : editValues(screen)),
    },
    {
      name: "counterpart",
      forms: [["counterpart", "travels to the selected message's request or reply"]],
      execute: () => run(toCounterpart(screen)),
    },
    {
      name: "toggle",
      forms: [
        ["toggle mode|queues|notation|causes", "switches to the other setting, or the other list of why"],
      ],
      *execute({ run: { settings } }, text) {
        const setting = oneOf(text, ["mode", "queues", "notation", "causes"], "the setting");
        if (setting === "causes") {
          if (!view.panel?.alternative) throw new CommandError("there is no answer of why to widen; w asks");
          yield* run(view.panel.alternative);
        } else if (setting === "notation") {
          view.look.notation = !view.look.notation;
          shell.say(
            view.look.notation ? "the paper's notation comes first; ? explains it" : "plain words come first",
          );
        } else {
          if (setting === "mode") settings.mode = settings.mode === "atomic" ? "decoupled" : "atomic";
          else settings.queues = settings.queues === "single" ? "local" : "single";
          shell.say(`${setting} ${settings[setting]}`);
        }
      },
    },
  ];
}
