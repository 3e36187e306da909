import { AsyncLocalStorage } from "node:async_hooks";
import type { Answer, EffectResult, Turn } from "../../engine/index.js";
import type { Session } from "../../protocol/index.js";
import { messageOf, stackAbove } from "../../support/index.js";
import { NO_SITE } from "../loader/messages.js";
import { actionOf, describeAnswer, type Method, resultOf, sameAction } from "./actions.js";
import { Call } from "./call.js";
import { outcomeOf, recall, record } from "./effects.js";
import type { Place } from "./messages.js";
import type { RoleModule } from "./module.js";
import type { Reporter } from "./reporter.js";

/** Whose code is running, through any number of timers and promises. */
export const running = new AsyncLocalStorage<{ readonly execution: Execution; readonly effect?: Call }>();

const CALLER_DEPTH = 4;
const never = (): Promise<never> => new Promise(() => {});

/** One run of a role's function: first through its past, then live, an action for each request. */
export class Execution {
  private actions = 0;
  /** Since the newest action. */
  private effects = 0;
  private calls: Call[] = [];
  /** The call whose action the oracle has not performed yet. */
  private waiting: Call | undefined;
  private lastPlace: Place | undefined;
  private answer: Answer | undefined;
  private answerIsDue = true;
  /** Once it has returned, failed or been rewound, the function's calls never settle. */
  private over = false;
  private abandoned = false;

  constructor(
    private readonly module: RoleModule,
    private readonly reporter: Reporter,
    private readonly past: readonly Turn[],
    /** What the first effects of the coming action gave when they ran on another branch. */
    private given?: readonly EffectResult[],
  ) {}

  /** False while it repeats its past, whose output the debugger already has. */
  get isLive(): boolean {
    return this.actions >= this.past.length && !this.abandoned;
  }

  async start(): Promise<void> {
    const role = await this.module.load();
    if (typeof role !== "function") return this.fail(role.message, role.place);
    this.reporter.seen(this.module.place, this.isLive ? "before its first call" : "when it is run again");
    try {
      await running.run({ execution: this }, role, this.session());
    } catch (thrown) {
      if (this.calls.some((call) => !call.promise.awaited)) this.checkAwaited();
      return this.threw("the role threw", thrown);
    }
    const site = this.reporter.lastSite;
    const place = site?.kind === "return" ? site.place : (this.lastPlace ?? this.module.place);
    if (!this.checkAwaited()) return;
    if (this.isLive) this.finish({ op: "return", ...place });
    else this.diverged("returns", place);
  }

  resume(received: Turn["received"], given?: readonly EffectResult[]): void {
    this.given = given;
    const call = this.waiting;
    this.waiting = undefined;
    this.answerIsDue = true;
    if (this.over) this.deliverSoon();
    else call?.resolve(resultOf(received));
  }

  abandon(): void {
    this.over = true;
    this.abandoned = true;
  }

  threw(how: string, thrown: unknown): void {
    const cause = thrown instanceof Error ? `${thrown.name}: ${thrown.message}` : messageOf(thrown);
    const place = this.module.placeOfThrow(thrown);
    if (this.isLive) this.fail(`${how} ${cause}`, place);
    else this.diverged(`throws ${cause}`, place);
  }

  fail(message: string, place: Place = this.lastPlace ?? this.module.place): void {
    this.finish({ op: "fail", message, ...place });
  }

  private session(): Session {
    const method = (name: Method | "effect") => {
      const call = (...operands: unknown[]): Promise<unknown> => {
        // Reading the stack is the dearest part of a call, and the past knows its places.
        const here = (): Place => this.module.placeIn(stackAbove(call, CALLER_DEPTH)) ?? this.module.place;
        if (this.over) return never();
        return name === "effect" ? this.effect(operands[0], here) : this.act(name, operands, here);
      };
      return call;
    };
    const names = ["send", "select", "receive", "branch", "effect"] as const;
    return Object.fromEntries(names.map((name) => [name, method(name)])) as unknown as Session;
  }

