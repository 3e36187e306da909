// Takes keys, runs their commands without blocking the screen, and tells React when there is a new frame.

import {
  COMMANDS,
  type Command,
  CommandError,
  completions,
  execute,
  isCommand,
  revisionOf,
  type Shell,
  type Task,
} from "../debugger/index.js";
import { formatDiagnostic, grouped, InputError, UsageError } from "../support/index.js";
import { commandFor } from "./bindings.js";
import type { KeyPress } from "./keys.js";
import type { Size } from "./layout.js";
import { Page } from "./page.js";
import type { Scene } from "./panes/pane.js";
import { Prompt } from "./prompt.js";
import { sceneOf } from "./scene.js";
import type { Screen } from "./screen.js";
import { ScreenReporter } from "./screen-reporter.js";
import { selectionCommands } from "./selection-commands.js";
import { Store } from "./store.js";
import { Typesetter } from "./text.js";
import { View } from "./view.js";
import { viewCommands } from "./view-commands.js";

/** A command holds the thread this long at a time, and its progress is drawn this often. */
const SLICE_MS = 20;
const PROGRESS_MS = 150;

/** Far more than a script's, since here esc can stop a run. */
const STEP_LIMIT = 2_000_000;

interface Job {
  readonly task: Task;
  readonly line: string;
  /** The state when it began. */
  readonly start: Scene;
  readonly revision: string;
  drawnAt: number;
}

export class Controller extends Store implements Screen {
  readonly view = new View();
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
    this.typesetter = new Typesetter(ascii);
    this.reporter = new ScreenReporter(shell);
    this.commands = [...COMMANDS, ...selectionCommands(this), ...viewCommands(this)];
    shell.reporter = this.reporter;
    shell.stepLimit = STEP_LIMIT;
  }

  get isBusy(): boolean {
    return this.job !== null;
  }

  get scene(): Scene {
    const { run } = this.shell;
    const key = [run, run.moment, run.settings.mode];
    if (!this.cachedScene?.key.every((part, at) => part === key[at]))
      this.cachedScene = { scene: sceneOf(run), key };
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
    if (key.name === "ctrl-c" || (key.name === "q" && this.job && this.isQuitNext())) {
      this.stop();
      this.quit();
    } else if (this.job) {
      if (key.name === "esc") this.stop();
      else this.typedAhead.push(key);
    } else if (prompt.text !== null) {
      const line = prompt.press(key);
      if (line !== null) this.start(line);
    } else if (key.name === "paste") prompt.open(key.text?.trim().replace(/^:/, "") ?? "");
    else {
      const command = commandFor(key.name);
      if (command === "step" && view.panel?.choices)
        view.message = { text: "choose with a number, or with ↑↓ and enter", tone: "notice" };
      else if (command) this.start(command);
      else
        view.message = {
          text: `the key ${key.name === " " ? "space" : key.name} does nothing; ? lists the keys`,
          tone: "notice",
        };
    }
  }

  /** A q that is typed ahead waits its turn, unless the wait is long and it cannot be a letter of a command. */
  private isQuitNext(): boolean {
    const opensPrompt = ({ name }: KeyPress): boolean =>
      name === "paste" || /^(?:prompt|edit|selected break)/.test(commandFor(name) ?? "");
    return (
      this.typedAhead.length === 0 || (this.view.progress !== null && !this.typedAhead.some(opensPrompt))
    );
  }

  private start(line: string): void {
    this.view.message = null;
    const revision = revisionOf(this.shell.run);
    this.job = { task: this.executeAll(line), line, start: this.scene, revision, drawnAt: performance.now() };
    this.work(this.job);
  }

  /** Pasted text may hold a command a line, as a script does. They end at a failure, or at a choice for the user. */
  private *executeAll(text: string): Task {
    for (const line of text.split("\n").map((one) => one.trim().replace(/^:/, ""))) {
      if (!isCommand(line)) continue;
      this.reporter.clear();
      if (/^search\s/i.test(line)) this.view.lastSearch = line;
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

  private end({ start, revision }: Job): void {
    const { view, shell } = this;
    this.job = null;
    view.progress = null;
    if (shell.run !== start.run) view.sourceChanged = false;
    // A panel and a selection speak of the state in which they were made.
    if (this.scene !== start) {
      view.closePanel();
      view.follow();
    } else if (!view.panel?.choices && !view.panel?.confirms && revisionOf(shell.run) !== revision)
      view.closePanel();
    this.reporter.showIn(view);
  }

  private explain(failure: unknown): void {
    const { view } = this;
    if (failure instanceof InputError) {
      const lines = failure.diagnostics.flatMap((diagnostic) => formatDiagnostic(diagnostic).split("\n"));
      view.showPanel({
        title: "Errors",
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
