// What the two ways to play one side of a recording share. A player does no input or output, and reads no clock to decide.
import { atOf } from "../../history/recording.door.js";
import { type Json, stringifyJson } from "../../support/index.js";
import { named, type RecordedMessage, type StreamFrame } from "../../traffic/index.js";
import { refusalOf } from "./envelope.js";
import { differing, type PlayFinding } from "./faults.js";
import { Pairing } from "./pairing.js";
import type { Part } from "./part.js";
import { Script } from "./script.js";
import { Transcript } from "./transcript.js";

export abstract class Player {
  readonly role: string;
  readonly peer: string;
  readonly script: Script;
  readonly pairing: Pairing;
  readonly transcript: Transcript;
  readonly findings: PlayFinding[] = [];
  /** The first finding that fails the play. */
  fault: PlayFinding | undefined;
  /** How many of the other side's messages were as recorded. */
  matched = 0;
  /** The recorded message that each live one stands for. */
  readonly originals = new Map<RecordedMessage, RecordedMessage>();
  /** The played side's requests that have no answer yet, as they were sent. */
  protected readonly unanswered = new Map<RecordedMessage["call"], RecordedMessage>();
  private readonly outbox: string[] = [];

  constructor({ recording, rulebook, globalType, role, ignore }: Part) {
    const [first] = recording.messages as [RecordedMessage];
    this.role = role;
    this.peer = first.from === role ? first.to : first.from;
    this.script = new Script(recording, rulebook);
    this.pairing = new Pairing(this.script, role, ignore);
    this.transcript = new Transcript(recording.conversation, rulebook, globalType, (finding, sender) =>
      this.judge(finding, sender),
    );
  }

  /** Sends what is due, and gives the time by which it must be called again. */
  abstract advance(now: number): number;

  /** The texts to write, each a message. */
  takeOutput(): string[] {
    return this.outbox.splice(0);
  }

  receive(frame: StreamFrame): void {
    if (frame.kind === "oversized") {
      const message = `${this.peer} writes a message that is too long to read`;
      this.report({ severity: "error", status: "violation", ...this.here, message });
      return;
    }
    const isBlank = frame.kind === "text" && frame.text.trim() === "";
    if (isBlank && !this.isPlain) return;
    for (const live of this.transcript.add(
      this.peer,
      this.role,
      frame.kind === "json" ? frame.value : frame.text,
    )) {
      const request = live.part === "reply" ? this.unanswered.get(live.call) : undefined;
      if (request) this.unanswered.delete(live.call);
      this.take(live, request);
    }
  }

  /** For a reply, `request` is the live request that it answers. */
  protected abstract take(live: RecordedMessage, request: RecordedMessage | undefined): void;

  /** Hears what the protocol has against a message of either side. */
  protected abstract judge(finding: PlayFinding, sender: string): void;

  /** Whether the messages are not calls, so that only their order ties them. */
  protected get isPlain(): boolean {
    return this.script.recording.conversation.kind === "text";
  }

  /** The side that was the first to close or exit in the recording. */
  protected get firstToLeave(): string | undefined {
    return this.script.recording.incidents.find(({ ending }) => ending)?.ending?.from;
  }

  /** The place of the latest message. */
  protected get here(): Pick<PlayFinding, "at" | "index"> {
    const latest = this.transcript.messages.at(-1) ?? (this.script.messages[0] as RecordedMessage);
    return { at: atOf(latest), index: this.transcript.messages.at(-1)?.index };
  }

  protected report(finding: PlayFinding): void {
    // A violation that waits for the protocol to be chosen comes first.
    if (finding.severity === "error" && finding.slice === undefined) this.transcript.settle();
    this.findings.push(finding);
    if (finding.severity === "error") this.fault ??= finding;
  }

  protected compare(
    severity: PlayFinding["severity"],
    recorded: RecordedMessage,
    live: RecordedMessage,
    request?: RecordedMessage,
  ): void {
    const differences = this.pairing.pair(recorded, live);
    if (differences.length === 0) this.matched++;
    else this.report(differing(severity, recorded, live, differences, request));
  }

  protected unrecorded(severity: PlayFinding["severity"], live: RecordedMessage, consequence = ""): void {
    const message = `${live.from} sends ${named(live)}, which the recording does not hold${consequence}`;
    this.report({ severity, status: "unrecorded", at: atOf(live), index: live.index, message });
  }

  /** A message that is sent as recorded keeps its place in the recording. */
  protected send(payload: Json, recorded?: RecordedMessage, isAmended = false): void {
    this.outbox.push(typeof payload === "string" ? payload : stringifyJson(payload));
    const [live] = this.transcript.add(this.role, this.peer, payload, isAmended ? undefined : recorded);
    if (live?.part === "request") this.unanswered.set(live.call, live);
    if (!live || !recorded) return;
    this.originals.set(live, recorded);
    this.pairing.join(recorded, live);
  }

  protected refuse(request: RecordedMessage, reason: string): void {
    this.send(refusalOf(request, `rmp-tui play: ${reason}`));
  }

  /** The answered request of the recording that says the same as a live one, for which none is left. */
  protected repeated(live: RecordedMessage): RecordedMessage | undefined {
    const { messages, recording } = this.script;
    const alike = messages.filter(
      (recorded) =>
        recorded.from === live.from && recorded.label === live.label && recording.replyTo(recorded),
    );
    return this.pairing.find(live, alike.reverse());
  }
}
