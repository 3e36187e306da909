import {
  type Branch,
  describeRefusal,
  describeRefusedMessage,
  interleaved,
  isAwaitedBy,
  isExcused,
  type KnowledgeByArm,
  knowledgeAfter,
  type Labels,
  type LocalState,
  movesOf,
  type Operation,
  type Received,
  type ReceivingMethod,
  type Role,
  type RoleFunction,
  resultOf,
  type Session,
  type Transition,
  transitionFor,
  type Wait,
} from "../protocol/index.js";
import {
  excerpt,
  flawInData,
  isObject,
  type Json,
  messageOf,
  parseJson,
  showMessage,
  stringifyJson,
} from "../support/index.js";
import { Arrivals } from "./arrivals.js";
import { callerPlace } from "./caller.js";
import { callAt, MISSING_AWAIT, misuseOf } from "./calls.js";
import { Closing } from "./closing.js";
import { ConnectionLost, NotContacted, ProtocolViolation, TraceFailed } from "./errors.js";
import { describeOversized, encodeFrame, isOversized } from "./frames.js";
import type { Link } from "./links.js";
import { describeUnwritable, type Recorder } from "./recorder.js";

/** A session over real transports. It closes by itself when the role reaches the protocol's end. */
export interface Connection extends Session {
  /** Whether the role has reached the protocol's end. */
  readonly done: boolean;
  /**
   * Runs a role's function and closes, whatever happens. Returning early is a violation.
   * It resolves only when the last frames have left.
   * An optional role that is never contacted gives `undefined`.
   */
  run<Result>(role: RoleFunction<Result>): Promise<Result>;
  /** Closes the transports and the trace file. */
  close(): void;
}

interface Settings {
  readonly role: Role;
  readonly links: ReadonlyMap<string, Link>;
  readonly recorder: Recorder | undefined;
  readonly session: string | undefined;
  readonly maxFrameBytes: number;
}

/** A call as the trace and the errors tell it. */
interface Attempt {
  readonly op: Operation;
  readonly peer: string;
  readonly at: string | undefined;
}

const SENT = Promise.resolve();

export class MonitoredSession implements Connection {
  private state: LocalState;
  private knowledge: KnowledgeByArm | undefined;
  private readonly arrivals: Arrivals;
  /** The calls that wait for a message: one at most for each arm. */
  private readonly waiting: (readonly Wait[])[] = [];
  private readonly closing: Closing;
  /** How many sends wait for their transport. */
  private leaving = 0;
  private finishing: Promise<void> | undefined;
  private closed = false;
  /** After a bad or lost frame, nobody knows where the conversation stands. */
  private broken: Error | undefined;

  constructor(private readonly settings: Settings) {
    this.state = interleaved(settings.role.start);
    this.closing = new Closing(settings.links.values());
    this.arrivals = new Arrivals(settings.role, settings.links, settings.maxFrameBytes);
    this.knowledge = settings.role.knowledge;
  }

  get done(): boolean {
    return this.state.kind === "end" || this.broken instanceof NotContacted || isExcused(this.knowledge);
  }

  // These are bound, so that a role may take its session apart: `async ({ send, receive }) => …`.
  readonly send = (peer: string, ...values: unknown[]): Promise<void> => this.transmit(peer, null, values);
  readonly select = (peer: string, label: string, ...values: unknown[]): Promise<void> =>
    this.transmit(peer, label, values);
  readonly receive = <Value>(peer: string): Promise<Value> => this.take("receive", [peer]) as Promise<Value>;
  readonly branch = <Expected extends Labels>(
    ...operands: [string, ...string[]]
  ): Promise<Branch<Expected>> => this.take("branch", operands) as Promise<Branch<Expected>>;
  readonly receiveAny = <Message extends Received>(...from: (string | Wait)[]): Promise<Message> =>
    this.take("receiveAny", from) as Promise<Message>;
  readonly effect = async <Result>(action: () => Result | PromiseLike<Result>): Promise<Result> => action();

  async run<Result>(role: RoleFunction<Result>): Promise<Result> {
    try {
      const result = await role(this);
      if (this.finishing) await this.finishing;
      if (this.done && !(this.broken instanceof ConnectionLost || this.broken instanceof TraceFailed))
        return result;
      const details = { role: this.settings.role.name, peer: undefined, at: undefined };
      throw this.broken ?? new ProtocolViolation(this.refusal("returns"), details);
    } catch (error) {
      if (error !== this.broken || !(error instanceof NotContacted)) throw error;
      return undefined as Result;
    } finally {
      this.close();
    }
  }

