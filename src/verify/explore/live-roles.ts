import {
  type Action,
  type Answer,
  askingThreads,
  type Configuration,
  type Location,
  type Oracle,
  questionFor,
  type System,
  supplyAnswer,
  type Thread,
  turnOf,
  undecidedThreads,
} from "../../engine/index.js";
import type { IrrevocableEffects } from "../../reversal/index.js";
import { stringifyJson, UsageError } from "../../support/index.js";

/** What a live role was told to do next. */
export interface Reply {
  readonly location: Location;
  readonly answer: Answer;
}

export interface LiveCode {
  /** Needed if a role is live code. The caller closes it. */
  readonly oracle?: Oracle;
  /** Those that have run already. The search adds its own. */
  readonly effects?: IrrevocableEffects;
}

/**
 * A live role's state is its history. Each history is put to the oracle once, so that the role behaves the
 * same on every path of a search, even if its effects are random.
 */
export class LiveRoles {
  private readonly histories = new Map<string, number>();
  private readonly after = new WeakMap<Action, number>();
  private readonly answers = new Map<number, Answer>();
  private readonly decisions = new Map<number, Answer>();
  /** The history that each program was last asked about. To answer about any but the next, it is started again. */
  private readonly positions = new Map<string, number>();

  readonly exist: boolean;

  constructor(
    { sites }: System,
    private readonly code: LiveCode,
    private restartsLeft = Number.POSITIVE_INFINITY,
  ) {
    this.exist = sites.some(({ module }) => module !== null);
  }

  /** Whether programs have been started again as often as they may be. */
  get isSpent(): boolean {
    return this.restartsLeft <= 0;
  }

  /** Equal exactly for threads of one process that have received the same messages and acted as often. */
  historyOf({ location, last }: Pick<Thread, "location" | "last">): number {
    const unnumbered: Action[] = [];
    let action = last;
    for (; action && !this.after.has(action); action = action.onThread) unnumbered.push(action);
    let history = (action && this.after.get(action)) ?? -1 - location.site.index;
    for (const each of unnumbered.reverse()) {
      const text = `${history} ${stringifyJson(turnOf(each).received)}`;
      history = this.histories.get(text) ?? this.histories.size;
      this.histories.set(text, history);
      this.after.set(each, history);
    }
    return history;
  }

  /** Gives every asking thread its answer. Null means that one is not there yet: call again. */
  answer(configuration: Configuration, replies?: Reply[]): Configuration | null {
    if (!this.exist) return configuration;
    let answered = configuration;
    const given: Reply[] = [];
    for (const thread of askingThreads(configuration)) {
      const { location } = thread;
      if (!this.code.oracle) throw new UsageError(`${location.name} is live code, which is not run here`);
      const history = this.historyOf(thread);
      const answer = this.answers.get(history) ?? this.ask(thread, history, configuration);
      if (!answer) return null;
      this.answers.set(history, answer);
      given.push({ location, answer });
      answered = supplyAnswer(answered, location, answer);
    }
    const decided = this.decide(answered);
    if (!decided) return null;
    for (const { location, answer } of decided) answered = supplyAnswer(answered, location, answer);
    const isKept = ({ location }: Reply): boolean => !decided.some((reply) => reply.location === location);
    replies?.push(...given.filter(isKept), ...decided);
    return answered;
  }

  private ask(thread: Thread, history: number, configuration: Configuration): Answer | undefined {
    const question = questionFor(thread);
    if (question.program) {
      const { location, last } = thread;
      const position = this.positions.get(location.name) ?? history;
      if (position !== history && position !== this.historyOf({ location, last: last?.onThread ?? null }))
        this.restartsLeft--;
      this.positions.set(location.name, history);
    }
    const { oracle, effects } = this.code;
    return oracle && effects ? effects.ask(oracle, configuration, thread) : oracle?.ask(question);
  }

  /** The first that does more than wait when it is asked again, or else all of them. Null means not yet. */
  private decide(configuration: Configuration): Reply[] | null {
    const undecided = undecidedThreads(configuration, "decoupled");
    const waiting: Reply[] = [];
    for (const thread of undecided) {
      const history = this.historyOf(thread);
      const answer = this.decisions.get(history) ?? this.ask(thread, history, configuration);
      if (!answer) continue;
      this.decisions.set(history, answer);
      const reply = { location: thread.location, answer };
      if (answer.op !== "await") return [reply];
      waiting.push(reply);
    }
    return waiting.length === undecided.length ? waiting : null;
  }
}
