// The events of the log at which something went wrong.
import { isForward } from "../engine/index.js";
import {
  type Branch,
  EventIndex,
  type EventList,
  eventOfRecorded,
  type Finding,
  type Moment,
  movesAlong,
  outcomeUnder,
  recordingOf,
  type Timeline,
} from "../history/index.js";
import type { Debugger } from "./debugger.js";

const problemCount = (moment: Moment): number => outcomeUnder(moment, "causal").problems.length;

/** Each key adds an event or so: its state is the cursor's, and the one before it was counted last time. */
const lastCounts = new WeakMap<Branch, { readonly event: number; readonly count: number }>();

function problemsAt(timeline: Timeline, branch: Branch, event: number): number {
  const last = lastCounts.get(branch);
  if (last?.event === event) return last.count;
  const isAtCursor = timeline.branch === branch && timeline.event === event;
  const count = problemCount(isAtCursor ? timeline.moment : branch.momentAt(event));
  lastCounts.set(branch, { event, count });
  return count;
}

function newProblems(timeline: Timeline, branch: Branch, first: number, last: number): number[] {
  let forward = 0;
  for (let event = first; event <= last; event++) if (isForward(branch.stepAt(event).rule)) forward++;
  // A step back begins no problem, but its state is counted while it is at hand.
  if (forward === 0 && first < last) return [];
  let known = problemsAt(timeline, branch, first - 1);
  const ending = problemsAt(timeline, branch, last);
  if (first === last) return forward > 0 && ending > known ? [last] : [];
  // Going forward never mends a problem, so a stretch that ends as it began has none.
  if (forward === last - first + 1 && ending === known) return [];
  const events: number[] = [];
  for (const { event, step, after } of movesAlong(branch, first, last)) {
    const found = problemCount(after);
    if (found > known && isForward(step.rule)) events.push(event);
    known = found;
  }
  return events;
}

/** On the present branch's root. A finding that precedes every message is at the session's opening. */
export function eventOfFinding({ timeline }: Debugger, { message }: Finding): number {
  return (message && eventOfRecorded(timeline, message)) ?? Math.min(1, timeline.branch.root.length);
}

function findingsIndex(run: Debugger, findings: readonly Finding[]): EventIndex {
  const events = new Set(findings.map((finding) => eventOfFinding(run, finding)));
  return new EventIndex((branch, first, last) => {
    const found: number[] = [];
    if (branch.parent) return found;
    for (let event = first; event <= last; event++) if (events.has(event)) found.push(event);
    return found;
  });
}

const indexes = new WeakMap<Branch, EventIndex>();

/** It yields while it looks at events for the first time. */
export function problemEvents(run: Debugger, branch: Branch): Generator<number, EventList> {
  const recording = recordingOf(run.system);
  const index =
    indexes.get(branch.root) ??
    (recording
      ? findingsIndex(run, recording.findings)
      : new EventIndex((...block) => newProblems(run.timeline, ...block)));
  indexes.set(branch.root, index);
  return index.update(branch);
}

const faultIndexes = new WeakMap<Branch, EventIndex>();

/** The same without a recording's warnings. */
export function faultEvents(run: Debugger, branch: Branch): Generator<number, EventList> {
  const findings = recordingOf(run.system)?.findings;
  if (!findings) return problemEvents(run, branch);
  const index =
    faultIndexes.get(branch.root) ??
    findingsIndex(
      run,
      findings.filter(({ severity }) => severity === "error"),
    );
  faultIndexes.set(branch.root, index);
  return index.update(branch);
}
