import type { Answer, Turn } from "../../engine/index.js";
import { describeRivalry, isAwaitedBy, type Wait } from "../../protocol/session.door.js";
import { describeAnswer, type Method, resultFor, sameAction } from "./actions.js";
import type { Call } from "./call.js";
import { Execution } from "./execution.js";
import type { Place } from "./messages.js";

interface Pending {
  readonly call: Call;
  readonly method: Method;
  readonly action: Answer;
  /** None for a send. */
  readonly waits: readonly Wait[];
}

/**
 * The execution of a role whose arms make their calls side by side. It settles one call for each turn of the
 * event loop, so the arms come to their next calls in the same order on every run.
 */
export class InArms extends Execution {
  private readonly pending: Pending[] = [];
  private readonly dueEffects: { readonly call: Call; readonly action: () => unknown }[] = [];
  /** While an effect runs, or the debugger has yet to perform an action. */
  private isBusy = false;
  private isScheduled = false;
  /** Just after an effect, how many more its arm has called for. They go before those of other arms. */
  private continued: number | null = null;

  protected mayAct(): boolean {
    return true;
  }

  protected act(method: Method, action: Answer, here: () => Place): Promise<unknown> {
    const call = this.open(method, here());
    const waits = waitsIn(action);
    for (const earlier of this.pending) {
      const rivalry = describeRivalry(earlier.waits, waits);
      if (rivalry) this.fail(rivalry, call.place);
    }
    this.pending.push({ call, method, action, waits });
    this.schedule();
    return call.promise;
  }

  protected effect(action: () => unknown, here: () => Place): Promise<unknown> {
    const call = this.open("effect", here());
    this.dueEffects.splice(this.continued === null ? this.dueEffects.length : this.continued++, 0, {
      call,
      action,
    });
    this.schedule();
    return call.promise;
  }

  protected performed(received: Turn["received"]): void {
    this.settle((received ? this.waitingFor(received) : this.oldestSend()) as Pending, received);
  }

  private schedule(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    setImmediate(() => {
      this.isScheduled = false;
      this.calls = this.calls.filter((call) => !call.finished);
      if (this.over || this.isBusy) return;
      const turn = this.past[this.actions];
      if (turn) this.repeat(turn);
      // A send goes before other arms' effects, so that an effect belongs to the send that follows it in its own arm.
      else if (this.oldestSend() || !this.settleNextEffect()) this.offerNext();
    });
  }

  private repeat({ answer, received }: Turn): void {
    const owesEffect = this.effects < (answer.effects?.length ?? 0);
    if (owesEffect && this.settleNextEffect()) return;
    const same = received
      ? this.waitingFor(received)
      : this.pending.find(({ action }) => sameAction(action, answer));
    if (same && !owesEffect) {
      this.reporter.progressed();
      this.settle(same, received);
      return;
    }
    // With no call for that peer, its arm may only be behind a timer.
    const peer = received?.peer ?? (answer.op === "send" ? answer.peer : undefined);
    const other = same ?? this.pending.find(({ action }) => "peer" in action && action.peer === peer);
    if (other) this.diverged(describeAnswer(other.action), other.call.place);
    else if (this.dueEffects[0]) this.diverged("calls an effect", this.dueEffects[0].call.place);
  }

  private settleNextEffect(): boolean {
    const effect = this.dueEffects.shift();
    if (!effect) return false;
    this.isBusy = true;
    this.continued = 0;
    this.settleEffect(effect.call, effect.action, () => this.goOn());
    return true;
  }

  /** Sends go first: no message of another arm can be needed for them. */
  private offerNext(): void {
    const alone = this.oldestSend() ?? (this.pending.length === 1 ? this.pending[0] : undefined);
    const first = alone ?? this.pending[0];
    if (!first) return;
    this.isBusy = true;
    const action = alone?.action ?? { op: "await", waits: this.pending.flatMap(({ waits }) => waits) };
    this.offer({ ...action, ...first.call.place });
  }

  private oldestSend(): Pending | undefined {
    return this.pending.find(({ action }) => action.op === "send");
  }

  private waitingFor({ peer, label }: NonNullable<Turn["received"]>): Pending | undefined {
    return this.pending.find(({ waits }) => waits.some((wait) => isAwaitedBy(wait, peer, label)));
  }

  private settle(pending: Pending, received: Turn["received"]): void {
    this.pending.splice(this.pending.indexOf(pending), 1);
    this.actions++;
    this.effects = 0;
    this.continued = null;
    if (this.isLive) this.reporter.seen(pending.call.place, "after this call");
    pending.call.resolve(resultFor(pending.method, received));
    this.goOn();
  }

  private goOn(): void {
    this.isBusy = false;
    this.schedule();
  }
}

function waitsIn(action: Answer): readonly Wait[] {
  if (action.op === "await") return action.waits;
  return action.op === "receive" ? [{ peer: action.peer, labelled: action.labelled }] : [];
}
