import { createHash } from "node:crypto";
import { type Step, type System, showValue, stepName } from "../../engine/index.js";
import { stringifyJson } from "../../support/index.js";
import { recordingOf } from "../recording/program.js";
import type { Recording } from "../recording/recording.js";
import type { Answers, Branch, Played } from "./branch.js";
import { FORMAT, type LogRecord, type SavedRun } from "./format.js";
import { messageLines, recordingHeader } from "./recording-lines.js";
import { type Version, version1Name, versionFor } from "./versions.js";

const CHUNK_LENGTH = 1 << 16;

/** The values that the user typed for a step, as they would type them again. */
export function typedValues({ values }: Step): string | undefined {
  return values?.map((value) => showValue(value)).join(", ");
}

/**
 * The text of a saved log, in pieces. It is of the run as it is at the first piece, however that goes on meanwhile.
 * `folder` is what the paths in it are relative to, for a log that stays on this machine.
 */
export function* logText(run: SavedRun, folder?: string): Generator<string> {
  const { branch, event } = run.timeline;
  const hash = createHash("sha256");
  let chunk = "";
  for (const line of linesOf(run, folder)) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    hash.update(chunk);
    yield chunk;
    chunk = "";
  }
  const checksum = hash.update(chunk).digest("hex");
  yield `${chunk}${recordLine({ type: "cursor", branch: branch.id, event, checksum })}\n`;
}

function recordLine(record: LogRecord): string {
  return stringifyJson(record);
}

function* linesOf(run: SavedRun, folder: string | undefined): Generator<string> {
  const { timeline, settings, breakpoints } = run;
  const version = versionFor(run);
  const nameOf = version === 1 ? version1Name : stepName;
  const branches = timeline.branches.map((branch) => [branch, branch.length] as const);
  const marks = [...timeline.marks];
  yield* openingLines(systemOf(timeline.branches[0] as Branch), version, folder);
  const discipline = settings.discipline === "causal" ? undefined : settings.discipline;
  yield recordLine({ type: "settings", ...settings, discipline, breakpoints: [...breakpoints] });
  const lines = new Map<Step, string>();
  for (const [branch, length] of branches) {
    if (branch.parent) yield recordLine({ type: "fork", branch: branch.parent.id, event: branch.base });
    if (branch.played) yield* playLines(branch.played, recordingOf(systemOf(branch)) as Recording);
    for (let event = branch.base + 1; event <= length; event++) {
      const step = branch.stepAt(event);
      const answers = branch.answersAt(event);
      const line = (answers ? undefined : lines.get(step)) ?? eventLine(nameOf(step), step, answers);
      if (!answers && lines.size < CHUNK_LENGTH) lines.set(step, line);
      yield line;
    }
  }
  for (const [name, { branch, event }] of marks)
    yield recordLine({ type: "mark", name, branch: branch.id, event });
}

/** What the run is of. */
function* openingLines(system: System, version: Version, folder: string | undefined): Generator<string> {
  const recording = recordingOf(system);
  if (recording) {
    yield stringifyJson({ format: FORMAT, version, folder, recording: recordingHeader(recording) });
    yield* messageLines(recording);
    return;
  }
  const { program, recordings } = system;
  yield stringifyJson({
    format: FORMAT,
    version,
    merge: program.merge,
    protocol: program.main.name,
    folder,
    sources: program.module.sources.map(({ path, text }) => ({ path, text })),
    recordings: recordings ? [...recordings] : undefined,
  });
}

function* playLines({ branch, event, change }: Played, recording: Recording): Generator<string> {
  yield recordLine({ type: "play", branch: branch.id, event, change, recording: recordingHeader(recording) });
  yield* messageLines(recording);
}

function systemOf(branch: Branch): System {
  return branch.momentAt(0).configuration.system;
}

function eventLine(name: string, step: Step, answers: Answers | undefined): string {
  return recordLine({
    type: "event",
    step: name,
    values: typedValues(step),
    answers: answers?.map(([location, answer]) => [location.name, answer]),
  });
}
