// Plays the side that answers: each recorded message goes once the live side has sent what led to it.
import { describeEnding, type Ending } from "../../support/child.door.js";
import type { RecordedMessage } from "../../traffic/index.js";
import { differenceJson, differenceLines } from "../differences.js";
import { differing, type PlayFinding } from "./faults.js";
import { Player } from "./player.js";

/** How long a request waits for the others that were in flight with it, so that the answers keep their order. */
const PATIENCE_MS = 250;

export class Stub extends Player {
  /** All before it has been sent, has come, or has been passed over. */
  private cursor = 0;
  /** The played side's messages that were passed over, since what led to them had not come. */
  private readonly held = new Set<RecordedMessage>();
  /** The recorded requests that have come and have an answer to give. */
  private readonly asked = new Set<RecordedMessage>();
  private stalledAt: number | undefined;

  advance(now: number): number {
    this.flow();
    while (this.asked.size > 0) {
      this.stalledAt ??= now;
      if (now < this.stalledAt + PATIENCE_MS && this.isAnswerAhead()) return this.stalledAt + PATIENCE_MS;
      if (!this.hurry()) break;
      this.flow();
    }
    this.stalledAt = undefined;
    return Number.POSITIVE_INFINITY;
  }

  /** Whether the recorded side has nothing more to say, and ended by itself at this point. */
  get hasLeft(): boolean {
    return (
      this.cursor === this.script.messages.length && this.asked.size === 0 && this.firstToLeave === this.role
    );
  }

  /** The live side will send no more, so nothing is worth waiting for. `ending` is that of a program which was started. */
  conclude(ending?: Ending): void {
    if (ending && (ending.kind !== "exited" || ending.code !== 0)) {
      const message = `${this.peer} ${describeEnding(ending)}`;
      this.report({ severity: "error", status: "exit", ...this.here, message });
    }
    while (this.asked.size > 0 && this.hurry()) this.flow();
    this.transcript.end();
  }

  protected judge(finding: PlayFinding, sender: string): void {
    if (finding.status === "incomplete") return;
    // A recorded fault is played on purpose, to see what the client makes of it.
    this.report(sender === this.role ? { ...finding, severity: "warning" } : finding);
  }

  protected take(live: RecordedMessage, request: RecordedMessage | undefined): void {
    if (live.part === "request") this.takeRequest(live);
    else if (live.part === "reply") {
      const asked = request && this.originals.get(request);
      const recorded = asked && this.script.recording.replyTo(asked);
      if (recorded) this.compare("warning", recorded, live, request);
    } else {
      const candidates = this.pairing.unpairedLike(live);
      const [first] = candidates;
      const recorded = (this.isPlain ? undefined : this.pairing.find(live, candidates)) ?? first;
      const severity = this.isPlain ? "error" : "warning";
      if (recorded) this.compare(severity, recorded, live);
      else this.unrecorded(severity, live);
    }
  }

  private takeRequest(live: RecordedMessage): void {
    const { pairing, script } = this;
    const [first] = pairing.unpairedLike(live);
    // A stub cannot hold it against a client that it is another than the recorded one.
    const isHandshake = first === script.handshake;
    const recorded = pairing.find(live, pairing.unpairedLike(live)) ?? (isHandshake ? first : undefined);
    const again = recorded ? undefined : this.repeated(live);
    const reply = again && script.recording.replyTo(again);
    if (recorded) {
      this.compare("warning", recorded, live);
      if (script.recording.replyTo(recorded)) this.asked.add(recorded);
    } else if (reply) {
      this.matched++;
      this.send(pairing.translate(reply, live));
    } else this.turnDown(live);
  }

  /** The answer to other arguments would be a lie. */
  private turnDown(live: RecordedMessage): void {
    const [closest] = this.script.messages
      .filter(({ from, label }) => from === live.from && label === live.label)
      .map((recorded) => ({ recorded, differences: [...this.pairing.differences(recorded, live)] }))
      .sort((a, b) => a.differences.length - b.differences.length);
    if (!closest || closest.differences.length === 0) {
      this.unrecorded("error", live, ", so it is answered with an error");
      this.refuse(live, `the recording holds no answer to ${live.label}`);
      return;
    }
    const lines = differenceLines(closest.differences.map(differenceJson));
    this.report(differing("error", closest.recorded, live, closest.differences));
    this.refuse(live, `the recording holds no such ${live.label}; from the closest, ${lines.join("; ")}`);
  }

  /** Sends in the recorded order, as far as the live side has kept to it. */
  private flow(): void {
    const { messages } = this.script;
    for (const message of this.held) if (this.isCaused(message)) this.say(message);
    for (let next = messages[this.cursor]; next; next = messages[++this.cursor]) {
      if (this.pairing.twinOf(next)) continue;
      if (next.from !== this.role) return;
      if (this.isCaused(next)) this.say(next);
      else this.held.add(next);
    }
  }

  private isAnswerAhead(): boolean {
    return [...this.asked].every(
      (request) => (this.script.recording.replyTo(request)?.index ?? 0) >= this.cursor,
    );
  }

  /** Stops waiting for what the live side has left out before an answer. Says whether that led anywhere. */
  private hurry(): boolean {
    const { messages, recording } = this.script;
    const before = [this.cursor, this.transcript.messages.length];
    for (const request of [...this.asked]) {
      const reply = recording.replyTo(request) as RecordedMessage;
      for (; this.cursor <= reply.index; this.cursor++) {
        const next = messages[this.cursor] as RecordedMessage;
        if (next.from === this.role && !this.pairing.twinOf(next)) this.held.add(next);
      }
      for (const message of this.held)
        if (
          this.isCaused(message) ||
          (this.isEnclosed(message, request) && this.pairing.canTranslate(message))
        )
          this.say(message);
    }
    return before[0] !== this.cursor || before[1] !== this.transcript.messages.length;
  }

  /** A message follows from the one whose key it has; with none, from the live side's last before it. */
  private isCaused(message: RecordedMessage): boolean {
    const { pairing, script } = this;
    if (!pairing.canTranslate(message)) return false;
    const request = script.recording.requestOf(message);
    if (request) return !this.awaitsAnswerWithin(request);
    if (script.tiesOf(message).some(({ origin }) => origin)) return true;
    let at = message.index;
    while (script.messages[at]?.from === this.role) at--;
    return at < 0 || pairing.twinOf(script.messages[at] as RecordedMessage) !== undefined;
  }

  /** Whether the played side made this request, and had it answered, while it worked on the other. */
  private isEnclosed(inner: RecordedMessage, outer: RecordedMessage): boolean {
    const { recording } = this.script;
    const end = inner.part === "request" ? recording.replyTo(inner) : undefined;
    return (
      end !== undefined && outer.index < inner.index && end.index < (recording.replyTo(outer)?.index ?? 0)
    );
  }

  private awaitsAnswerWithin(request: RecordedMessage): boolean {
    const waiting = [...this.unanswered.values()].flatMap((live) => this.originals.get(live) ?? []);
    return [...waiting, ...this.held].some((inner) => this.isEnclosed(inner, request));
  }

  private say(message: RecordedMessage): void {
    const request = this.script.recording.requestOf(message);
    if (request) this.asked.delete(request);
    this.held.delete(message);
    this.send(this.pairing.translate(message), message);
  }
}
