// A recording in a saved log: a field of the header, and then a line for each message.
import * as z from "zod/mini";
import { type Json, stringifyJson } from "../../support/index.js";
import { type Conversation, type RecordedMessage, TRAFFIC_KINDS } from "../recording/message.js";
import { Recording } from "../recording/recording.js";

/** Built on demand, since most runs never open a log. */
export function recordingSchemas() {
  const count = z.int().check(z.nonnegative());
  const finding = z.object({
    severity: z.enum(["error", "warning"]),
    sentence: z.string(),
    at: z.string(),
    message: z.optional(count),
    earlier: z.optional(count),
    ruleAt: z.optional(z.string()),
  });
  const ending = z.object({ from: z.string(), status: z.optional(z.union([z.number(), z.string()])) });
  return {
    header: z.object({
      recording: z.object({
        name: z.nullable(z.string()),
        kind: z.enum(TRAFFIC_KINDS),
        framing: z.optional(z.literal("content-length")),
        files: z.array(z.string()),
        protocol: z.nullable(z.string()),
        messages: z.int().check(z.positive()),
        acts: z.nullable(z.array(count)),
        incidents: z.array(
          z.object({ position: count, at: z.string(), text: z.string(), ending: z.optional(ending) }),
        ),
        findings: z.array(finding),
      }),
    }),
    message: z.object({
      type: z.literal("message"),
      from: z.string(),
      to: z.string(),
      label: z.string(),
      part: z.enum(["request", "reply", "notification"]),
      call: z.optional(z.union([z.string(), z.number()])),
      time: z.optional(z.number()),
      file: count,
      line: count,
      after: z.optional(z.array(count)),
      givenUp: z.optional(z.boolean()),
      payload: z.custom<Json>((value) => value !== undefined),
    }),
  };
}

type Schemas = ReturnType<typeof recordingSchemas>;
export type RecordingHeader = z.infer<Schemas["header"]>["recording"];
type MessageLine = z.infer<Schemas["message"]>;

export function recordingHeader(recording: Recording): RecordingHeader {
  const { conversation, files, protocol, messages, acts, incidents, findings } = recording;
  return {
    name: conversation.name,
    kind: conversation.kind,
    framing: conversation.framing,
    files: [...files],
    protocol,
    messages: messages.length,
    acts: acts && [...acts],
    incidents: [...incidents],
    findings: findings.map(({ severity, sentence, at, message, earlier, ruleAt }) => ({
      severity,
      sentence,
      at,
      message: message?.index,
      earlier: earlier?.index,
      ruleAt,
    })),
  };
}

export function* messageLines({ messages, files }: Recording): Generator<string> {
  const numbers = new Map(files.map((file, index) => [file, index]));
  for (const { from, to, label, part, call, time, file, line, after, givenUp, payload } of messages) {
    const own = { from, to, label, part, call, time, file: numbers.get(file) ?? 0, line };
    const record: MessageLine = {
      type: "message",
      ...own,
      after: after?.map(({ index }) => index),
      givenUp: givenUp || undefined,
      payload,
    };
    yield stringifyJson(record);
  }
}

/** Takes the lines of the messages that a header announces. */
export class RecordingLoader {
  private readonly conversation: Conversation;
  private readonly messages: RecordedMessage[] = [];

  constructor(private readonly header: RecordingHeader) {
    this.conversation = {
      name: header.name,
      kind: header.kind,
      ...(header.framing && { framing: header.framing }),
    };
  }

  /** The recording, once it is whole; or what is wrong with it. */
  add({ type: _, file, after, time, call, ...rest }: MessageLine): Recording | string | undefined {
    const { header, conversation, messages } = this;
    const index = messages.length;
    const path = header.files[file];
    if (path === undefined) return `the header has no file ${file}`;
    if (after?.some((other) => other >= index)) return 'the field "after" names a later message';
    const earlier = after?.map((other) => messages[other] as RecordedMessage);
    messages.push({ kind: "message", conversation, index, file: path, time, call, after: earlier, ...rest });
    if (messages.length < header.messages) return undefined;
    if (header.acts && !arePossible(header.acts, messages.length))
      return `the header's "acts" are not an order of these messages`;
    const findings = header.findings.map((finding) => ({
      ...finding,
      message: messages[finding.message ?? -1],
      earlier: messages[finding.earlier ?? -1],
    }));
    return new Recording({ ...header, conversation, messages, findings });
  }
}

/** Every message is sent, in order, and received at most once after that. */
function arePossible(acts: readonly number[], messages: number): boolean {
  let sent = 0;
  const isPossible = (act: number): boolean => (act % 2 === 0 ? act === 2 * sent++ : act < 2 * sent);
  return acts.every(isPossible) && sent === messages && new Set(acts).size === acts.length;
}