  close(): void {
    this.closed = true;
    this.settings.recorder?.close();
    // At the protocol's end, the last frames are on their way out.
    if (!this.finishing || this.broken) this.closing.atOnce();
  }

  /** Not `async`: a send that leaves at once then costs no promise. */
  private transmit(peer: string, label: string | null, values: unknown[]): Promise<void> {
    const attempt = this.attempt("send", peer);
    try {
      this.checkUsable(attempt);
      const transition = transitionFor(this.state, "send", peer, label, values);
      if (!transition && this.waiting.length > 0 && this.state.kind !== "mixed")
        throw this.violation(attempt, MISSING_AWAIT);
      const flaw = flawInData(values);
      if (flaw) throw this.violation(attempt, `a value that is sent must be JSON data, but holds ${flaw}`);
      const knowledge = transition && this.learn(transition, values);
      if (!transition || knowledge === null) throw this.refuse(attempt, label, values);
      const frame = encodeFrame(transition, values);
      const { maxFrameBytes, links } = this.settings;
      if (isOversized(frame, maxFrameBytes))
        throw this.violation(
          attempt,
          `${this.settings.role.name} sends ${describeOversized(frame, maxFrameBytes)}`,
        );
      this.move(transition, knowledge);
      this.record(attempt, label, values);
      return this.deliver(attempt, links.get(peer) as Link, frame);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  private deliver(attempt: Attempt, { transport }: Link, frame: string): Promise<void> {
    let leaving: void | PromiseLike<void>;
    try {
      leaving = transport.send(frame);
    } catch (cause) {
      throw this.lost(attempt, cause);
    }
    if (!leaving) return this.finishIfDone() ?? SENT;
    this.leaving++;
    return Promise.resolve(leaving).then(
      () => {
        this.leaving--;
        return this.finishIfDone();
      },
      (cause) => Promise.reject(this.lost(attempt, cause)),
    );
  }

  private async take(method: ReceivingMethod, operands: readonly (string | Wait)[]): Promise<unknown> {
    const call = callAt(this.state, method, operands);
    const { waits, heard } = call;
    let attempt = this.attempt("receive", waits[0]?.peer ?? heard[0]?.peer.name ?? "anyone");
    this.checkUsable(attempt);
    const misuse = misuseOf(this.state, call, this.waiting);
    if (misuse) throw this.violation(attempt, misuse);
    if (heard.length === 0) throw this.unheard(attempt, method, waits);
    this.waiting.push(waits);
    const line = call.soleSender === undefined ? undefined : this.arrivals.directLine(call.soleSender);
    let outcome = line ? undefined : this.arrivals.next(heard, this.allows);
    if (line) {
      try {
        outcome = this.arrivals.fromDirectLine(await line.receive(), undefined, this.state);
      } catch (cause) {
        outcome = this.arrivals.fromDirectLine(undefined, cause, this.state);
      }
      outcome ??= this.arrivals.next(heard, this.allows);
    }
    while (!outcome) {
      await this.arrivals.change(heard, this.state);
      if (this.broken) throw this.broken;
      outcome = this.arrivals.next(heard, this.allows);
    }
    if (this.waiting.length === 1) this.waiting.pop();
    else this.waiting.splice(this.waiting.indexOf(waits), 1);
    const { peer } = outcome;
    if (peer !== attempt.peer) attempt = { ...attempt, peer };
    if (outcome.kind === "closed") throw this.lost(attempt, outcome.cause);
    if (outcome.kind === "flaw") throw this.badFrame(attempt, outcome.flaw);
    const { label, values } = outcome;
    const transition = transitionFor(this.state, "receive", peer, label, values);
    const knowledge = transition && this.learn(transition, values);
    if (!transition || knowledge === null) throw this.breakOff(this.refuse(attempt, label, values));
    if (call.soleSender === undefined && !waits.some((wait) => isAwaitedBy(wait, peer, label))) {
      const message = `${peer} sent ${showMessage(label, values)}, which this ${method} does not take`;
      this.record(attempt, label, values, message);
      throw this.breakOff(this.violation(attempt, message));
    }
    this.move(transition, knowledge);
    this.record(attempt, label, values);
    void this.finishIfDone();
    return resultOf(method, peer, label, values);
  }

  /** Guards may settle which of several senders is due. With one sender, a message is judged when it is taken. */
  private readonly allows = (receipt: Transition, values: unknown[]): boolean =>
    !this.knowledge ||
    receipt.source.transitions.every(({ peer }) => peer === receipt.peer) ||
    knowledgeAfter(this.knowledge, receipt, values) !== null;

  /** The protocol has no message here for such a call. */
  private unheard(attempt: Attempt, method: ReceivingMethod, [wait]: readonly Wait[]): Error {
    if (!movesOf(this.state, "receive").some(({ peer }) => peer.name === attempt.peer))
      return this.refuse(attempt, null, undefined);
    const takes = wait?.labels?.join(" or ") ?? (method === "branch" ? "a label" : "no label");
    return this.violation(attempt, this.refusal(`calls ${method}, which takes ${takes}`));
  }

  private move({ next }: Transition, knowledge: KnowledgeByArm | undefined): void {
    this.state = interleaved(next);
    this.knowledge = knowledge;
  }

  /** Null if a guard refuses the message. The role may change its values later, so the monitor keeps a copy. */
  private learn(transition: Transition, values: readonly unknown[]): KnowledgeByArm | null | undefined {
    if (!this.knowledge) return undefined;
    const kept = values.some(isObject) ? (parseJson(stringifyJson(values)) as Json[]) : values;
    return knowledgeAfter(this.knowledge, transition, kept);
  }

  private badFrame(attempt: Attempt, flaw: string): Error {
    const message = `${attempt.peer} sent ${this.settings.role.name} ${flaw}`;
    // No protocol has this label, so the trace fails at this very record.
    this.record(attempt, "(bad frame)", undefined, message);
    return this.breakOff(this.violation(attempt, message));
  }

  private attempt(op: Operation, peer: string): Attempt {
    // Reading the stack costs more than all the monitoring, so only a trace or an error pays for it.
    return { op, peer, at: this.settings.recorder && callerPlace() };
  }

  private checkUsable(attempt: Attempt): void {
    if (this.broken) throw this.broken;
    if (this.closed && !this.done) throw this.lost(attempt, undefined);
  }

  private refusal(action: string): string {
    return describeRefusal(this.settings.role, this.state, action);
  }

  private refuse(attempt: Attempt, label: string | null, values: unknown[] | undefined): Error {
    const refused = { op: attempt.op, peer: String(attempt.peer), label, values };
    const message = describeRefusedMessage(this.settings.role, this.state, refused, this.knowledge);
    this.record(attempt, label, flawInData(values) ? undefined : values, message);
    return this.violation(attempt, message);
  }

  private violation({ peer, at = callerPlace() }: Attempt, message: string): Error {
    return new ProtocolViolation(message, { role: this.settings.role.name, peer, at });
  }

  private lost({ op, peer, at = callerPlace() }: Attempt, cause: unknown): Error {
    const role = this.settings.role.name;
    if (this.state.dormant && cause === undefined && !this.closed)
      return this.breakOff(new NotContacted(`the session ended without ${role}`, { role, peer, at }));
    const what = this.closed ? "the session was closed" : `${peer} disconnected`;
    const when = op === "send" ? `before ${role} could send to ${peer}` : `while ${role} waited for ${peer}`;
    const why = cause === undefined ? "" : `: ${excerpt(messageOf(cause))}`;
    return this.breakOff(new ConnectionLost(`${what} ${when}${why}`, { role, peer, at }, { cause }));
  }

  private breakOff(error: Error): Error {
    this.broken = error;
    this.close();
    this.arrivals.wake();
    return error;
  }

  /** At the protocol's end: closes, and gives a promise if the last frames have yet to arrive. */
  private finishIfDone(): Promise<void> | undefined {
    if (!this.done || this.closed || this.leaving > 0) return this.finishing;
    this.finishing = this.closing.gently()?.then((loss) => {
      if (!loss) return;
      const { link, cause } = loss;
      const [role, [peer]] = [this.settings.role.name, link.peers];
      const message = `the last messages of ${role} may not have reached ${peer}: ${excerpt(messageOf(cause))}`;
      throw this.breakOff(new ConnectionLost(message, { role, peer, at: undefined }, { cause }));
    });
    // After a last receive, only `run` waits for it.
    this.finishing?.catch(() => {});
    this.close();
    return this.finishing;
  }

  private record({ op, peer, at }: Attempt, label: string | null, values?: unknown[], error?: string): void {
    const { recorder, role, session } = this.settings;
    if (!recorder) return;
    const record = {
      role: role.name,
      op,
      peer,
      ...(label !== null && { label }),
      ...(values && { values }),
      ...(session !== undefined && { session }),
      time: Date.now(),
      ...(at && { at }),
      ...(error && { error }),
    };
    try {
      recorder.write(record);
    } catch (cause) {
      const message = describeUnwritable(recorder.name, cause);
      throw this.breakOff(new TraceFailed(message, { role: role.name, peer, at }, { cause }));
    }
  }
}