  private act(method: Method, operands: readonly unknown[], here: () => Place): Promise<unknown> {
    if (this.isInEffect()) this.fail(`${method} cannot be called inside an effect`, here());
    if (this.over || !this.checkAwaited()) return never();
    let action: Answer;
    try {
      action = actionOf(method, operands);
    } catch (thrown) {
      this.fail(messageOf(thrown), here());
      return never();
    }
    const turn = this.past[this.actions];
    const call = this.open(method, turn ? { at: turn.answer.at, text: turn.answer.text } : here());
    if (!turn) {
      this.waiting = call;
      this.answer = { ...action, ...call.place };
      this.deliverSoon();
    } else if (!sameAction(action, turn.answer) || this.effects < (turn.answer.effects?.length ?? 0)) {
      this.diverged(describeAnswer(action), here());
    } else {
      this.reporter.progressed();
      if (this.actions === this.past.length - 1) this.reporter.seen(call.place, "after this call");
      call.resolve(resultOf(turn.received));
    }
    this.actions++;
    this.effects = 0;
    return call.promise;
  }

  private effect(action: unknown, here: () => Place): Promise<unknown> {
    if (typeof action !== "function")
      this.fail("effect takes a function, such as `() => Date.now()`", here());
    // The outer effect's result stands for this one too.
    else if (this.isInEffect()) return Promise.resolve().then(() => action());
    else if (this.waiting) this.checkAwaited();
    if (this.over) return never();
    const turn = this.past[this.actions];
    const recorded = turn?.answer.effects?.[this.effects];
    if (turn && !recorded) {
      this.diverged("calls an effect", here());
      return never();
    }
    const index = this.effects++;
    const position = `${this.actions}.${index}`;
    const call = this.open("effect", turn ? { at: turn.answer.at, text: turn.answer.text } : here());
    const settle = (result: EffectResult): void => {
      const outcome = recall(result, position);
      if ("value" in outcome) call.resolve(outcome.value);
      else call.reject(outcome.thrown);
    };
    if (recorded) {
      settle(recorded);
      return call.promise;
    }
    const given = this.given?.[index];
    if (given) {
      this.reporter.effect(index, given);
      settle(given);
      return call.promise;
    }
    this.reporter.seen(call.place, "in or after this effect");
    void running
      .run({ execution: this, effect: call }, outcomeOf, action as () => unknown)
      .then((outcome) => {
        if (this.over) return;
        try {
          const result = record(outcome, position);
          this.reporter.effect(index, result);
          settle(result);
        } catch (thrown) {
          this.fail(messageOf(thrown), call.place);
        }
      });
    return call.promise;
  }

  private isInEffect(): boolean {
    return running.getStore()?.effect?.finished === false;
  }

  private open(method: string, place: Place): Call {
    const call = new Call(method, place);
    this.calls.push(call);
    this.lastPlace = place;
    this.reporter.mark(NO_SITE);
    return call;
  }

  private checkAwaited(): boolean {
    const open = this.calls.find((call) => call.isOpen);
    this.calls = [];
    if (open)
      this.fail(`missing \`await\`: the role went on without waiting for this ${open.method}`, open.place);
    return !open;
  }

  private diverged(now: string, place: Place | undefined): void {
    const before = this.past[this.actions]?.answer;
    const missedEffect = this.effects < (before?.effects?.length ?? 0);
    const first = before && !missedEffect ? describeAnswer(before) : "calls an effect";
    this.fail(
      `the role is not deterministic: run again on the same messages, it ${now} where on its first run it ${first}. ` +
        "Put clocks, random numbers, I/O and state outside the function in `effect`",
      place,
    );
  }

  private finish(answer: Answer): void {
    if (this.over) return;
    this.over = true;
    this.answer = answer;
    this.deliverSoon();
  }

  /** Waits a turn of the event loop, in which a missing `await` or an unhandled rejection shows itself. */
  private deliverSoon(): void {
    setImmediate(() => {
      if (!this.answer || !this.answerIsDue || this.abandoned) return;
      this.answerIsDue = false;
      this.reporter.answer(this.answer);
      this.answer = undefined;
    });
  }
}
