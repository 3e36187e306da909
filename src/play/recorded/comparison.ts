// How two runs of one conversation differ, whatever their ids and the order of their answers.
import type { Recording } from "../../history/recording.door.js";
import { sameJson } from "../../support/index.js";
import type { RecordedMessage } from "../../traffic/index.js";
import { type Difference, differencesBetween } from "../differences.js";
import { LOOK_AHEAD, Pairing } from "./pairing.js";
import { openerOf, rulebookFor } from "./part.js";
import { Script } from "./script.js";

/** A side that lacks the message has undefined. */
export interface RunChange {
  readonly before: RecordedMessage | undefined;
  readonly after: RecordedMessage | undefined;
  readonly differences: readonly Difference[];
}

/** In the order of the conversations. */
export function changesBetweenRuns(
  first: Recording,
  second: Recording,
  ignore: readonly string[],
): RunChange[] {
  const leader = openerOf(first) ?? "";
  const pairing = new Pairing(new Script(first, rulebookFor(first)), leader, ignore);
  const changes = new Map<RecordedMessage, RunChange>();
  const pair = (before: RecordedMessage | undefined, after: RecordedMessage): void => {
    const isOwn = before?.from === leader;
    // The leader's ids and tokens are not made up afresh, so a change in them is an edit.
    const edits =
      before && isOwn
        ? [...differencesBetween(pairing.translate(before), after.payload)].filter(
            ({ path }) => !pairing.isProcessId(before, path),
          )
        : [];
    if (before && isOwn) pairing.join(before, after);
    changes.set(after, {
      before,
      after,
      differences: before && !isOwn ? pairing.pair(before, after) : edits,
    });
  };
  const counterpart = (after: RecordedMessage): RecordedMessage | undefined => {
    if (after.part === "reply") {
      const request = changes.get(second.requestOf(after) as RecordedMessage)?.before;
      const reply = request && first.replyTo(request);
      return reply && !pairing.twinOf(reply) ? reply : undefined;
    }
    const candidates = firstOf(pairing.unpairedLike(after));
    if (after.from !== leader)
      return pairing.find(after, candidates) ?? (after.part === "request" ? candidates[0] : undefined);
    return (
      candidates.find((before) => sameJson(pairing.translate(before), after.payload)) ??
      candidates.find(({ call }) => call === after.call) ??
      candidates[0]
    );
  };
  for (const after of second.messages) pair(counterpart(after), after);
  for (const after of second.messages) {
    if (changes.get(after)?.before || after.part !== "notification") continue;
    const candidates = firstOf(pairing.unpairedLike(after));
    pair(
      candidates.find((before) => pairing.isTiedAlike(before, after)),
      after,
    );
  }
  const placed: [number, RunChange][] = [];
  let place = -1;
  for (const change of changes.values()) {
    place = Math.max(place, change.before?.index ?? -1);
    if (!change.before || change.differences.length > 0) placed.push([place, change]);
  }
  for (const before of first.messages)
    if (!pairing.twinOf(before)) placed.push([before.index, { before, after: undefined, differences: [] }]);
  return placed.sort(([a], [b]) => a - b).map(([, change]) => change);
}

function firstOf(messages: Iterable<RecordedMessage>): RecordedMessage[] {
  const first: RecordedMessage[] = [];
  for (const message of messages) if (first.push(message) === LOOK_AHEAD) break;
  return first;
}
