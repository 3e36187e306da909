// From calls to messages. Structure orders them; time is compared only within one handler, on one clock.
import type { Conversation, RecordedMessage, SpanPayload } from "../events.js";
import type { Call } from "./calls.js";
import { endOf, Handler, type Messages, type Visit } from "./handler.js";
import { statusOf } from "./naming.js";
import type { Span } from "./span.js";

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
    visit.isGivenUp = wasGivenUp(call);
    // In place, since a copy for each call would cost a tenth of all the reading.
    const attributes =
      client && server ? Object.assign(server.attributes, client.attributes) : span.attributes;
    const after = handler.before(client ? span.start : Number.NEGATIVE_INFINITY);
    const payload = { span: id, parent, server: server?.id ?? null, attributes };
    visit.request = visit.last = this.make(visit, false, payload, after);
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
    { call, span, isGivenUp }: Visit,
    isReply: boolean,
    payload: SpanPayload,
    after: Messages,
  ): RecordedMessage {
    const { file, line } = (isReply && !isGivenUp && call.server) || span;
    const message: RecordedMessage = {
      kind: "message",
      conversation: this.conversation,
      file,
      line,
      time: (isReply ? span.end : span.start) || undefined,
      index: this.messages.length,
      from: isReply ? call.to : call.from,
      to: isReply ? call.from : call.to,
      label: isReply ? statusOf(span) : call.label,
      payload,
      part: isReply ? "reply" : call.hasReply ? "request" : "notification",
      call: call.hasReply ? call.id : undefined,
      after,
      givenUp: isReply && isGivenUp,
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
      isGivenUp: false,
    }),
  );
  if (visits.every(({ span }) => Number.isInteger(span.start))) handler.slack = 1;
  return visits.sort(
    (a, b) => a.span.start - b.span.start || endOf(a) - endOf(b) || (a.call.id < b.call.id ? -1 : 1),
  );
}

/** The caller saw a failure with no status, and the server's span, if there is one, tells otherwise. */
function wasGivenUp({ client, server }: Call): boolean {
  if (!client) return false;
  const seen = statusOf(client);
  return UNANSWERED.has(seen) && (!server || statusOf(server) !== seen);
}
