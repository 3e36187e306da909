import { createHash } from "node:crypto";
import { type Step, showValue, stepName } from "../../engine/index.js";
import type { Answers } from "./branch.js";
import { FORMAT, type LogRecord, type SavedRun, VERSION } from "./format.js";

const CHUNK_LENGTH = 1 << 16;

/** The values that the user typed for a step, as they would type them again. */
export function typedValues({ values }: Step): string | undefined {
  return values?.map((value) => showValue(value)).join(", ");
}

/** The text of a saved log, in pieces. */
export function* logText(run: SavedRun): Generator<string> {
  const hash = createHash("sha256");
  let chunk = "";
  for (const line of linesOf(run)) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    hash.update(chunk);
    yield chunk;
    chunk = "";
  }
  const { branch, event } = run.timeline;
  const checksum = hash.update(chunk).digest("hex");
  yield `${chunk}${recordLine({ type: "cursor", branch: branch.id, event, checksum })}\n`;
}

function recordLine(record: LogRecord): string {
  return JSON.stringify(record);
}

function* linesOf({ timeline, settings, breakpoints }: SavedRun): Generator<string> {
  const { program, recordings } = timeline.moment.configuration.system;
  yield JSON.stringify({
    format: FORMAT,
    version: VERSION,
    merge: program.merge,
    protocol: program.main.name,
    sources: program.module.sources.map(({ path, text }) => ({ path, text })),
    recordings: recordings ? [...recordings] : undefined,
  });
  yield recordLine({ type: "settings", ...settings, breakpoints: [...breakpoints] });
  const lines = new Map<Step, string>();
  for (const branch of timeline.branches) {
    if (branch.parent) yield recordLine({ type: "fork", branch: branch.parent.id, event: branch.base });
    for (let event = branch.base + 1; event <= branch.length; event++) {
      const step = branch.stepAt(event);
      const answers = branch.answersAt(event);
      const line = (answers ? undefined : lines.get(step)) ?? eventLine(step, answers);
      if (!answers && lines.size < CHUNK_LENGTH) lines.set(step, line);
      yield line;
    }
  }
  for (const [name, { branch, event }] of timeline.marks)
    yield recordLine({ type: "mark", name, branch: branch.id, event });
}

function eventLine(step: Step, answers: Answers | undefined): string {
  return recordLine({
    type: "event",
    step: stepName(step),
    values: typedValues(step),
    answers: answers?.map(([location, answer]) => [location.name, answer]),
  });
}
