import type { Answer, Turn } from "../../engine/index.js";
import { describeAnswer, type Method, resultFor, sameAction } from "./actions.js";
import { Execution, never } from "./execution.js";
import type { Place } from "./messages.js";

/** The execution of a role that must await each call before it makes the next. */
export class InTurn extends Execution {
  /** Settles the call whose action the oracle has not performed yet. */
  private settleWaiting: ((received: Turn["received"]) => void) | undefined;

  protected performed(received: Turn["received"]): void {
    const settle = this.settleWaiting;
    this.settleWaiting = undefined;
    settle?.(received);
  }

  protected mayAct(): boolean {
    return this.checkAwaited();
  }

  protected act(method: Method, action: Answer, here: () => Place): Promise<unknown> {
    const turn = this.past[this.actions];
    const call = this.open(method, turn ? placeOf(turn) : here());
    if (!turn) {
      this.settleWaiting = (received) => call.resolve(resultFor(method, received));
      this.offer({ ...action, ...call.place });
    } else if (!sameAction(action, turn.answer) || this.effects < (turn.answer.effects?.length ?? 0)) {
      this.diverged(describeAnswer(action), here());
    } else {
      this.reporter.progressed();
      if (this.actions === this.past.length - 1) this.reporter.seen(call.place, "after this call");
      call.resolve(resultFor(method, turn.received));
    }
    this.actions++;
    this.effects = 0;
    return call.promise;
  }

  protected effect(action: () => unknown, here: () => Place): Promise<unknown> {
    if (this.settleWaiting) this.checkAwaited();
    const turn = this.past[this.actions];
    if (turn && !turn.answer.effects?.[this.effects]) this.diverged("calls an effect", here());
    if (this.over) return never();
    const call = this.open("effect", turn ? placeOf(turn) : here());
    this.settleEffect(call, action);
    return call.promise;
  }
}

function placeOf({ answer: { at, text } }: Turn): Place {
  return { at, text };
}
