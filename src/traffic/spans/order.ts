// From calls to messages. Structure orders them; time is compared only within one handler, on one clock.
import type { Conversation, RecordedMessage, SpanPayload } from "../events.js";
import type { Call } from "./calls.js";
import { statusOf } from "./naming.js";
import type { Span } from "./span.js";

type Messages = readonly RecordedMessage[];

/** A call while its messages are made. */
interface Visit {
  readonly call: Call;
  /** The span whose clock places it among its siblings. */
  readonly span: Span;
  readonly handler: Handler;
  request: RecordedMessage | undefined;
  /** Its reply, or the message itself if it has none. */
  last: RecordedMessage | undefined;
}

/** What one handler is known to have finished, as its clock advances. */
class Handler {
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
    if (visit.call.client) this.done.push(visit);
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

function endOf({ call, span }: Visit): number {
  return call.hasReply ? span.end : span.start;
}

const UNANSWERED = new Set(["error", "cancelled", "deadline_exceeded"]);

type Task = () => void;

/**
 * The messages of a trace, in an order that respects `after`. Where the clock cannot tell whether two calls
 * overlapped, the first is answered before the second is made.
 */
export function orderCalls(roots: readonly Call[][], conversation: Conversation): RecordedMessage[] {
  const ordering = new Ordering(conversation);
  for (const calls of roots) ordering.run(calls);
  return ordering.messages;
}

class Ordering {
  readonly messages: RecordedMessage[] = [];
  /** Instead of recursion, since a trace may be of any depth. */
  private readonly stack: Task[] = [];

  constructor(private readonly conversation: Conversation) {}

  run(calls: readonly Call[]): void {
    this.schedule(this.tasksOf(visitsOf(calls, new Handler(undefined))));
    for (let task = this.stack.pop(); task; task = this.stack.pop()) task();
  }

  private schedule(tasks: readonly Task[]): void {
    for (let index = tasks.length - 1; index >= 0; index--) this.stack.push(tasks[index] as Task);
  }

  /** The requests in the order of their starts, each after the replies that may have come before it. */
  private tasksOf(visits: readonly Visit[]): Task[] {
    const tasks: Task[] = [];
    const byEnd = visits.toSorted((a, b) => endOf(a) - endOf(b));
    const asked = new Set<Visit>();
    let answered = 0;
    const answerUntil = (time: number): void => {
      for (
        let visit = byEnd[answered];
        visit && asked.has(visit) && endOf(visit) <= time;
        visit = byEnd[++answered]
      )
        tasks.push(this.answer.bind(this, visit));
    };
    for (const visit of visits) {
      answerUntil(visit.span.start + visit.handler.slack);
      asked.add(visit);
      tasks.push(() => this.ask(visit));
    }
    answerUntil(Number.POSITIVE_INFINITY);
    return tasks;
  }

  private ask(visit: Visit): void {
    const { call, span, handler } = visit;
    const { id, parent, client, server } = call;
    const attributes = client && server ? { ...server.attributes, ...client.attributes } : span.attributes;
    const after = handler.before(client ? span.start : Number.NEGATIVE_INFINITY);
    visit.request = visit.last = this.make(visit, false, { span: id, parent, attributes }, after);
  }

  /** What the handler did, then its reply, then the calls that it made only after replying. */
  private answer(visit: Visit): void {
    const { call, request } = visit;
    const handler = new Handler(request);
    const inner = visitsOf(call.calls, handler);
    const end =
      call.hasReply && call.server?.end ? call.server.end + handler.slack : Number.POSITIVE_INFINITY;
    const isLate = (other: Visit): boolean => other.call.client !== undefined && other.span.start > end;
    const reply = (): void => {
      const after = handler.before(end + handler.slack);
      if (call.hasReply) visit.last = this.make(visit, true, request?.payload as SpanPayload, after);
      visit.handler.finished(visit);
      handler.replied(visit.last as RecordedMessage);
    };
    if (inner.length === 0) reply();
    else
      this.schedule([
        ...this.tasksOf(inner.filter((other) => !isLate(other))),
        reply,
        ...this.tasksOf(inner.filter(isLate)),
      ]);
  }

  private make(
    { call, span }: Visit,
    isReply: boolean,
    payload: SpanPayload,
    after: Messages,
  ): RecordedMessage {
    const message: RecordedMessage = {
      kind: "message",
      conversation: this.conversation,
      file: span.file,
      line: span.line,
      time: (isReply ? span.end : span.start) || undefined,
      index: this.messages.length,
      from: isReply ? call.to : call.from,
      to: isReply ? call.from : call.to,
      label: isReply ? statusOf(span) : call.label,
      payload,
      part: isReply ? "reply" : call.hasReply ? "request" : "notification",
      call: call.hasReply ? call.id : undefined,
      after,
      givenUp: isReply && isGivenUp(call),
    };
    this.messages.push(message);
    return message;
  }
}

function visitsOf(calls: readonly Call[], handler: Handler): Visit[] {
  const visits = calls.map(
    (call): Visit => ({
      call,
      span: (call.client ?? call.server) as Span,
      handler,
      request: undefined,
      last: undefined,
    }),
  );
  if (visits.every(({ span }) => Number.isInteger(span.start))) handler.slack = 1;
  return visits.sort(
    (a, b) => a.span.start - b.span.start || endOf(a) - endOf(b) || (a.call.id < b.call.id ? -1 : 1),
  );
}

/** The caller saw a failure with no status, and the server's span, if there is one, tells otherwise. */
function isGivenUp({ client, server }: Call): boolean {
  if (!client) return false;
  const seen = statusOf(client);
  return UNANSWERED.has(seen) && (!server || statusOf(server) !== seen);
}
