// Where a recorded message is in the log, and whether the present state has it.
import { actionCount, type Configuration, findThread, isForward } from "../../engine/index.js";
import type { Branch } from "../log/branch.js";
import type { Timeline } from "../log/timeline.js";
import { LocalMove } from "./line.js";
import type { RecordedMessage } from "./message.js";

const sendsByBranch = new WeakMap<Branch, { readonly events: number[]; scanned: number }>();

/** The event that sent it on the present branch's root, which plays the recording as it was. */
export function eventOfRecorded(
  { branch: { root: branch } }: Pick<Timeline, "branch">,
  { index }: RecordedMessage,
): number | undefined {
  const sends = sendsByBranch.get(branch) ?? { events: [], scanned: 0 };
  sendsByBranch.set(branch, sends);
  while (sends.events[index] === undefined && sends.scanned < branch.length) {
    const { rule, transition } = branch.stepAt(++sends.scanned);
    if (isForward(rule) && transition instanceof LocalMove && transition.kind === "send")
      sends.events[transition.message.index] ??= sends.scanned;
  }
  return sends.events[index];
}

/** The name of its send, if the state has that: it may be rolled back, or still ahead. */
export function sendNameOf(
  timeline: Timeline,
  configuration: Configuration,
  message: RecordedMessage,
): string | undefined {
  const event = eventOfRecorded(timeline, message);
  if (event === undefined) return undefined;
  const { actor, transition } = timeline.branch.root.stepAt(event);
  // A role's places are numbered down to its end.
  const ordinal = actor.site.role.start.id - (transition as LocalMove).id + 1;
  return ordinal <= actionCount(findThread(configuration, actor)) ? `${actor.name}#${ordinal}` : undefined;
}
