// The live conversation of a play, named and checked as a recording is.
import { basename } from "node:path";
import { atOf, type Place } from "../../history/recording.door.js";
import type { Protocol, Rulebook } from "../../protocol/index.js";
import type { Json } from "../../support/index.js";
import {
  type Conversation,
  citationOf,
  type RecordedMessage,
  type SliceFinding,
  sending,
  TrafficChecker,
  type TrafficEvent,
  Watch,
  Wire,
} from "../../traffic/index.js";
import type { PlayFinding } from "./faults.js";

/** Stands for a file in the place of a message that is in none. */
export const LIVE = "live";

export class Transcript {
  readonly events: TrafficEvent[] = [];
  readonly messages: RecordedMessage[] = [];
  /** The file that the traffic chose, by name. */
  protocol: string | undefined;
  private readonly reading = { file: LIVE, emit: (event: TrafficEvent) => this.take(event) };
  private readonly wire = new Wire(this.reading, null);
  private readonly conversation: Conversation;
  private readonly checker: TrafficChecker | undefined;
  private readonly watch: Watch | undefined;

  constructor(
    { kind, framing, start }: Conversation,
    private readonly rulebook: Rulebook | undefined,
    globalType: Protocol | undefined,
    private readonly report: (finding: PlayFinding, sender: string) => void,
  ) {
    this.wire.known = { framing, start };
    this.conversation = this.wire.decide(kind);
    this.watch = globalType && new Watch(globalType);
    this.protocol = globalType?.name;
    this.checker =
      rulebook &&
      new TrafficChecker(rulebook, {
        began: (_, chosen) => (this.protocol ??= basename(chosen.at(-1) ?? rulebook.path, ".mpst")),
        report: (finding) => this.judge(finding),
        strayed: (output) =>
          this.tell(output, { severity: "error", status: "violation", message: sending(output) }),
      });
  }

  /** Gives the messages that it holds: none for stray output, and several for a batch. */
  add(from: string, to: string, body: Json, place?: Place): RecordedMessage[] {
    const known = this.messages.length;
    this.reading.file = place?.file ?? LIVE;
    this.wire.send({ from, to, line: place?.line ?? known + 1, time: Date.now() }, body);
    if (this.messages.length === known) this.settle();
    return this.messages.slice(known);
  }

  close(from: string): void {
    this.reading.file = LIVE;
    this.wire.close({ from, line: this.messages.length + 1, time: Date.now() });
  }

  exit(from: string, status: number | string): void {
    this.reading.file = LIVE;
    this.wire.exit({ from, line: this.messages.length + 1, time: Date.now() }, status);
  }

  /** Judges what has come so far, without waiting for the messages that would choose the protocol. */
  settle(): void {
    this.checker?.settle();
  }

  end(): void {
    this.wire.end();
  }

  /** The messages that would be left without what the protocol owes them, if it all ended here. */
  owed(): RecordedMessage[] {
    if (!this.rulebook) return [];
    const owed = new Set<RecordedMessage>();
    const checker = new TrafficChecker(this.rulebook, {
      report({ status, severity, message }) {
        if (status === "incomplete" && severity === "error" && message.kind === "message") owed.add(message);
      },
    });
    for (const event of [...this.events, { kind: "end", conversation: this.conversation } as const])
      checker.add(event);
    return [...owed];
  }

  private take(event: TrafficEvent): void {
    this.events.push(event);
    if (event.kind === "message") this.messages.push(event);
    this.checker?.add(event);
    const breach = event.kind === "message" && this.watch?.add(event)?.message;
    if (breach) this.tell(event, { severity: "error", status: "violation", message: breach });
  }

  private judge(finding: SliceFinding): void {
    const { severity, status, text, isRepeat } = finding;
    if (!isRepeat) this.tell(finding.message, { severity, status, message: text, ...citationOf(finding) });
  }

  private tell(subject: SliceFinding["message"], finding: Omit<PlayFinding, "at" | "index">): void {
    const index = subject.kind === "message" ? subject.index : this.messages.at(-1)?.index;
    this.report({ ...finding, at: atOf(subject), index }, subject.from);
  }
}
