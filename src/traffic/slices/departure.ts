// Who has stopped listening, to the whole connection or for the answer to one request.
import { excerpt } from "../../support/index.js";
import type { HangUp, RecordedMessage } from "../events.js";

/** Two sends that are further apart than this did not cross. */
const CROSSING_MILLISECONDS = 1000;

export class Departure {
  private left: { readonly from: string; readonly time: number | undefined } | undefined;
  /** Who sent the latest message before the leaving, and that message's index. */
  private speaker: string | undefined;
  private latest = -1;
  /** The index of the latest message that the other side sent. */
  private before = -1;
  /** By the id of a request, who hung up on it. */
  private abandoned: Map<RecordedMessage["call"], string> | undefined;

  hear({ from, index, part, call }: RecordedMessage): void {
    // The id is in use again.
    if (part === "request" && this.abandoned?.get(call) === from) this.abandoned.delete(call);
    if (this.left) return;
    if (from !== this.speaker) this.before = this.latest;
    this.speaker = from;
    this.latest = index;
  }

  leave({ from, time }: Pick<RecordedMessage, "from" | "time">): void {
    this.left ??= { from, time };
  }

  hangUp({ from, call }: HangUp): void {
    this.abandoned = (this.abandoned ?? new Map()).set(call, from);
  }

  isAbandoned({ from, call }: RecordedMessage): boolean {
    return this.abandoned?.get(call) === from;
  }

  /** Why nothing may be owed for the message: it came after the leaver's last word, too late to be answered. */
  excuseFor({ from, index, time }: RecordedMessage): string | undefined {
    const { left } = this;
    if (!left || from === left.from) return undefined;
    const lastWord = this.speaker === left.from ? this.latest : this.before;
    const hadTime = (left.time ?? Number.NaN) - (time ?? Number.NaN) > CROSSING_MILLISECONDS;
    return index < lastWord || hadTime ? undefined : `${excerpt(left.from)} may have left before it came`;
  }
}
