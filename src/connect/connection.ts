import {
  awaited,
  type Branch,
  describeRefusal,
  describeRefusedMessage,
  type Knowledge,
  knowledgeAfter,
  type Labels,
  type LocalState,
  type Operation,
  type Role,
  type RoleFunction,
  receivedValue,
  type Session,
  type Transition,
  transitionFor,
} from "../protocol/index.js";
import {
  excerpt,
  flawInData,
  isObject,
  type Json,
  messageOf,
  parseJson,
  stringifyJson,
} from "../support/index.js";
import { callerPlace } from "./caller.js";
import { ConnectionLost, NotContacted, ProtocolViolation } from "./errors.js";
import { decodeFrame, describeOversized, encodeFrame, type Frame, isOversized } from "./frames.js";
import { type Link, route } from "./links.js";
import type { Recorder } from "./recorder.js";

/** A session over real transports. It closes by itself when the role reaches the protocol's end. */
export interface Connection extends Session {
  /** Whether the role has reached the protocol's end. */
  readonly done: boolean;
  /**
   * Runs a role's function and closes, whatever happens. Returning early is a violation.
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

function offersKind({ transitions }: LocalState, labelled: boolean): boolean {
  return transitions.some(({ label }) => (label !== null) === labelled);
}

export class MonitoredSession implements Connection {
  private state: LocalState;
  private knowledge: Knowledge | undefined;
  private receiving = false;
  private closed = false;
  /** After a bad or lost frame, nobody knows where the conversation stands. */
  private broken: Error | undefined;

  constructor(private readonly settings: Settings) {
    this.state = settings.role.start;
    this.knowledge = settings.role.knowledge;
  }

  get done(): boolean {
    return this.state.kind === "end" || this.broken instanceof NotContacted;
  }

  // These are bound, so that a role may take its session apart: `async ({ send, receive }) => …`.
  readonly send = (peer: string, ...values: unknown[]): Promise<void> => this.transmit(peer, null, values);
  readonly select = (peer: string, label: string, ...values: unknown[]): Promise<void> =>
    this.transmit(peer, label, values);
  readonly receive = <Value>(peer: string): Promise<Value> => this.take(peer, false) as Promise<Value>;
  readonly branch = <Expected extends Labels>(peer: string): Promise<Branch<Expected>> =>
    this.take(peer, true) as Promise<Branch<Expected>>;
  readonly effect = async <Result>(action: () => Result | PromiseLike<Result>): Promise<Result> => action();

  async run<Result>(role: RoleFunction<Result>): Promise<Result> {
    try {
      const result = await role(this);
      if (this.done) return result;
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
    if (this.closed) return;
    this.closed = true;
    this.settings.recorder?.close();
    for (const transport of new Set([...this.settings.links.values()].map((link) => link.transport)))
      transport.close();
  }

  /** Not `async`: a send that leaves at once then costs no promise. */
  private transmit(peer: string, label: string | null, values: unknown[]): Promise<void> {
    const attempt = this.attempt("send", peer);
    try {
      this.checkUsable(attempt);
      const transition = transitionFor(this.state, "send", peer, label, values);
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
      this.state = transition.next;
      this.knowledge = knowledge;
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
    if (leaving)
      return Promise.resolve(leaving).then(
        () => this.closeIfDone(),
        (cause) => Promise.reject(this.lost(attempt, cause)),
      );
    this.closeIfDone();
    return SENT;
  }

  private async take(peer: string, labelled: boolean): Promise<unknown> {
    const attempt = this.attempt("receive", peer);
    this.checkUsable(attempt);
    const expected = awaited(this.state);
    if (expected?.peer.name !== peer) throw this.refuse(attempt, null, undefined);
    if ((expected.label !== null) !== labelled && !offersKind(this.state, labelled)) {
      const call = labelled ? "calls branch, which takes a label" : "calls receive, which takes no label";
      throw this.violation(attempt, this.refusal(call));
    }
    const { role, links, maxFrameBytes } = this.settings;
    const link = links.get(peer) as Link;
    let frame: Frame | undefined;
    this.receiving = true;
    while (!frame) {
      let text: string | undefined;
      try {
        text = await (link.early.isEmpty ? link.transport.receive() : link.early.take());
      } catch (cause) {
        throw this.lost(attempt, cause);
      }
      if (text === undefined) throw this.lost(attempt, undefined);
      const decoded = decodeFrame(text, maxFrameBytes, this.state);
      const routed = typeof decoded === "string" ? decoded : route(link, role, decoded, text);
      if (typeof routed === "string") throw this.badFrame(attempt, routed);
      frame = routed;
    }
    this.receiving = false;
    const { label = null, values = [] } = frame;
    const transition = transitionFor(this.state, "receive", peer, label, values);
    const knowledge = transition && this.learn(transition, values);
    if (!transition || knowledge === null || (label !== null) !== labelled)
      throw this.breakOff(this.refuse(attempt, label, values));
    this.state = transition.next;
    this.knowledge = knowledge;
    this.record(attempt, label, values);
    this.closeIfDone();
    return labelled ? { label, values } : receivedValue(values);
  }

  /** Null if a guard refuses the message. The role may change its values later, so the monitor keeps a copy. */
  private learn(transition: Transition, values: readonly unknown[]): Knowledge | null | undefined {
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
    if (this.receiving)
      throw this.violation(attempt, "missing `await`: the role went on while its last receive still waits");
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
    return error;
  }

  private closeIfDone(): void {
    if (this.done) this.close();
  }

  private record({ op, peer, at }: Attempt, label: string | null, values?: unknown[], error?: string): void {
    const { recorder, role, session } = this.settings;
    recorder?.write({
      role: role.name,
      op,
      peer,
      ...(label !== null && { label }),
      ...(values && { values }),
      ...(session !== undefined && { session }),
      time: Date.now(),
      ...(at && { at }),
      ...(error && { error }),
    });
  }
}
