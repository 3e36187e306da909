// A plain global type is checked role by role, so each recorded message becomes a send and a receipt.
import { type Protocol, statesOf } from "../../protocol/index.js";
import type { Json } from "../../support/index.js";
import {
  atOf,
  type Conversation,
  type RecordedAction,
  type RecordedMessage,
  type TrafficEvent,
} from "../events.js";
import { sessionFrameIn } from "../formats/wire.js";
import { isNamed } from "../gathering/gatherer.js";
import { type Aliases, aliasesOf } from "../slices/opening.js";
import { roleWord } from "../slices/routes.js";
import { sending } from "../slices/wording.js";

export class MessageRecords {
  messages = 0;
  /** Traces that lack a span, and so are not judged. */
  unknown = 0;
  /** Such as `editor as client`. */
  readonly castings = new Set<string>();
  private readonly roles: readonly string[];
  /** How many values the protocol gives each label. */
  private readonly arities = new Map<string | null, number>();
  private readonly open = new Map<Conversation, { readonly aliases: Aliases } | "unknown">();

  constructor(
    protocol: Protocol,
    private readonly session: string | undefined,
  ) {
    const opener = protocol.start.exchanges[0]?.pair.from;
    this.roles = protocol.roles
      .toSorted((a, b) => Number(b === opener) - Number(a === opener))
      .map(({ name }) => name);
    for (const { exchanges } of statesOf(protocol))
      for (const { pair, label, payload } of exchanges)
        this.arities.set(`${pair.from.name} ${label}`, payload.length);
  }

  /** Trace records and remarks pass through. */
  convert(events: readonly TrafficEvent[]): readonly TrafficEvent[] {
    if (events.every(({ kind }) => kind === "action")) return events;
    return events.flatMap((event): TrafficEvent | TrafficEvent[] => {
      if (event.kind === "action" || !("conversation" in event)) return event;
      if (this.session !== undefined && !isNamed(event.conversation, this.session)) return [];
      if (event.kind === "message") return this.recordsOf(event);
      if (event.kind === "stray")
        return { kind: "skipped", notice: { at: atOf(event), message: sending(event) } };
      if (event.kind === "lost" && !this.open.has(event.conversation)) this.unknown++;
      if (event.kind === "lost") this.open.set(event.conversation, "unknown");
      if (event.kind === "end") this.open.delete(event.conversation);
      return [];
    });
  }

  private recordsOf(message: RecordedMessage): RecordedAction[] {
    const { conversation, file, line, time } = message;
    const known = this.open.get(conversation) ?? this.cast(message);
    this.messages++;
    if (known === "unknown") return [];
    const roleOf = (name: string): string =>
      known.aliases?.get(name) ?? (this.roles.includes(name) ? name : roleWord(name));
    const frame = conversation.kind === "text" ? sessionFrameIn(message.payload) : undefined;
    const named = (role: string | undefined): string | undefined => this.roles.find((name) => name === role);
    const [from, to] = [named(frame?.from) ?? roleOf(message.from), named(frame?.to) ?? roleOf(message.to)];
    const label = frame ? (frame.label ?? null) : message.label;
    const arity = this.arities.get(`${from} ${label}`);
    const values = frame && arity ? ((frame.values ?? []) as Json[]) : valuesOf(message.payload, arity);
    const shared = {
      kind: "action",
      conversation,
      file,
      line,
      time,
      label,
      values,
      origin: undefined,
      text: sending(message),
    } as const;
    return [
      { ...shared, role: from, op: "send", peer: to },
      { ...shared, role: to, op: "receive", peer: from },
    ];
  }

  private cast(first: RecordedMessage): { readonly aliases: Aliases } {
    const known = { aliases: aliasesOf(this.roles, first) };
    for (const [name, role] of known.aliases ?? [])
      if (name !== role) this.castings.add(`${name} as ${role}`);
    this.open.set(first.conversation, known);
    return known;
  }
}

/** A label with no type says nothing of the payload. With one type, that is the whole message's. */
function valuesOf(payload: Json, arity: number | undefined): readonly Json[] | undefined {
  if (!arity) return undefined;
  return arity > 1 && Array.isArray(payload) ? payload : [payload];
}
