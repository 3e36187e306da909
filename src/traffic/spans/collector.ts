// Spans arrive late, out of order, twice or never, so a trace is held until it is unlikely to grow.
import { atOf, type Conversation, type TrafficEvent } from "../events.js";
import { Fingerprints } from "../fingerprints.js";
import { Calls } from "./calls.js";
import { Directory } from "./directory.js";
import { orderCalls } from "./order.js";
import type { TraceSpan } from "./span.js";
import { Tree } from "./tree.js";

/** How long a trace waits for more: for so many other spans, or when following for so many milliseconds. */
interface Patience {
  readonly spans: number;
  readonly milliseconds: number;
}

/** An SDK exports every five seconds. */
const IF_WHOLE: Patience = { spans: 10_000, milliseconds: 6000 };
const IF_LACKING: Patience = { spans: 200_000, milliseconds: 30_000 };
const TRACES_IN_A_BATCH = 500;

interface Trace {
  readonly name: string;
  readonly spans: TraceSpan[];
  /** The count of spans and the time at its latest span. */
  count: number;
  time: number;
  /** Undefined until it has been looked at, and again once it grows. */
  tree: Tree | undefined;
}

export class SpanCollector {
  /** Both hold the longest untouched first. */
  private readonly growing = new Map<string, Trace>();
  private readonly lacking = new Map<string, Trace>();
  private readonly finished = new Fingerprints();
  private readonly directory = new Directory();
  private latest: Trace | undefined;
  private count = 0;
  private now = performance.now();
  private lateTrace = "";

  constructor(private readonly emit: (event: TrafficEvent) => void) {}

  /** Says what is wrong with the span instead, if anything is. */
  add(span: TraceSpan): string | undefined {
    if (span.trace === "" || span.id === "") return `the span has no ${span.id === "" ? "id" : "trace id"}`;
    const trace = this.latest?.name === span.trace ? this.latest : this.touch(span);
    if (!trace) return undefined;
    this.directory.services.add(span.service);
    trace.spans.push(span);
    trace.count = ++this.count;
    trace.time = this.now;
    this.latest = trace;
    return undefined;
  }

  release(isFollowing: boolean): void {
    this.now = performance.now();
    this.latest = undefined;
    const isDue = ({ count, time }: Trace, { spans, milliseconds }: Patience): boolean =>
      this.count - count > spans || (isFollowing && this.now - time > milliseconds);
    for (const trace of this.growing.values()) {
      if (!isDue(trace, IF_WHOLE)) break;
      if (this.settle(trace).looksWhole) this.finish(trace);
      else this.lacking.set(trace.name, trace);
    }
    for (const trace of this.lacking.values()) {
      if (!isDue(trace, IF_LACKING)) break;
      this.finish(trace);
    }
  }

  /** At the end of the inputs. Says whether more is left. */
  finishSome(): boolean {
    for (const trace of this.growing.values()) {
      this.settle(trace);
      this.lacking.set(trace.name, trace);
    }
    let done = 0;
    for (const trace of this.lacking.values()) {
      if (done++ === TRACES_IN_A_BATCH) return true;
      this.finish(trace);
    }
    return false;
  }

  private touch(span: TraceSpan): Trace | undefined {
    const name = span.trace;
    const held = this.growing.get(name) ?? this.lacking.get(name);
    if (!held && this.finished.has(name)) {
      const message = `left out a span that came long after the rest of trace ${name}`;
      if (this.lateTrace !== name) this.emit({ kind: "skipped", notice: { at: atOf(span), message } });
      this.lateTrace = name;
      return undefined;
    }
    const trace = held ?? { name, spans: [], count: 0, time: 0, tree: undefined };
    if (held) (held.tree ? this.lacking : this.growing).delete(name);
    trace.tree = undefined;
    this.growing.set(name, trace);
    return trace;
  }

  private settle(trace: Trace): Tree {
    trace.tree = new Tree(trace.spans);
    trace.tree.teach(this.directory);
    this.growing.delete(trace.name);
    return trace.tree;
  }

  private finish({ name, tree }: Trace): void {
    this.lacking.delete(name);
    this.finished.add(name);
    const conversation: Conversation = { name, kind: "spans" };
    const { roots, losses } = new Calls(tree as Tree, this.directory);
    const messages = orderCalls(roots, conversation);
    for (const {
      witness: { file, line, start },
      call,
    } of losses)
      this.emit({ kind: "lost", conversation, file, line, time: start, span: call });
    for (const message of messages) this.emit(message);
    if (losses.length + messages.length > 0) this.emit({ kind: "end", conversation });
  }
}
