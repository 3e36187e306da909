import {
  type Action,
  type Answer,
  askingThreads,
  type Configuration,
  initial,
  type Location,
  type Oracle,
  questionFor,
  type Recordings,
  type Step,
  type System,
  type Thread,
  undecidedThreads,
} from "../engine/index.js";
import {
  advance,
  DEFAULT_SETTINGS,
  firstMoment,
  type Moment,
  movesAlong,
  nextStepsUnder,
  type Outcome,
  outcomeUnder,
  type Recording,
  recordedStart,
  type SavedRun,
  type Settings,
  situationOf,
  Timeline,
  withAnswers,
} from "../history/index.js";
import type { Program } from "../protocol/index.js";
import { IrrevocableEffects, permittedSteps, restraintOn, type Situation } from "../reversal/index.js";
import { createLiveOracle } from "../roles/index.js";
import type { LiveCode } from "../verify/index.js";
import { Breakpoints } from "./breakpoints.js";
import { rememberedAnswers } from "./remembered.js";
import { CommandError, type Task } from "./task.js";

/** One run of one program: its log, its settings and its breakpoints. */
export class Debugger {
  readonly breakpoints: Breakpoints;
  /** Whether any role is live code, whose next action has to be asked for. */
  readonly hasLiveRoles: boolean;
  /** What the last rollback undid, for a bare `redo`: the state before it, and the actions. */
  lastRollback: { readonly from: Configuration; readonly actions: readonly Action[] } | null = null;
  private readonly hasPrograms: boolean;
  private irrevocable: IrrevocableEffects | undefined;
  private oracle: Oracle | null = null;

  private constructor(
    readonly timeline: Timeline,
    readonly settings: Settings,
    /** The log that it was opened from. A log may come from anyone, so its code is not run until the user reloads it. */
    readonly logPath: string | null,
  ) {
    this.breakpoints = new Breakpoints(this.system);
    this.hasLiveRoles = this.system.sites.some((site) => site.module !== null);
    this.hasPrograms = this.system.sites.some((site) => site.command !== undefined);
  }

  static start(program: Program, settings: Partial<Settings> = {}, recordings?: Recordings): Debugger {
    const timeline = new Timeline(firstMoment(initial(program, { recordings })));
    return new Debugger(timeline, { ...DEFAULT_SETTINGS, ...settings }, null);
  }

  static ofRecording(recording: Recording, settings: Partial<Settings>): Debugger {
    const timeline = new Timeline(firstMoment(recordedStart(recording)));
    return new Debugger(timeline, { ...DEFAULT_SETTINGS, ...settings }, null);
  }

  static resume({ timeline, settings, breakpoints }: SavedRun, path: string): Debugger {
    const resumed = new Debugger(timeline, settings, path);
    resumed.breakpoints.restore(breakpoints);
    return resumed;
  }

  get moment(): Moment {
    return this.timeline.moment;
  }

  get configuration(): Configuration {
    return this.timeline.moment.configuration;
  }

  get system(): System {
    return this.configuration.system;
  }

  get situation(): Situation {
    return situationOf(this.moment);
  }

  get outcome(): Outcome {
    return outcomeUnder(this.moment, this.settings.discipline);
  }

  /** The steps that the mode offers, and that the discipline and the marks allow. */
  get steps(): readonly Step[] {
    return permittedSteps(this.situation, this.settings.mode, this.settings.discipline);
  }

  /** What `step` would take: one step, or several where there is a choice. */
  get nextSteps(): readonly Step[] {
    return nextStepsUnder(this.timeline.moment, this.settings.mode, this.settings.discipline);
  }

  /** Why the discipline or a mark forbids a step that the engine enables, or null. */
  restraintOn(step: Step): string | null {
    return restraintOn(this.situation, step, this.settings.discipline);
  }

  /** Takes over the results of effects that must never run twice, from the run that this one replaces. */
  inheritEffects(old: Debugger): void {
    if (old.hasLiveRoles) this.irrevocable = old.effects;
  }

  private get effects(): IrrevocableEffects {
    this.irrevocable ??= effectsIn(this.timeline);
    return this.irrevocable;
  }

  get saved(): SavedRun {
    const breakpoints = this.breakpoints.list.map(({ text }) => text);
    return { timeline: this.timeline, settings: this.settings, breakpoints };
  }

  /** The source of live roles' answers. */
  get liveOracle(): Oracle {
    this.oracle ??= this.logPath !== null ? rememberedAnswers(this.timeline, refusing) : createLiveOracle();
    return this.oracle;
  }

  /** What a search needs to run the live roles. */
  get liveCode(): LiveCode {
    if (!this.hasLiveRoles) return {};
    return { oracle: this.liveOracle, effects: this.moment.ledger.isMarked ? this.effects : undefined };
  }

  /** Takes an enabled step of a program without live roles. It spares a long run the cost of a task per step. */
  takeNow(step: Step): void {
    this.timeline.append(step, undefined, advance(this.timeline.moment, step));
  }

  /** Takes an enabled step. The event is added only once the live roles that it moved have answered. */
  *take(step: Step, oracle?: Oracle): Task {
    const stepped = advance(this.moment, step);
    const answers: [Location, Answer][] = [];
    for (const thread of this.hasLiveRoles ? askingThreads(stepped.configuration) : []) {
      const kept = stepped.ledger.isMarked ? this.effects : undefined;
      const source = oracle ?? this.liveOracle;
      const ask = () =>
        kept ? kept.ask(source, stepped.configuration, thread) : source.ask(questionFor(thread));
      let answer = ask();
      for (; !answer; answer = ask()) yield;
      answers.push([thread.location, answer]);
    }
    const given = answers.length > 0 ? answers : undefined;
    const answered = withAnswers(stepped, given);
    const undecided = this.hasPrograms ? undecidedThreads(answered.configuration, this.settings.mode) : [];
    if (undecided.length === 0) return this.timeline.append(step, given, answered);
    const decided = yield* firstDecisions(undecided, oracle ?? this.liveOracle);
    const all = [...new Map([...answers, ...decided])];
    this.timeline.append(step, all, withAnswers(stepped, all));
  }

  close(): void {
    this.oracle?.close();
    this.oracle = null;
  }
}

function effectsIn({ branches, moment }: Timeline): IrrevocableEffects {
  const effects = new IrrevocableEffects();
  for (const branch of moment.ledger.isMarked ? branches : [])
    for (const { event, after } of movesAlong(branch, branch.base + 1, branch.length))
      for (const [location, answer] of branch.answersAt(event) ?? [])
        effects.keep(after.configuration, location, answer);
  return effects;
}

/** Asks them all again, until one does more than wait, or all have said that they only wait. */
function* firstDecisions(threads: readonly Thread[], oracle: Oracle): Task<Map<Location, Answer>> {
  const decided = new Map<Location, Answer>();
  for (; decided.size < threads.length; yield)
    for (const thread of threads) {
      const answer = decided.has(thread.location) ? undefined : oracle.ask(questionFor(thread));
      if (answer) decided.set(thread.location, answer);
      if (answer && answer.op !== "await") return decided;
    }
  return decided;
}

const refusing: Oracle = {
  ask({ location }) {
    throw new CommandError(
      `the log does not say what ${location} does next, and a log never runs code; "reload" runs it`,
    );
  },
  close() {},
};
