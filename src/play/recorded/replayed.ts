// A finished play as a recording of its own, marked with what was found.
import { type Finding, Recording } from "../../history/recording.door.js";
import { Gatherer } from "../../traffic/index.js";
import { differenceLines } from "../differences.js";
import type { Player } from "./player.js";
import { rememberScore, type Score } from "./score.js";
import { LIVE } from "./transcript.js";

/** Undefined if no message passed. After an edit, answers are meant to differ, so that is no fault. */
export function recordingOfPlay(
  player: Player,
  stderr: readonly string[],
  changes: Score["changes"],
): Recording | undefined {
  const { transcript, findings, script } = player;
  const { files, protocol } = script.recording;
  const gatherer = new Gatherer([...new Set([...files, LIVE])], {
    judge: () => ({ add() {}, protocolOf: () => protocol }),
  });
  gatherer.take(transcript.events);
  const [live] = gatherer.recordings();
  if (!live) return undefined;
  const marks = findings.map(({ severity, status, message, at, index, differences = [], rule }): Finding => {
    const isSilent = (status === "exit" || status === "hang") && stderr.length > 0;
    const details = isSilent ? [`its stderr ends: ${stderr.join(" ⏎ ")}`] : differenceLines(differences);
    const text = details.length > 0 ? `${message}: ${details.join("; ")}` : message;
    return {
      severity: changes.size > 0 && status === "different" ? "warning" : severity,
      sentence: rule ? `${rule} Here ${text}.` : text,
      at,
      message: live.messages[index ?? -1],
      earlier: undefined,
    };
  });
  const played = new Recording({ ...live, findings: marks });
  rememberScore(played, { recording: script.recording, changes }, player);
  return played;
}
