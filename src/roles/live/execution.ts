import { AsyncLocalStorage } from "node:async_hooks";
import type { Answer, EffectResult, Turn } from "../../engine/index.js";
import type { Session } from "../../protocol/index.js";
import { messageOf, stackAbove } from "../../support/index.js";
import { NO_SITE } from "../loader/messages.js";
import { actionOf, describeAnswer, type Method } from "./actions.js";
import { Call } from "./call.js";
import { outcomeOf, recall, record } from "./effects.js";
import type { Place } from "./messages.js";
import type { RoleModule } from "./module.js";
import type { Reporter } from "./reporter.js";

/** Whose code is running, through any number of timers and promises. */
export const running = new AsyncLocalStorage<{ readonly execution: Execution; readonly effect?: Call }>();

const CALLER_DEPTH = 4;
export const never = (): Promise<never> => new Promise(() => {});

/** One run of a role's function: first through its past, then live, an action for each request. */
export abstract class Execution {
  protected actions = 0;
  /** Since the newest action. */
  protected effects = 0;
  protected calls: Call[] = [];
  private lastPlace: Place | undefined;
  private answer: Answer | undefined;
  private answerIsDue = true;
  /** Once it has returned, failed or been rewound, the function's calls never settle. */
  protected over = false;
  private abandoned = false;

  constructor(
    private readonly module: RoleModule,
    protected readonly reporter: Reporter,
    protected readonly past: readonly Turn[],
    /** What the effects of the coming action gave when they ran on another branch. */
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
    this.answerIsDue = true;
    if (this.over) this.deliverSoon();
    else this.performed(received);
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

  /** Fails the role if it must not call for an action now. */
  protected abstract mayAct(): boolean;

  protected abstract act(method: Method, action: Answer, here: () => Place): Promise<unknown>;

  protected abstract effect(action: () => unknown, here: () => Place): Promise<unknown>;

  /** The debugger has performed the action that was offered. */
  protected abstract performed(received: Turn["received"]): void;

  protected offer(answer: Answer): void {
    this.answer = answer;
    this.deliverSoon();
  }

  /** Settles the call with what the effect gave before, or else by running it. */
  protected settleEffect(call: Call, action: () => unknown, settled: () => void = () => {}): void {
    const index = this.effects++;
    const position = `${this.actions}.${index}`;
    const settle = (result: EffectResult): void => {
      const outcome = recall(result, position);
      if ("value" in outcome) call.resolve(outcome.value);
      else call.reject(outcome.thrown);
      settled();
    };
    const keep = (result: EffectResult): void => {
      this.reporter.effect(index, result);
      settle(result);
    };
    const recorded = this.past[this.actions]?.answer.effects?.[index];
    const { effectNames } = this.module;
    const name = this.given && !recorded ? effectNames.nameOf(call.place, action) : undefined;
    const same = name && effectNames.find(name, this.given ?? []);
    if (recorded) settle(recorded);
    else if (same) {
      this.given = this.given?.filter((result) => result !== same);
      keep(same);
    } else this.runEffect(call, action, position, (result) => keep({ ...result, ...name }));
  }

  private runEffect(
    call: Call,
    action: () => unknown,
    position: string,
    keep: (result: EffectResult) => void,
  ): void {
    this.reporter.seen(call.place, "in or after this effect");
    void running.run({ execution: this, effect: call }, outcomeOf, action).then((outcome) => {
      if (this.over) return;
      try {
        keep(record(outcome, position));
      } catch (thrown) {
        this.fail(messageOf(thrown), call.place);
      }
    });
  }

  private session(): Session {
    const method = (name: Method | "effect") => {
      const call = (...operands: unknown[]): Promise<unknown> => {
        // Reading the stack is the dearest part of a call, and the past knows its places.
        const here = (): Place => this.module.placeIn(stackAbove(call, CALLER_DEPTH)) ?? this.module.place;
        if (this.over) return never();
        return name === "effect" ? this.callEffect(operands[0], here) : this.callAction(name, operands, here);
      };
      return call;
    };
    const names = ["send", "select", "receive", "branch", "receiveAny", "effect"] as const;
    return Object.fromEntries(names.map((name) => [name, method(name)])) as unknown as Session;
  }

  private callAction(method: Method, operands: readonly unknown[], here: () => Place): Promise<unknown> {
    if (this.isInEffect()) this.fail(`${method} cannot be called inside an effect`, here());
    if (this.over || !this.mayAct()) return never();
    let action: Answer;
    try {
      action = actionOf(method, operands);
    } catch (thrown) {
      this.fail(messageOf(thrown), here());
      return never();
    }
    return this.act(method, action, here);
  }

  private callEffect(action: unknown, here: () => Place): Promise<unknown> {
    if (typeof action !== "function") {
      this.fail("effect takes a function, such as `() => Date.now()`", here());
      return never();
    }
    // The outer effect's result stands for this one too.
    return this.isInEffect()
      ? Promise.resolve().then(() => action())
      : this.effect(action as () => unknown, here);
  }

  private isInEffect(): boolean {
    return running.getStore()?.effect?.finished === false;
  }

  protected open(method: string, place: Place): Call {
    const call = new Call(method, place);
    this.calls.push(call);
    this.lastPlace = place;
    this.reporter.mark(NO_SITE);
    return call;
  }

  protected checkAwaited(): boolean {
    const open = this.calls.find((call) => call.isOpen);
    this.calls = [];
    if (open)
      this.fail(`missing \`await\`: the role went on without waiting for this ${open.method}`, open.place);
    return !open;
  }

  protected diverged(now: string, place: Place | undefined): void {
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
    this.offer(answer);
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
