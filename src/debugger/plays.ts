// Branches on which a recording is played against a live program.
import { firstMoment, type Played, playRecording, recordedStart } from "../history/index.js";
import { type LeadOptions, type Part, type Player, recordingOfPlay, type Score } from "../play/index.js";
import { finish } from "../support/index.js";
import type { Framing } from "../traffic/index.js";
import type { Debugger } from "./debugger.js";

export interface Stage
  extends Pick<LeadOptions, "expect" | "timeLimit" | "maxPause">,
    Pick<Part, "globalType"> {
  /** The side that is played. */
  readonly side: string;
  readonly command: string | readonly string[];
  readonly cwd?: string;
  readonly framing?: Framing;
  readonly ignore: readonly string[];
}

/** Adds the play as a branch, with the cursor at its first fault or else its end. False if no message passed. */
export function addPlay(
  run: Debugger,
  player: Player,
  stderr: readonly string[],
  played: Played,
  changes: Score["changes"] = new Map(),
): boolean {
  const { timeline, settings } = run;
  const recording = recordingOfPlay(player, stderr, changes);
  if (!recording) return false;
  timeline.plant(firstMoment(recordedStart(recording)), played);
  const event = finish(playRecording(timeline, recording, settings.mode, recording.firstFault ?? null));
  timeline.travel({ branch: timeline.branch, event });
  return true;
}
