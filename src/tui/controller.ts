// Takes keys, runs their commands without blocking the screen, and tells React when there is a new frame.

import {
  COMMANDS,
  type Command,
  CommandError,
  completions,
  execute,
  isCommand,
  type Shell,
  type Task,
} from "../debugger/index.js";
import { formatDiagnostic, grouped, InputError, UsageError } from "../support/index.js";
import { commandFor } from "./bindings.js";
import { chartCommands } from "./commands/chart.js";
import { selectedRow } from "./commands/rows.js";
import { searchingCommands } from "./commands/searching.js";
import { selectionCommands } from "./commands/selection.js";
import { terminalCommands } from "./commands/terminal.js";
import { viewCommands } from "./commands/view.js";
import { Job } from "./job.js";
import { type KeyPress, withoutAlt } from "./keys.js";
import type { Size } from "./layout.js";
import { applyMouse } from "./mouse.js";
import { firstFocus, Page } from "./page.js";
import type { Scene } from "./panes/pane.js";
import { Prompt } from "./prompt.js";
import { sceneOf } from "./scene.js";
import type { Screen } from "./screen.js";
import { ScreenReporter } from "./screen-reporter.js";
import { Store } from "./store.js";
import { Typesetter } from "./text.js";
import { View } from "./view.js";

/** A command holds the thread this long at a time, and its progress is drawn this often. */
const SLICE_MS = 20;
const PROGRESS_MS = 150;

/** Far more than a script's, since here esc can stop a run. */
const STEP_LIMIT = 2_000_000;

const SCREEN_COMMANDS = [selectionCommands, searchingCommands, viewCommands, chartCommands, terminalCommands];

export class Controller extends Store implements Screen {
  readonly view: View;
  readonly prompt = new Prompt((line) => completions(this.shell, line, this.commands));
  readonly commands: readonly Command[];
  readonly typesetter: Typesetter;
  private readonly reporter: ScreenReporter;
  private job: Job | null = null;
  private typedAhead: KeyPress[] = [];
  private cachedScene: { readonly scene: Scene; readonly key: readonly unknown[] } | null = null;

  constructor(
    readonly shell: Shell,
    size: Size,
    ascii = false,
  ) {
    super(size);
    this.view = new View(firstFocus(shell));
    this.typesetter = new Typesetter(ascii);
    this.reporter = new ScreenReporter();
    this.commands = [...COMMANDS, ...SCREEN_COMMANDS.flatMap((commandsOf) => commandsOf(this))];
    shell.reporter = this.reporter;
    shell.stepLimit = STEP_LIMIT;
  }

  get isBusy(): boolean {
    return this.job !== null;
  }

  get scene(): Scene {
    const { run, filter, watches } = this.shell;
    const key = [run, run.moment, run.settings.mode, run.settings.discipline, filter, watches];
    if (!this.cachedScene?.key.every((part, at) => part === key[at]))
      this.cachedScene = { scene: sceneOf(this.shell), key };
    return this.cachedScene.scene;
  }

  get page(): Page {
    return new Page(this.scene, this.view, this.prompt, this.size, this.typesetter);
  }

  quit(): void {
    this.hasQuit = true;
  }

  protected pressOne(key: KeyPress): void {
    const { view, prompt } = this;
    if (this.job) this.pressWhileBusy(key);
    else if (key.at) {
      const command = view.hasMouse && prompt.text === null ? applyMouse(this, key.name, key.at) : undefined;
      if (command) this.start(command);
      else this.noteSelection();
    } else if (prompt.text !== null) {
      const line = prompt.press(key);
      if (line !== null) this.start(line);
    } else if (key.name === "paste") prompt.open(key.text?.trim().replace(/^:/, "") ?? "");
    else if (withoutAlt(key).length > 1) for (const one of withoutAlt(key)) this.pressOne(one);
    else {
      const command = commandFor(key.name);
      if (command === "step" && view.panel?.choices)
        view.message = { text: "choose with a number, or with ↑↓ and enter", tone: "notice" };
      else if (command) this.start(command);
      else view.message = { text: `the key ${key.name} does nothing; ? lists the keys`, tone: "notice" };
    }
  }

