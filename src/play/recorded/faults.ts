// What a play finds, as plain data.
import { atOf } from "../../history/recording.door.js";
import { type Citation, named, type RecordedMessage } from "../../traffic/index.js";
import { type Difference, type DifferenceJson, differenceJson, differenceLines } from "../differences.js";

export interface PlayFinding extends Citation {
  /** An error fails the play. */
  readonly severity: "error" | "warning";
  readonly status: "violation" | "incomplete" | "different" | "unrecorded" | "missing" | "hang" | "exit";
  /** `file:line` in the recording; or `live:N`, for the Nth message of this run. */
  readonly at: string;
  readonly message: string;
  /** From the recorded message to the live one. */
  readonly differences?: readonly DifferenceJson[];
  /** The index of the message of this run that it marks. */
  readonly index: number | undefined;
}

export function differing(
  severity: PlayFinding["severity"],
  recorded: RecordedMessage,
  live: RecordedMessage,
  differences: readonly Difference[],
  request?: RecordedMessage,
): PlayFinding {
  const subject = request ? `answer to ${named(request)}` : named(live);
  return {
    severity,
    status: "different",
    at: atOf(recorded),
    message: `${live.from}'s ${subject} differs from the recording`,
    differences: differences.map(differenceJson),
    index: live.index,
  };
}

/** What goes under a finding's own line. */
export function detailLines({ differences = [], rule, slice, ruleAt }: PlayFinding): string[] {
  return [...differenceLines(differences), ...(rule ? [`rule: ${rule} (${slice}, ${ruleAt})`] : [])];
}
