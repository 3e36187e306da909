// A recording with the edits that have been made to it so far.
import type { Recording } from "../../history/recording.door.js";
import { type Json, sameJson } from "../../support/index.js";
import type { RecordedMessage } from "../../traffic/index.js";
import { differencesBetween } from "../differences.js";
import { valueAt, withValue } from "../paths.js";
import type { Player } from "./player.js";

export interface Score {
  readonly recording: Recording;
  /** By the index of a message: what to send in its place, or undefined for nothing. */
  readonly changes: ReadonlyMap<number, Json | undefined>;
}

/** A message of some recording, with what is to take its place. */
export interface Edit {
  readonly message: RecordedMessage;
  /** Undefined leaves it out. */
  readonly payload: Json | undefined;
}

const sources = new WeakMap<Recording, Score & Pick<Player, "originals">>();

export function rememberScore(played: Recording, score: Score, { originals }: Player): void {
  sources.set(played, { ...score, originals });
}

/**
 * What to play for that recording with one more edit. A play may have stopped early or have wrong answers, so its own
 * score is played again; but a play that was opened from a log is all there is.
 */
export function scoreFor(recording: Recording, edit?: Edit): Score {
  const source = sources.get(recording);
  if (!edit) return source ?? { recording, changes: new Map() };
  const { message, payload } = edit;
  const original = source?.originals.get(message);
  if (!source || !original) return { recording, changes: new Map([[message.index, payload]]) };
  const recorded = source.changes.get(original.index) ?? original.payload;
  let restored = payload;
  // The ids and tokens of that run mean nothing in the next.
  for (const { path, before, after } of differencesBetween(message.payload, recorded))
    if (restored !== undefined && sameJson(valueAt(restored, path), before))
      restored = withValue(restored, path, after);
  return { recording: source.recording, changes: new Map([...source.changes, [original.index, restored]]) };
}
