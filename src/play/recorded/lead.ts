// Plays the side that leads a conversation: each of its messages goes once all that came before it has come again.
import { atOf } from "../../history/recording.door.js";
import { timeLimitFromEnvironment } from "../../roles/index.js";
import { describeEnding, type Ending } from "../../support/child.door.js";
import { grouped } from "../../support/index.js";
import { named, type RecordedMessage } from "../../traffic/index.js";
import { valueAt, withValue } from "../paths.js";
import { Diagnostics } from "./diagnostics.js";
import { differing, type PlayFinding } from "./faults.js";
import { LOOK_AHEAD } from "./pairing.js";
import type { Part } from "./part.js";
import { Player } from "./player.js";
import type { Score } from "./score.js";

export interface LeadOptions {
  /** Labels of notifications and requests that must come as recorded. `*` stands for any text. */
  readonly expect?: readonly string[];
  /** How much longer than in the recording an answer may take, in milliseconds. */
  readonly timeLimit?: number;
  /** The longest of the played side's recorded pauses that is kept. */
  readonly maxPause?: number;
  /** It plays on after a fault, for as long as the program answers. */
  readonly goesOn?: boolean;
  readonly changes?: Score["changes"];
}

const DEFAULT_TIME_LIMIT = 10_000;
const DEFAULT_MAX_PAUSE = 2000;
/** How much longer than recorded it waits for what need not come, and for the program to end. */
const PATIENCE_MS = 2000;
/** How long other diagnostics may stand before the recorded ones follow. */
const INTERIM_MS = 5000;
/** A shorter gap is the recorded program at work, and not waiting. */
const SHORTEST_PAUSE_MS = 50;

export class Lead extends Player {
  /** `closing`: the program's input is to be closed. `over`: nothing more is waited for. */
  phase: "playing" | "closing" | "over" = "playing";
  private cursor = 0;
  /** When the wait at the cursor began, and the recorded message that it began after. */
  private since: { readonly now: number; readonly message: RecordedMessage | undefined } | undefined;
  /** Recorded messages for which only another of their label has come. The right one may still follow. */
  private readonly standIns = new Map<RecordedMessage, RecordedMessage>();
  /** The played side's replies whose requests have come. */
  private readonly dueReplies = new Set<RecordedMessage>();
  private readonly surplus: RecordedMessage[] = [];
  private owed: RecordedMessage[] | undefined;
  private readonly diagnostics: Diagnostics;
  private readonly timeLimit: number;
  private readonly expected: readonly RegExp[];

  constructor(
    part: Part,
    private readonly options: LeadOptions,
  ) {
    super(part);
    // After an edit they are meant to change, and waiting for the recorded ones would only hold the user up.
    this.diagnostics = new Diagnostics(options.changes?.size ? [] : this.script.messages, this.role);
    this.timeLimit = options.timeLimit ?? timeLimitFromEnvironment(DEFAULT_TIME_LIMIT);
    const literal = (piece: string): string => piece.replace(/\W/g, "\\$&");
    this.expected = (options.expect ?? []).map(
      (label) => new RegExp(`^${label.split("*").map(literal).join(".*")}$`),
    );
  }

  advance(now: number): number {
    const { messages } = this.script;
    this.since ??= { now, message: undefined };
    for (let next = messages[this.cursor]; next && this.phase === "playing"; next = messages[++this.cursor]) {
      const until = next.from === this.role ? this.speak(next, now) : this.await(next, now);
      if (until !== undefined) return until;
    }
    return this.finish(now);
  }

  /** Says how far a wait has got, for a screen. */
  get progress(): string {
    return `message ${grouped(Math.min(this.cursor + 1, this.script.messages.length))} of ${grouped(this.script.messages.length)}`;
  }

  /** The program has gone, and all its output has been received. */
  ended(ending: Ending): void {
    const status = ending.kind === "exited" ? ending.code : ending.kind === "killed" ? ending.signal : "";
    const happened = `${this.peer} ${describeEnding(ending)}`;
    const left = this.script.messages.slice(this.cursor).find((message) => this.isOutstanding(message));
    const request = (this.owed ?? this.transcript.owed()).find((message) => this.isUnanswered(message));
    const recorded = this.recordedExit;
    this.transcript.exit(this.peer, status);
    if (request) this.fail("exit", request, `${happened} before it answered ${named(request)}`);
    else if (left) this.fail("exit", left, `${happened} before ${left.from}'s ${named(left)}`);
    else if (status !== 0 && status !== recorded) {
      // Some programs take the end of their input for an error, which only a recorded code can rule out.
      const isCrash =
        recorded === 0 || ending.kind === "killed" || (recorded === undefined && this.phase === "playing");
      const message =
        recorded === undefined ? happened : `${happened}, and in the recording with ${recorded}`;
      this.report({ severity: isCrash ? "error" : "warning", status: "exit", ...this.here, message });
    }
    this.phase = "over";
  }

