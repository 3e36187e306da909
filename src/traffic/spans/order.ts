// From calls to messages. Structure orders them; time is compared only within one handler, on one clock.
import type { Conversation, RecordedMessage, SpanPayload } from "../events.js";
import type { Call } from "./calls.js";
import { endOf, Handler, type Messages, type Visit } from "./handler.js";
import { statusOf } from "./naming.js";
import type { TraceSpan } from "./span.js";

const UNANSWERED = new Set(["error", "cancelled", "deadline_exceeded"]);

/**
 * The messages of a trace, in an order that respects `after`. Where the clock cannot tell whether two calls
 * overlapped, the first is answered before the second is made.
 */
export function orderCalls(roots: readonly Call[][], conversation: Conversation): RecordedMessage[] {
  const ordering = new Ordering(conversation);
  for (const calls of roots) ordering.run(calls);
  return ordering.messages;
}

/** A handler whose messages are being made. */
interface Frame {
  readonly handler: Handler;
  /** The call that it serves, until that has its reply. */
  owner: Visit | undefined;
  /** In the order of their starts. Those from `late` on were made after the reply. */
  readonly visits: readonly Visit[];
  readonly late: number;
  next: number;
  /** Made and not yet answered, with the first to end last. */
  readonly waiting: Visit[];
}

class Ordering {
  readonly messages: RecordedMessage[] = [];
  /** Instead of recursion, since a trace may be of any depth. */
  private readonly stack: Frame[] = [];

  constructor(private readonly conversation: Conversation) {}

  /** Each request comes after the replies that may have come before it. */
  run(calls: readonly Call[]): void {
    const { stack } = this;
    stack.push(frameOf(calls, undefined));
    for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
      const { handler, owner, waiting } = frame;
      const visit = owner && frame.next === frame.late ? undefined : frame.visits[frame.next];
      const due = waiting.at(-1);
      if (due && (!visit || endOf(due) <= visit.span.start + handler.slack)) {
        waiting.pop();
        if (due.call.calls.length > 0) stack.push(frameOf(due.call.calls, due));
        else this.reply(due, [due.request as RecordedMessage]);
      } else if (visit) {
        this.ask(visit);
        addByEnd(waiting, visit);
        frame.next++;
      } else if (owner) {
        this.reply(owner, handler.before(replyTimeOf(owner, handler) + handler.slack));
        handler.replied(owner.last as RecordedMessage);
        frame.owner = undefined;
      } else stack.pop();
    }
  }

  private ask(visit: Visit): void {
    const { call, span, handler } = visit;
    const { id, parent, job, client, server } = call;
    const payload = { span: id, parent, server: server?.id ?? null, attributes: attributesOf(call, span) };
    const after = handler.before(client ? span.start : Number.NEGATIVE_INFINITY);
    visit.request = visit.last = this.make(
      visit,
      undefined,
      job === undefined ? payload : { ...payload, job },
      after,
    );
  }

  private reply(visit: Visit, after: Messages): void {
    if (visit.call.hasReply)
      visit.last = this.make(visit, statusOf(visit.span), visit.request?.payload as SpanPayload, after);
    visit.handler.finished(visit);
  }

  private make(
    { call, span }: Visit,
    status: string | undefined,
    payload: SpanPayload,
    after: Messages,
  ): RecordedMessage {
    const isReply = status !== undefined;
    const isGivenUp = isReply && wasGivenUp(call, status);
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
      label: status ?? call.label,
      payload,
      part: isReply ? "reply" : call.hasReply ? "request" : "notification",
      call: call.hasReply ? call.id : undefined,
      after,
      givenUp: isGivenUp,
    };
    this.messages.push(message);
    return message;
  }
}

function frameOf(calls: readonly Call[], owner: Visit | undefined): Frame {
  const handler = new Handler(owner?.request);
  const visits = calls.map((call): Visit => {
    const span = (call.client ?? call.server) as TraceSpan;
    return { call, span, handler, request: undefined, last: undefined };
  });
  if (visits.every(({ span }) => Number.isInteger(span.start))) handler.slack = 1;
  const replyTime = owner ? replyTimeOf(owner, handler) : Number.POSITIVE_INFINITY;
  const isLate = ({ call, span }: Visit): boolean => call.client !== undefined && span.start > replyTime;
  const compare = (a: Visit, b: Visit): number =>
    Number(isLate(a)) - Number(isLate(b)) ||
    a.span.start - b.span.start ||
    endOf(a) - endOf(b) ||
    (a.call.id < b.call.id ? -1 : 1);
  // Sorting has a cost of its own, however few the calls.
  if (visits.some((visit, at) => at > 0 && compare(visits[at - 1] as Visit, visit) > 0)) visits.sort(compare);
  const late = visits.findIndex(isLate);
  return { handler, owner, visits, late: late < 0 ? visits.length : late, next: 0, waiting: [] };
}

function replyTimeOf({ call }: Visit, { slack }: Handler): number {
  return call.hasReply && call.server?.end ? call.server.end + slack : Number.POSITIVE_INFINITY;
}

function addByEnd(waiting: Visit[], visit: Visit): void {
  let at = waiting.length;
  for (; at > 0 && endOf(waiting[at - 1] as Visit) <= endOf(visit); at--)
    waiting[at] = waiting[at - 1] as Visit;
  waiting[at] = visit;
}

/** In place, since a copy for each call would cost a tenth of all the reading. */
function attributesOf({ client, server }: Call, own: TraceSpan): TraceSpan["attributes"] {
  return client && server ? Object.assign(server.attributes, client.attributes) : own.attributes;
}

/** The caller saw a failure with no status, and the server's span, if there is one, tells otherwise. */
function wasGivenUp({ client, server }: Call, seen: string): boolean {
  return client !== undefined && UNANSWERED.has(seen) && (!server || statusOf(server) !== seen);
}
