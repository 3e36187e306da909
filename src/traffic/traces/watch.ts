// Judges one conversation against a global type while it happens.
import type { Protocol } from "../../protocol/index.js";
import type { RecordedMessage } from "../events.js";
import { MessageRecords } from "./message-records.js";
import { Entries } from "./record.js";
import { Replay } from "./replay.js";
import { conclude } from "./search.js";
import { type SessionVerdict, verdictOf } from "./verdict.js";

export class Watch {
  private readonly converter: MessageRecords;
  private readonly replay: Replay;
  private readonly entries: Entries;
  private hasFailed = false;

  constructor(protocol: Protocol) {
    this.converter = new MessageRecords(protocol, undefined);
    this.replay = new Replay(protocol);
    this.entries = new Entries(protocol, (entry) => this.replay.add(entry));
  }

  /** Gives a verdict at the first message that breaks the protocol. Throws `TraceError` if a side is no role of it. */
  add(message: RecordedMessage): SessionVerdict | undefined {
    if (this.hasFailed) return undefined;
    this.entries.take(this.converter.convert([message]), true);
    const verdict = verdictOf(null, conclude(this.replay).problem);
    // What looks like a deadlock or a lost message may only be waiting for what comes next.
    this.hasFailed = verdict.status === "violation";
    return this.hasFailed ? verdict : undefined;
  }
}