  /** Reports what never came, and what came besides. */
  conclude(): void {
    for (const [recorded, live] of this.standIns) this.reportStandIn(recorded, live);
    for (const recorded of this.script.messages) {
      if (recorded.from === this.role || this.hasCome(recorded) || this.needOf(recorded) === "never")
        continue;
      const message = `${recorded.from} does not send ${named(recorded)}, as it does in the recording`;
      const index = this.transcript.messages.at(-1)?.index;
      if (recorded.index < this.cursor)
        this.report({ severity: "warning", status: "missing", at: atOf(recorded), index, message });
    }
    for (const live of this.surplus) this.unrecorded("warning", live);
    this.transcript.end();
  }

  protected override report(finding: PlayFinding): void {
    super.report(finding);
    if (this.fault && !this.options.goesOn) this.phase = "over";
  }

  protected judge(finding: PlayFinding, sender: string): void {
    // A recording may stop at any point, so only an answer that the program owes counts, and that is waited for.
    if (finding.status === "incomplete") return;
    const blame = sender === this.role ? `; the fault is the played ${this.role}'s` : "";
    this.report({ ...finding, message: finding.message + blame });
  }

  protected take(live: RecordedMessage, request: RecordedMessage | undefined): void {
    if (live.part === "reply") this.takeReply(live, request);
    else if (live.part === "request") this.takeRequest(live);
    else if (this.isPlain) this.takeInOrder(live);
    else this.takeNotification(live);
  }

  private takeReply(live: RecordedMessage, request: RecordedMessage | undefined): void {
    const asked = request && this.originals.get(request);
    const recorded = asked && this.script.recording.replyTo(asked);
    if (!asked) this.surplus.push(live);
    else if (recorded)
      this.compare(this.script.isWithdrawn(asked) ? "warning" : "error", recorded, live, request);
    else if (!this.script.isWithdrawn(asked)) this.unrecorded("warning", live, ", so it is not compared");
  }

  private takeRequest(live: RecordedMessage): void {
    const candidates = this.pairing.unpairedLike(live);
    const same = this.pairing.find(live, candidates, LOOK_AHEAD);
    const again = same ? undefined : this.repeated(live);
    const recorded = same ?? again ?? candidates.values().next().value;
    if (!recorded) {
      this.unrecorded(this.isExpected(live) ? "error" : "warning", live, ", so it is answered with an error");
      this.refuse(live, `the recording holds no ${live.label}`);
      return;
    }
    const reply = this.script.recording.replyTo(recorded);
    if (again) this.surplus.push(live);
    else this.compare("error", recorded, live);
    if (reply && (again || reply.index < this.cursor)) this.say(reply, live);
    else if (reply) this.dueReplies.add(reply);
  }

  private takeInOrder(live: RecordedMessage): void {
    const [recorded] = this.pairing.unpairedLike(live);
    if (recorded) this.compare("error", recorded, live);
    else this.unrecorded("error", live);
  }

  private takeNotification(live: RecordedMessage): void {
    this.diagnostics.hear(live);
    const candidates = this.pairing.unpairedLike(live);
    const same = this.pairing.find(live, candidates, LOOK_AHEAD);
    const displaced = same && this.standIns.get(same);
    if (same) {
      this.standIns.delete(same);
      this.compare("warning", same, live);
    }
    const spare = same ? displaced : live;
    if (!spare) return;
    for (const recorded of candidates)
      if (!this.standIns.has(recorded) && this.pairing.isTiedAlike(recorded, spare)) {
        this.standIns.set(recorded, spare);
        return;
      }
    this.surplus.push(spare);
  }

  private reportStandIn(recorded: RecordedMessage, live: RecordedMessage): void {
    this.standIns.delete(recorded);
    this.compare(this.isExpected(recorded) && !this.fault ? "error" : "warning", recorded, live);
  }

  /** Undefined once the message is dealt with; otherwise when to look again. */
  private speak(message: RecordedMessage, now: number): number | undefined {
    const pause = this.gapBetween(this.script.messages[message.index - 1], message);
    const due = this.waitBegan + Math.min(pause, this.options.maxPause ?? DEFAULT_MAX_PAUSE);
    // A reply whose request has not come goes when that does.
    if (message.part === "reply" && this.script.recording.requestOf(message) && !this.dueReplies.has(message))
      return undefined;
    if (pause >= SHORTEST_PAUSE_MS && now < due) return due;
    this.say(message);
    this.since = { now, message };
    return undefined;
  }

  private say(message: RecordedMessage, request?: RecordedMessage): void {
    const { changes } = this.options;
    this.dueReplies.delete(message);
    const isChanged = changes?.has(message.index) ?? false;
    const payload = isChanged ? changes?.get(message.index) : message.payload;
    if (payload === undefined) return;
    const live = this.pairing.translate(message, request, payload);
    const path = this.script.processIdOf(message);
    const isKept = path && valueAt(payload, path) === valueAt(message.payload, path);
    this.send(isKept ? withValue(live, path, process.pid) : live, message, isChanged);
  }

