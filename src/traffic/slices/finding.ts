import type { SliceRule } from "../../language/index.js";
import type { Slice } from "../../protocol/index.js";
import { lineOf } from "../../support/index.js";
import type { Conversation, Place, RecordedMessage, StrayOutput } from "../events.js";

/** What slices watch. */
export type Watched = RecordedMessage | StrayOutput;

/** An earlier message, without its payload. */
export type Witness = Place & Pick<RecordedMessage, "index" | "label">;

export interface SliceFinding {
  /** Breaking a `should` is a warning. */
  readonly severity: "error" | "warning";
  /** `incomplete`: the recording ends while a message is owed. */
  readonly status: "violation" | "incomplete";
  /** The message at fault; if one is owed, the first of its instance. */
  readonly message: Watched;
  /** What happened, in words. */
  readonly text: string;
  readonly slice: Slice;
  /** Null if the slice gives no sentence there. */
  readonly rule: SliceRule | null;
  /** The message that it conflicts with. */
  readonly earlier: Witness | undefined;
  /** The same fault has just been found several times, so a report need only count it. */
  readonly isRepeat: boolean;
}

/** What became of a conversation. Its findings have been reported before. */
export interface Outcome {
  readonly conversation: Conversation;
  readonly messages: number;
  /** The messages that no slice watches. */
  readonly unwatched: number;
  /** The slices that watched any of them. */
  readonly used: readonly Slice[];
  /** The handlers that could not be judged whole, since a span is lost or a status is not listed. */
  readonly unknown: number;
  /** The first handler whose concurrent calls have too many orders to try. */
  readonly undecided: SliceFinding | undefined;
  /** The files that were chosen from the traffic. */
  readonly chosen: readonly string[];
  /** Where it begins. */
  readonly first: Place | undefined;
  readonly isMidway: boolean;
  /** The protocol's name for each role that the recording calls otherwise. */
  readonly roles: ReadonlyMap<string, string> | undefined;
}

/** `file:line` of the rule that is broken, or else of its slice. */
export function ruleAtOf({ slice, rule }: Pick<SliceFinding, "slice" | "rule">): string {
  const { span } = rule ?? slice.declaration;
  return `${span.source.path}:${lineOf(span)}`;
}

export function findingOf(
  slice: Slice,
  rule: SliceRule | null,
  message: Watched,
  text: string,
  {
    earlier,
    status = "violation",
    isRepeat = false,
  }: Partial<Pick<SliceFinding, "earlier" | "status" | "isRepeat">> = {},
): SliceFinding {
  const severity = rule?.strength === "should" ? "warning" : "error";
  return { severity, status, message, text, slice, rule, earlier, isRepeat };
}
