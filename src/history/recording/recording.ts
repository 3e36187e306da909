import { atOf, type Conversation, type RecordedMessage } from "./message.js";

/** What a protocol has against a recording. The recording is a fact, so this only marks a message. */
export interface Finding {
  readonly severity: "error" | "warning";
  /** What happened, and the rule that it breaks. */
  readonly sentence: string;
  /** `file:line` */
  readonly at: string;
  /** The message at fault. For a fault that is no message, such as stray output, the last before it, if any. */
  readonly message: RecordedMessage | undefined;
  /** The message that explains it: the first answer to a request that is answered twice, say. */
  readonly earlier: RecordedMessage | undefined;
  /** Where the protocol has the rule, as `file:line`. */
  readonly ruleAt?: string;
}

/** Whether its message is the one at fault, and did not just come before the fault. */
export function blamesMessage({ message, at }: Finding): boolean {
  return message !== undefined && atOf(message) === at;
}

/** What a recording holds besides messages: stray output, a close, an exit or a lost span. */
export interface Incident {
  /** How many messages come before it. */
  readonly position: number;
  readonly at: string;
  readonly text: string;
  /** Set if a side closes; with a status, if it exits. */
  readonly ending?: { readonly from: string; readonly status?: number | string };
}

export interface RecordingParts {
  readonly conversation: Conversation;
  /** All that were read together, as the user named them. */
  readonly files: readonly string[];
  readonly messages: readonly RecordedMessage[];
  /**
   * The sends and receipts that are known, in an order that they can have: `2 * index` for a message's send, and one
   * more for its receipt. Null if each message is received as it is sent, which is all that a tap can tell.
   */
  readonly acts: readonly number[] | null;
  readonly incidents: readonly Incident[];
  /** The protocol that it was checked against, as `trace` would be given it; null if none. */
  readonly protocol: string | null;
  readonly findings: readonly Finding[];
}

const NONE: readonly Finding[] = [];

/** One conversation, held whole so that it can be stepped through. */
export class Recording {
  readonly conversation: Conversation;
  readonly files: readonly string[];
  readonly messages: readonly RecordedMessage[];
  readonly acts: readonly number[] | null;
  readonly incidents: readonly Incident[];
  readonly protocol: string | null;
  /** In the order of their messages. */
  readonly findings: readonly Finding[];
  private readonly marks = new Map<RecordedMessage | undefined, Finding[]>();
  /** By index, one more than the index of a request's first reply or a reply's request. */
  private partners: Int32Array | undefined;

  constructor(parts: RecordingParts) {
    this.conversation = parts.conversation;
    this.files = parts.files;
    this.messages = parts.messages;
    this.acts = parts.acts;
    this.incidents = parts.incidents;
    this.protocol = parts.protocol;
    this.findings = parts.findings.toSorted((a, b) => (a.message?.index ?? -1) - (b.message?.index ?? -1));
    for (const finding of this.findings) {
      const own = this.marks.get(finding.message);
      if (own) own.push(finding);
      else this.marks.set(finding.message, [finding]);
    }
  }

  get firstFault(): Finding | undefined {
    return this.findings.find(({ severity }) => severity === "error");
  }

  /** Without a message, those that come before all. */
  findingsAt(message: RecordedMessage | undefined): readonly Finding[] {
    return this.marks.get(message) ?? NONE;
  }

  requestOf(reply: RecordedMessage): RecordedMessage | undefined {
    return reply.part === "reply" ? this.partnerOf(reply) : undefined;
  }

  /** The first, if there are several. */
  replyTo(request: RecordedMessage): RecordedMessage | undefined {
    return request.part === "request" ? this.partnerOf(request) : undefined;
  }

  /** In milliseconds, of the call that the message is a half of. */
  latencyOf(message: RecordedMessage): number | undefined {
    const other = this.partnerOf(message)?.time;
    return other === undefined || message.time === undefined ? undefined : Math.abs(other - message.time);
  }

  private partnerOf({ index }: RecordedMessage): RecordedMessage | undefined {
    this.partners ??= pairCalls(this.messages);
    return this.messages[(this.partners[index] ?? 0) - 1];
  }
}

function pairCalls(messages: readonly RecordedMessage[]): Int32Array {
  const partners = new Int32Array(messages.length);
  const byCaller = new Map<string, Map<RecordedMessage["call"], number>>();
  for (const { index, from, to, part, call } of messages) {
    if (call === undefined) continue;
    if (part === "request") byCaller.set(from, (byCaller.get(from) ?? new Map()).set(call, index));
    const request = part === "reply" ? byCaller.get(to)?.get(call) : undefined;
    if (request === undefined) continue;
    partners[index] = request + 1;
    partners[request] ||= index + 1;
  }
  return partners;
}