  private pressWhileBusy(pressed: KeyPress): void {
    const [key = pressed, ...rest] = withoutAlt(pressed);
    if (key.name === "esc" || key.name === "ctrl-c") {
      this.stop();
      for (const one of rest) this.pressOne(one);
    } else if (key.name === "q" && this.isQuitNext()) {
      this.stop();
      this.quit();
    } else if (!key.at) this.typedAhead.push(key);
  }

  /** The Message pane goes on showing a selected message once the focus has left its row. */
  private noteSelection(): void {
    const { view } = this;
    if (view.selection && view.focus !== "message")
      view.look.message = selectedRow(this)?.message ?? view.look.message;
  }

  /** A q that is typed ahead waits its turn, unless the wait is long and it cannot be a letter of a command. */
  private isQuitNext(): boolean {
    const opensPrompt = ({ name }: KeyPress): boolean =>
      name === "paste" || /^(?:prompt|edit|seek|selected break)/.test(commandFor(name) ?? "");
    return (
      this.typedAhead.length === 0 || (this.view.progress !== null && !this.typedAhead.some(opensPrompt))
    );
  }

  start(line: string): void {
    this.view.message = null;
    this.view.isSearching = false;
    this.job = new Job(this.executeAll(line), line, this.shell.run);
    this.work(this.job);
  }

  /** Pasted text may hold a command a line, as a script does. They end at a failure, or at a choice for the user. */
  private *executeAll(text: string): Task {
    for (const line of text.split("\n").map((one) => one.trim().replace(/^:/, ""))) {
      if (!isCommand(line)) continue;
      this.reporter.clear();
      this.view.noteSearch(line);
      yield* execute(this.shell, line, this.commands);
      if (this.reporter.isAsking) return;
    }
  }

  private work(job: Job): void {
    const deadline = performance.now() + SLICE_MS;
    let next: IteratorResult<unknown>;
    try {
      do next = job.task.next();
      while (!next.done && performance.now() < deadline);
    } catch (failure) {
      this.end(job);
      this.explain(failure);
      return;
    }
    if (next.done) {
      this.end(job);
      return;
    }
    if (performance.now() - job.drawnAt > PROGRESS_MS) {
      const event = `event ${grouped(this.shell.run.timeline.event)}`;
      this.view.progress = `${job.line}: ${typeof next.value === "string" ? next.value : event} … esc stops`;
      this.changed();
      job.drawnAt = performance.now();
    }
    setImmediate(() => this.resume(job));
  }

  private resume(job: Job): void {
    if (this.job !== job) return;
    this.work(job);
    if (!this.job) this.press(this.typedAhead.splice(0));
  }

  private stop(): void {
    const { job } = this;
    if (!job) return;
    job.task.return();
    this.typedAhead = [];
    this.end(job);
    this.view.message = {
      text: `stopped at event ${grouped(this.shell.run.timeline.event)}`,
      tone: "notice",
    };
  }

  private end(job: Job): void {
    const {
      view,
      shell: { run },
    } = this;
    this.job = null;
    view.progress = null;
    const motion = job.motionIn(run);
    view.motion = motion ?? view.motion;
    if (run !== job.run) view.sourceChanged = false;
    // A panel and a selection speak of the state in which they were made.
    const { choices, confirms, outlastsTravel } = view.panel ?? {};
    const hasMoved = motion !== null || job.changedMode(run);
    const isStale = hasMoved
      ? !(outlastsTravel && motion === "travelled")
      : !choices && !confirms && job.changedLog(run);
    if (isStale) view.closePanel();
    if (hasMoved) view.follow();
    else this.noteSelection();
    this.reporter.showIn(view, this.scene.outcome.problems.length > 0);
  }

  private explain(failure: unknown): void {
    const { view } = this;
    if (failure instanceof InputError) {
      const lines = failure.diagnostics.flatMap((diagnostic) => formatDiagnostic(diagnostic).split("\n"));
      view.showPanel({
        title: "Errors",
        isText: true,
        rows: lines.map((line) => ({ line: [line], lines: /^\s/.test(line) ? 1 : 4 })),
      });
      view.message = { text: "the file does not load, so the run is kept as it was", tone: "error" };
      return;
    }
    const isUsers = failure instanceof CommandError || failure instanceof UsageError;
    const text = `${isUsers ? "" : "internal error: "}${failure instanceof Error ? failure.message : String(failure)}`;
    view.message = { text, tone: "error" };
  }
}
