import type { RecordedMessage } from "../events.js";
import type { Call } from "./calls.js";
import type { TraceSpan } from "./span.js";

export type Messages = readonly RecordedMessage[];

/** A call while its messages are made. */
export interface Visit {
  readonly call: Call;
  /** The span whose clock places it among its siblings. */
  readonly span: TraceSpan;
  readonly handler: Handler;
  request: RecordedMessage | undefined;
  /** Its reply, or the message itself if it has none. */
  last: RecordedMessage | undefined;
}

/** What one handler is known to have finished, as its clock advances. */
export class Handler {
  /** Milliseconds. Some SDKs round a span's start down to a whole one. */
  slack = 0;
  /** The calls whose last message has been made, and that have not yet joined the frontier. */
  private done: Visit[] = [];
  private frontier: Visit[] = [];
  private known: Messages;

  constructor(request: RecordedMessage | undefined) {
    this.known = request ? [request] : [];
  }

  finished(visit: Visit): void {
    // A span with no time is before nothing.
    if (visit.call.client && visit.span.start > 0) this.done.push(visit);
  }

  replied(reply: RecordedMessage): void {
    this.frontier = [];
    this.known = [reply];
  }

  /** The latest messages that are surely before that time. */
  before(time: number): Messages {
    const ready = this.done.filter((visit) => endOf(visit) + this.slack <= time);
    if (ready.length === 0) return this.known;
    this.done = this.done.filter((visit) => endOf(visit) + this.slack > time);
    const latestStart = ready.reduce((latest, { span }) => Math.max(latest, span.start), 0);
    const isLatest = (visit: Visit): boolean =>
      visit.span.start >= latestStart || endOf(visit) + this.slack > latestStart;
    this.frontier = [...this.frontier, ...ready].filter(isLatest);
    this.known = this.frontier.map(({ last }) => last as RecordedMessage);
    return this.known;
  }
}

export function endOf({ call, span }: Visit): number {
  return call.hasReply ? span.end : span.start;
}