  private await(message: RecordedMessage, now: number): number | undefined {
    const need = this.needOf(message);
    const standIn = this.standIns.get(message);
    if (need === "may" && this.diagnostics.isSettled(message)) {
      const standing = this.diagnostics.standingFor(message);
      if (!standing || !this.pairing.differences(message, standing).next().done)
        return this.awaitDiagnostics(message, standing, now);
    }
    if (this.pairing.twinOf(message) || (standIn && need !== "must")) this.since = { now, message };
    if (this.since?.message === message || need === "never") return undefined;
    const recorded = 2 * this.gapBetween(this.since?.message, message);
    const patient = this.waitBegan + Math.min(PATIENCE_MS + recorded, this.timeLimit);
    if (now < patient) return patient;
    if (need === "may") return undefined;
    if (standIn) {
      this.reportStandIn(message, standIn);
      return undefined;
    }
    const request = this.script.recording.requestOf(message);
    const latency = 2 * (this.script.recording.latencyOf(message) ?? 0);
    const silence = request ? `answer ${named(request)}` : `send ${named(message)}`;
    return this.insist(request ?? message, silence, Math.max(recorded, latency), now);
  }

  private awaitDiagnostics(
    recorded: RecordedMessage,
    standing: RecordedMessage | undefined,
    now: number,
  ): number | undefined {
    const allowance = 2 * this.gapBetween(this.since?.message, recorded);
    if (!standing) return this.insist(recorded, `send ${named(recorded)}`, allowance, now);
    const isNew =
      standing.index >
      (this.transcript.messages.findLast(({ from, part }) => from === this.role && part === "notification")
        ?.index ?? 0);
    const until = this.waitBegan + allowance + Math.min(this.timeLimit, isNew ? INTERIM_MS : this.timeLimit);
    if (now < until) return until;
    this.standIns.delete(recorded);
    this.pairing.join(recorded, standing);
    this.report(differing("error", recorded, standing, [...this.pairing.differences(recorded, standing)]));
    this.since = { now, message: recorded };
    return undefined;
  }

  /** Waits up to the time limit. The program may itself be waiting for a reply that is recorded later. */
  private insist(subject: RecordedMessage, silence: string, allowance: number, now: number): number {
    const limit = this.timeLimit + allowance;
    for (const reply of this.dueReplies) {
      this.say(reply);
      this.since = { now, message: this.since?.message };
    }
    if (now < this.waitBegan + limit) return this.waitBegan + limit;
    this.fail(
      "hang",
      subject,
      `${this.peer} does not ${silence} within ${grouped(limit)} ms (--time-limit sets it)`,
    );
    this.phase = "over";
    return now;
  }

  /** After the last message: the answers that the protocol still demands, and then the program's end. */
  private finish(now: number): number {
    const patience = Math.min(PATIENCE_MS, this.timeLimit);
    if (this.phase === "playing") {
      this.owed ??= this.transcript.owed();
      const request = this.owed.find((message) => this.isUnanswered(message));
      if (request) return this.insist(request, `answer ${named(request)}`, 0, now);
      // A program that left by itself is let do so again.
      if (this.firstToLeave === this.peer && now < this.waitBegan + patience)
        return this.waitBegan + patience;
      this.phase = "closing";
      this.transcript.close(this.role);
      this.since = { now, message: undefined };
    }
    const until = this.waitBegan + patience;
    if (now >= until) this.phase = "over";
    return until;
  }

  /** What the recording had wrong is not waited for: it is what a fixed program no longer sends. */
  private needOf(message: RecordedMessage): "must" | "may" | "never" {
    const { recording } = this.script;
    if (!this.pairing.canTranslate(message) && message.part === "reply") return "never";
    const request = recording.requestOf(message);
    if (message.part === "reply") {
      if (!request || recording.replyTo(request) !== message) return "never";
      return this.script.isWithdrawn(request) ? "may" : "must";
    }
    if (this.isPlain) return "must";
    if (recording.findingsAt(message).some(({ severity }) => severity === "error")) return "never";
    if (this.isExpected(message)) return "must";
    return this.pairing.canTranslate(message) ? "may" : "never";
  }

  private isOutstanding(message: RecordedMessage): boolean {
    if (message.from === this.role) return message.part !== "reply";
    return !this.hasCome(message) && this.needOf(message) === "must";
  }

  private hasCome(message: RecordedMessage): boolean {
    return this.pairing.twinOf(message) !== undefined || this.standIns.has(message);
  }

  private isUnanswered(live: RecordedMessage): boolean {
    return this.unanswered.get(live.call) === live;
  }

  private isExpected({ label }: RecordedMessage): boolean {
    return this.expected.some((pattern) => pattern.test(label));
  }

  private fail(status: "hang" | "exit", subject: RecordedMessage, message: string): void {
    this.report({ severity: "error", status, at: atOf(subject), index: this.here.index, message });
  }

  private gapBetween(earlier: RecordedMessage | undefined, later: RecordedMessage): number {
    return Math.max(0, Math.round((later.time ?? 0) - (earlier?.time ?? later.time ?? 0)));
  }

  private get waitBegan(): number {
    return this.since?.now ?? 0;
  }

  private get recordedExit(): number | string | undefined {
    return this.script.recording.incidents.findLast(({ ending }) => ending?.from === this.peer)?.ending
      ?.status;
  }
}
