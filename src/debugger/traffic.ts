// Opening recorded traffic that runs without a protocol.
import {
  type Branch,
  type Finding,
  playRecording,
  type Recording,
  recordingOf,
  type Settings,
} from "../history/index.js";
import { rulebookNamed } from "../protocol/index.js";
import { count, describeHeap, excerpt, isShortOfMemory, MORE_MEMORY, UsageError } from "../support/index.js";
import {
  Gatherer,
  type JudgeMaker,
  type Notice,
  readMapping,
  readTrafficNow,
  sliceJudge,
  TraceError,
} from "../traffic/index.js";
import { Debugger } from "./debugger.js";
import { chosenSettings } from "./open.js";
import type { OpenOptions, Shell } from "./shell.js";
import { CommandError, type Task } from "./task.js";

interface PlayOptions {
  /** Where the cursor goes instead; null is the end. */
  readonly stopAt?: Finding | null;
  onProgress?(messages: number): void;
}

/** A run with every event of the recording in its log, and its cursor at the first fault or else the end. */
export function* playedRun(
  recording: Recording,
  settings: Partial<Settings>,
  { stopAt = recording.firstFault ?? null, onProgress }: PlayOptions = {},
): Task<Debugger> {
  const run = Debugger.ofRecording(recording, settings);
  const { timeline } = run;
  const playing = playRecording(timeline, recording, run.settings.mode, stopAt);
  let step = playing.next();
  for (; !step.done; step = playing.next()) {
    if (isShortOfMemory())
      throw new CommandError(
        `the run fills ${describeHeap()} at message ${step.value}; trace --check needs no such room; ${MORE_MEMORY}`,
      );
    onProgress?.(step.value);
    yield;
  }
  timeline.travel({ branch: timeline.branch, event: step.value });
  return run;
}

/** The conversations, worst first. Throws if there is none to open. */
export function recordingsIn(gatherer: Gatherer, session: string | undefined): [Recording, ...Recording[]] {
  const [first, ...others] = gatherer.recordings();
  if (first) return [first, ...others];
  if (gatherer.errors.length > 0) throw new TraceError(gatherer.errors);
  if (session !== undefined) throw new UsageError(`no conversation is called "${excerpt(session)}"`);
  const known = gatherer.incidents.slice(0, 3).map(({ at, text }) => `; ${at}: ${text}`);
  throw new CommandError(
    `${gatherer.files.join(", ")} holds no message between two parties${known.join("")}`,
  );
}

function* gatherNow(
  paths: readonly string[],
  { map, session }: OpenOptions,
  judge?: JudgeMaker,
): Task<Gatherer> {
  const gatherer = new Gatherer(paths, { session, judge });
  for (const events of readTrafficNow(paths, { mapping: map === undefined ? undefined : readMapping(map) })) {
    gatherer.take(events);
    yield;
  }
  return gatherer;
}

/** Opens the worst conversation. If a record is unreadable, all else is open by the time this throws. */
export function* openTraffic(
  shell: Shell,
  paths: readonly string[],
  options: OpenOptions = shell.options,
): Task {
  const gatherer = yield* gatherNow(paths, options);
  if (gatherer.size === 0 && gatherer.errors.length > 0) throw unreadable(gatherer);
  const recordings = recordingsIn(gatherer, options.session);
  shell.open(yield* playedRun(recordings[0], chosenSettings(options)));
  for (const message of [...gatherer.warnings.map(noticeLine), ...choiceWarning(recordings)])
    shell.report({ kind: "warning", message });
  if (gatherer.errors.length > 0) throw unreadable(gatherer);
}

/** The start of the same conversation, as its files now have it. */
export function* restarted(old: Debugger, options: OpenOptions): Task<Debugger> {
  const { files, conversation, protocol } = recordingAt(old.timeline.branches[0] as Branch);
  if (files.includes("stdin")) throw new CommandError("standard input cannot be read again");
  const rulebook = protocol === null ? undefined : rulebookNamed(protocol);
  const judge = rulebook && protocol !== null ? sliceJudge({ rulebook, name: protocol }) : undefined;
  const gatherer = yield* gatherNow(files, options, judge);
  if (gatherer.errors.length > 0) throw unreadable(gatherer);
  const recording = gatherer.recordings().find((other) => other.conversation.name === conversation.name);
  if (!recording) throw new CommandError(`${files.join(", ")} no longer holds this conversation`);
  return Debugger.ofRecording(recording, old.settings);
}

/** For a branch of a run that is of a recording. */
export function recordingAt(branch: Branch): Recording {
  return recordingOf(branch.momentAt(0).configuration.system) as Recording;
}

function unreadable({ errors }: Gatherer): CommandError {
  return new CommandError(errors.slice(0, 3).map(noticeLine).join("; "));
}

export function choiceWarning(recordings: readonly Recording[]): string[] {
  const name = recordings[0]?.conversation.name;
  if (recordings.length < 2) return [];
  const which = name ? `this is ${excerpt(name)}` : "this is the one with no name";
  return [`there are ${count(recordings.length, "conversation")}: ${which}, and --session picks another`];
}

export function noticeLine({ at, message }: Notice): string {
  return `${at}: ${message}`;
}

export function findingLine({ at, severity, sentence }: Finding): string {
  return `${at}: ${severity === "error" ? "violation" : "warning"}: ${sentence}`;
}

/** `40 messages, checked as mcp: 1 violation, 2 warnings` */
export function recordingSummary({ messages, protocol, findings }: Recording): string {
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const found = [
    errors > 0 && count(errors, "violation"),
    findings.length > errors && count(findings.length - errors, "warning"),
  ]
    .filter(Boolean)
    .join(", ");
  const size = count(messages.length, "message");
  if (protocol !== null) return `${size}, checked as ${protocol}: ${found || "no fault"}`;
  return `${size}, checked against no protocol${found && `: ${found}`}`;
}
