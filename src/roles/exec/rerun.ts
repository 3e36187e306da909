import { encodeFrame } from "../../connect/index.js";
import type { Turn } from "../../engine/index.js";
import {
  hasArms,
  interleaved,
  type LocalState,
  type Role,
  type Transition,
  transitionFor,
} from "../../protocol/index.js";
import { describeAnswer, sameAction } from "../live/actions.js";
import type { RoleProcess } from "./process.js";
import { type SendAnswer, sendIn } from "./sent.js";

/** So that the program works on the first of a long past while the rest is written out. */
const TURNS_A_WRITE = 1000;

/** The transition of a turn, which the role's monitor has accepted. */
export function transitionOf(state: LocalState, { answer, received }: Turn): Transition {
  const { peer, label } = received ?? (answer as SendAnswer);
  return transitionFor(state, received ? "receive" : "send", peer, label, undefined) as Transition;
}

export function lineOf(transition: Transition, { received }: Turn): string {
  return received ? `${encodeFrame(transition, received.values)}\n` : "";
}

/** Takes a new process through a role's past: feeds it what it received, and compares what it sends. */
export class Rerun {
  /** How many turns it has repeated. */
  done = 0;
  /** After the turns that it has been fed. */
  state: LocalState;
  private readonly states: LocalState[] = [];

  /** Unless it `isHasty`, the program gets a message only after it has sent what came before. */
  constructor(
    private readonly process: RoleProcess,
    private readonly role: Role,
    readonly past: readonly Turn[],
    readonly isHasty: boolean,
  ) {
    this.state = interleaved(role.start);
  }

  get isOver(): boolean {
    return this.done === this.past.length;
  }

  /** Goes on for a few milliseconds at most. Gives the first difference, if it meets one. */
  advance(): string | undefined {
    this.feed();
    const difference = this.compare();
    if (difference || this.isOver || this.done === this.states.length) return difference;
    if (this.process.child.ending) return this.describeMissing();
    this.process.listen(!this.isHasty || this.states.length === this.past.length);
    return this.compare();
  }

  /** The difference, when the frame that is due will not come. */
  describeMissing(silence = "sends nothing"): string {
    const { process } = this;
    const line = process.peek();
    if (line !== undefined) return this.describe(this.sendIn(line));
    const end = process.describeEnd("here");
    return this.differs(end ? `stops (it ${end})` : silence);
  }

  private feed(): void {
    const { past, states } = this;
    let text = "";
    for (const turn of past.slice(states.length, states.length + TURNS_A_WRITE)) {
      if (!this.isHasty && states.length > this.done && !past[states.length - 1]?.received) break;
      const transition = transitionOf(this.state, turn);
      text += lineOf(transition, turn);
      states.push(this.state);
      this.state = interleaved(transition.next);
    }
    if (text) this.process.child.write(text);
  }

  private compare(): string | undefined {
    for (; this.done < this.states.length; this.done++) {
      const { answer, received } = this.past[this.done] as Turn;
      if (received) continue;
      const ahead = hasArms(this.role) ? this.linesBefore(answer as SendAnswer) : 0;
      const line = this.process.peek(ahead);
      if (line === undefined) return undefined;
      const sent = this.sendIn(line);
      if (typeof sent === "string" || !sameAction(sent, answer)) return this.describe(sent);
      this.process.drop(ahead);
    }
    return undefined;
  }

  /** Arms may take their turns in another order on each run. */
  private linesBefore({ peer, label }: SendAnswer): number {
    for (let ahead = 0; ; ahead++) {
      const line = this.process.peek(ahead);
      const sent = line === undefined ? "" : this.sendIn(line);
      if (typeof sent === "string" || (sent.peer === peer && sent.label === label)) return ahead;
    }
  }

  private sendIn(line: string): SendAnswer | string {
    return sendIn(line, this.role, this.states[this.done] as LocalState);
  }

  private describe(sent: SendAnswer | string): string {
    return this.differs(typeof sent === "string" ? `writes ${sent}` : describeAnswer(sent));
  }

  private differs(now: string): string {
    const first = describeAnswer((this.past[this.done] as Turn).answer);
    return `is not deterministic: started again on the same messages, at its action ${this.done + 1} it ${now} where on its first run it ${first}`;
  }
}
