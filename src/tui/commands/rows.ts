// What the selected row means to a command.
import { CommandError } from "../../debugger/index.js";
import { actionName, type Step } from "../../engine/index.js";
import { eventOfRecorded } from "../../history/index.js";
import type { AnyMessage } from "../look.js";
import { selectedIn } from "../pane-view.js";
import { type Row, type Rows, shownMessage } from "../panes/pane.js";
import type { Screen } from "../screen.js";

export function selectedRow({ page }: Screen): Row | undefined {
  return selectedIn(page.focused);
}

/** The selected row, or else the one that the focused pane keeps in view. */
export function currentRow({ page: { focused } }: Screen): Row | undefined {
  return focused?.content.rows.at(focused.selection?.row ?? focused.content.follow);
}

export function selectedStep(screen: Screen): Step {
  const step = selectedRow(screen)?.step ?? screen.view.panel?.choices?.[0] ?? screen.scene.steps[0];
  if (!step) throw new CommandError("no step is enabled");
  return step;
}

export function currentMessage(screen: Screen): AnyMessage {
  const message = selectedRow(screen)?.message ?? shownMessage(screen.scene, screen.view);
  if (!message) throw new CommandError("select a message first, in the chart, the queue or the log");
  return message;
}

export function targetOfRow({ action, target }: Row): string | undefined {
  return action ? actionName(action) : target;
}

/** A message's own row is at its top, or just under a fault that followed it. */
function firstWithTarget(rows: Rows): Row | undefined {
  for (let index = 0; index < rows.length; index++) if (rows.at(index)?.isTravel) return rows.at(index);
  return rows.at(0);
}

/** The selected row's action, or with nothing selected the open message's or the newest. */
export function selectedTarget(screen: Screen): string {
  const { view, page, shell } = screen;
  const row =
    view.focus === "message" ? firstWithTarget(page.focused?.content.rows ?? []) : selectedRow(screen);
  const { newest } = shell.run.configuration;
  const name = row ? targetOfRow(row) : newest && newest.kind !== "Init" && actionName(newest);
  if (name) return name;
  if (!row) throw new CommandError("no action has been taken yet");
  throw new CommandError(
    row.message
      ? "this message has not been sent at the cursor; t travels to it"
      : "this row holds no action; select a message, a variable, an exchange or an event",
  );
}

export function travelToMessage({ shell }: Screen, message: AnyMessage): string {
  if (message.kind === "send") return `goto ${actionName(message)}`;
  return `goto ${shell.run.timeline.branch.root.id}:${eventOfRecorded(shell.run.timeline, message)}`;
}

/** The command that takes the cursor to what the row shows. */
export function travelTo(screen: Screen, row: Row): string | undefined {
  if (row.event !== undefined) return `goto ${row.event}`;
  if (row.isTravel && row.command) return row.command;
  if (row.message?.kind === "message") return travelToMessage(screen, row.message);
  const target = targetOfRow(row);
  return target && `goto ${target}`;
}
