// Holds the conversations of a recording in memory, so that they can be stepped through.
import { type Finding, type Incident, Recording } from "../../history/recording.door.js";
import {
  describeHeap,
  excerpt,
  isShortOfMemory,
  MORE_MEMORY,
  showData,
  UsageError,
  unreachable,
} from "../../support/index.js";
import {
  atOf,
  type Close,
  type Conversation,
  type Exit,
  type HangUp,
  type LostSpan,
  type Notice,
  type RecordedAction,
  type RecordedMessage,
  type StrayOutput,
  type TrafficEvent,
} from "../events.js";
import { sliceJudge } from "../slices/judge.js";
import { joinActions } from "./actions.js";
import type { Judge, JudgeMaker } from "./judge.js";

/** The rest of the heap is for the run, which takes several times as much as its messages. */
const HEAP_SHARE = 0.5;

interface Held {
  readonly conversation: Conversation;
  readonly messages: RecordedMessage[];
  readonly actions: RecordedAction[];
  readonly incidents: Incident[];
  readonly findings: Finding[];
  protocol: string | null;
}

export class Gatherer {
  readonly warnings: Notice[] = [];
  readonly errors: Notice[] = [];
  /** How many events it has kept. */
  size = 0;
  /** A session of trace records is known by its name. */
  private readonly held = new Map<Conversation | string | null, Held>();
  private readonly judge: Judge;
  private latest: Held | undefined;

  /** `session` leaves out the other conversations. */
  constructor(
    readonly files: readonly string[],
    private readonly options: { readonly session?: string; readonly judge?: JudgeMaker } = {},
  ) {
    this.judge = (options.judge ?? sliceJudge())((conversation, finding) =>
      this.heldFor(conversation).findings.push(finding),
    );
  }

  take(events: readonly TrafficEvent[]): void {
    const { session } = this.options;
    for (const event of events) {
      if ("notice" in event) (event.kind === "skipped" ? this.warnings : this.errors).push(event.notice);
      else if (session === undefined || isNamed(event.conversation, session)) {
        const held = this.heldFor(event.conversation);
        if (event.kind === "message") held.messages.push(event);
        else if (event.kind === "action") held.actions.push(event);
        else if (event.kind !== "end")
          held.incidents.push({
            position: held.messages.length,
            at: atOf(event),
            text: describeIncident(event),
            ...(event.kind === "close" && { ending: { from: event.from } }),
            ...(event.kind === "exit" && { ending: { from: event.from, status: event.status } }),
          });
        else held.protocol = this.judge.protocolOf(held.conversation);
        if (event.kind !== "action") this.judge.add(event);
        this.size++;
      }
    }
    if (isShortOfMemory(HEAP_SHARE))
      throw new UsageError(
        `the recording does not fit ${describeHeap()}: open one conversation with --session, or check it with trace --check; ${MORE_MEMORY}`,
      );
  }

  /** The conversations that have messages so far, worst first. */
  recordings(): Recording[] {
    const rank = ({ firstFault, findings }: Recording): number =>
      firstFault ? 0 : findings.length > 0 ? 1 : 2;
    return [...this.held.values()]
      .filter(({ messages, actions }) => messages.length + actions.length > 0)
      .map((held) => this.recordingOf(held))
      .sort((a, b) => rank(a) - rank(b));
  }

  /** The name of the conversation that spoke last. */
  get latestName(): string | null | undefined {
    return this.latest?.conversation.name;
  }

  /** What is known of the conversations that have no messages, such as a server's that failed to start. */
  get incidents(): Incident[] {
    return [...this.held.values()].flatMap(({ messages, incidents }) =>
      messages.length === 0 ? incidents : [],
    );
  }

  private recordingOf({ conversation, messages, actions, incidents, findings, protocol }: Held): Recording {
    const common = { conversation, files: this.files, incidents: [...incidents] };
    if (actions.length > 0)
      return new Recording({ ...common, ...joinActions(conversation, actions), protocol: null });
    const name = protocol ?? this.judge.protocolOf(conversation);
    return new Recording({ ...common, messages: [...messages], acts: null, findings, protocol: name });
  }

  private heldFor(conversation: Conversation): Held {
    if (this.latest?.conversation === conversation) return this.latest;
    const key = conversation.kind === "records" ? conversation.name : conversation;
    this.latest = this.held.get(key) ?? {
      conversation,
      messages: [],
      actions: [],
      incidents: [],
      findings: [],
      protocol: null,
    };
    this.held.set(key, this.latest);
    return this.latest;
  }
}

/** A trace's id is long, so its start will do. */
export function isNamed({ name, kind }: Conversation, wanted: string): boolean {
  return name === wanted || (kind === "spans" && name !== null && name.startsWith(wanted));
}

function describeIncident(event: StrayOutput | Close | HangUp | Exit | LostSpan): string {
  switch (event.kind) {
    case "stray":
      return `${excerpt(event.from)} writes what is no message: ${excerpt(event.text)}`;
    case "close":
      return `${excerpt(event.from)} closes`;
    case "hangUp":
      return `${excerpt(event.from)} hangs up on id ${showData(event.call)}`;
    case "exit":
      return `${excerpt(event.from)} exits with ${excerpt(String(event.status))}`;
    case "lost":
      return "a span is missing, so calls may be missing too";
    default:
      return unreachable(event);
  }
}
