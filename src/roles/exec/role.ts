import { type Answer, isUndecided, type Question, type RoleProgram, type Turn } from "../../engine/index.js";
import { describeExpected, hasArms, interleaved, type LocalState, movesOf } from "../../protocol/index.js";
import { excerpt } from "../../support/index.js";
import { type LiveRole, PREPARING_LIMIT, sameTurn, withinLimit } from "../live-role.js";
import { RoleProcess } from "./process.js";
import { lineOf, Rerun, transitionOf } from "./rerun.js";
import { sendIn } from "./sent.js";

/** A past of more turns is fed all at once. Some programs take each read for one line, and are then fed again in step. */
const HASTY_TURNS = 500;
/** How long a program that may either send or receive gets to send, in milliseconds; and when it has just started. */
const PAUSE = 20;
const FIRST_PAUSE = 200;

/**
 * A role that a program plays on its standard streams. A program cannot say that it waits for a message, so its
 * local type decides: where the role receives it is given the message, and where it sends its next line is read.
 */
export class ExecRole implements LiveRole {
  private process: RoleProcess | undefined;
  private rerun: Rerun | undefined;
  private mayHasten: boolean;
  private hasSpoken = false;
  private state: LocalState;
  /** The newest turn that the process has been given, and what it answered after that. */
  private latest: Turn | null = null;
  private answer: Answer | undefined;
  private insisted = false;
  /** When the process was last seen to get anywhere. */
  private since = 0;

  constructor(
    private readonly program: RoleProgram,
    private readonly folder: string,
    private readonly timeLimit: number,
  ) {
    this.state = program.role.start;
    this.mayHasten = !hasArms(program.role);
  }

  ask(question: Question): Answer | undefined {
    const { latest, insists = false } = question;
    const isSame = this.process && sameTurn(this.latest, latest);
    if (this.process && latest && latest.answer === this.answer) this.resume(this.process, latest);
    else if (!isSame || (this.answer && !(insists && isUndecided(this.answer)))) this.start(question.past());
    else if (insists && !this.insisted) this.since = performance.now();
    this.latest = latest;
    this.insisted = insists;
    const process = this.process as RoleProcess;
    const action = this.rerun ? this.catchUp(process, this.rerun) : this.next(process);
    return action && this.complete(process, action);
  }

  stop(): void {
    this.process?.child.stop();
    this.process = undefined;
    this.rerun = undefined;
  }

  private start(past: readonly Turn[]): void {
    this.stop();
    const { command, role } = this.program;
    this.process = new RoleProcess(command, this.folder, past);
    this.rerun = new Rerun(this.process, role, past, this.mayHasten && past.length > HASTY_TURNS);
    this.hasSpoken = past.some(({ received }) => !received);
    this.answer = undefined;
    this.since = performance.now();
  }

  private resume(process: RoleProcess, turn: Turn): void {
    const transition = transitionOf(this.state, turn);
    this.state = interleaved(transition.next);
    if (turn.received) {
      process.child.write(lineOf(transition, turn));
      if (this.state.kind === "receive") process.overhear();
    }
    this.answer = undefined;
    this.since = performance.now();
  }

  private catchUp(process: RoleProcess, rerun: Rerun): Answer | undefined {
    const { done } = rerun;
    const hadStarted = process.child.hasStarted;
    let difference = rerun.advance();
    if (rerun.done > done || hadStarted !== process.child.hasStarted) this.since = performance.now();
    else if (!rerun.isOver && this.hasWaited(process, this.timeLimit))
      difference ??= rerun.describeMissing(`sends nothing ${withinLimit(this.timeLimit)}`);
    if (difference && !rerun.isHasty) return failure(difference);
    if (difference) {
      this.mayHasten = false;
      this.start(rerun.past);
    }
    if (!rerun.isOver) return undefined;
    this.rerun = undefined;
    this.state = rerun.state;
    return this.next(process);
  }

  private next(process: RoleProcess): Answer | undefined {
    const { state } = this;
    const { child } = process;
    if (state.kind === "receive" && (!child.isGone || process.peek() !== undefined)) return receiptAt(state);
    if (state.kind === "end") child.endInput();
    if (process.peek() === undefined) {
      const hadStarted = child.hasStarted;
      process.listen(true);
      if (hadStarted !== child.hasStarted) this.since = performance.now();
    }
    const line = process.peek();
    if (line === undefined) return child.ending ? this.ended(process) : this.silent(process);
    if (state.kind === "receive") return receiptAt(state);
    if (state.kind === "end")
      return failure(`wrote after its role's end: ${excerpt(line)}${this.describeSurplus()}`);
    process.drop();
    this.hasSpoken = true;
    const sent = sendIn(line, this.program.role, state);
    return typeof sent === "string" ? failure(`wrote ${sent}`) : sent;
  }

  /** Lines are taken in turn, so each that follows an unasked one is taken a turn late. */
  private describeSurplus(): string {
    return this.hasSpoken ? " (or it wrote a frame too many earlier)" : "";
  }

  private ended(process: RoleProcess): Answer {
    const { child } = process;
    if (this.state.kind !== "end")
      return failure(
        `${process.describeEnd(`where the protocol expects it to ${describeExpected(this.state)}`)}`,
      );
    if (child.ending?.kind !== "exited" || child.ending.code !== 0)
      return failure(`${process.describeEnd("at its role's end")}`);
    return child.leftInput() ? failure("exited without reading all of its messages") : { op: "return" };
  }

  private silent(process: RoleProcess): Answer | undefined {
    const { state, timeLimit } = this;
    if (state.kind === "mixed") {
      const limit = this.insisted ? timeLimit : this.hasSpoken ? PAUSE : FIRST_PAUSE;
      return this.hasWaited(process, limit) ? awaiting(state, !this.insisted) : undefined;
    }
    if (!this.hasWaited(process, timeLimit)) return undefined;
    const within = withinLimit(timeLimit);
    if (state.kind === "end")
      return failure(`hangs: its role has ended and its stdin is closed, but it did not exit ${within}`);
    return failure(
      `spins or hangs: it did not ${describeExpected(state)} ${within}. ${process.describeSilence()}`,
    );
  }

  private hasWaited({ child }: RoleProcess, limit: number): boolean {
    return performance.now() - this.since >= (child.hasStarted ? limit : PREPARING_LIMIT);
  }

  private complete({ printed }: RoleProcess, action: Answer): Answer {
    if (action.op === "return" || action.op === "fail") {
      printed.end();
      this.stop();
    }
    // An answer that takes the place of another keeps its output.
    const earlier = this.answer?.output;
    const lines = printed.take();
    const output = earlier && lines ? [...earlier, ...lines] : (earlier ?? lines);
    this.answer = output ? { ...action, output } : action;
    return this.answer;
  }
}

function failure(what: string): Answer {
  return { op: "fail", message: `the program ${what}` };
}

function receiptAt(state: LocalState): Answer {
  const [first] = state.transitions;
  const isOnePeer = first && state.transitions.every(({ peer }) => peer === first.peer);
  return isOnePeer ? { op: "receive", peer: first.peer.name } : awaiting(state, false);
}

function awaiting(state: LocalState, maySend: boolean): Answer {
  const peers = new Set(movesOf(state, "receive").map(({ peer }) => peer.name));
  return { op: "await", waits: [...peers].map((peer) => ({ peer })), ...(maySend && { maySend }) };
}
