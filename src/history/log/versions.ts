// What tells version 2 of the log from version 1. A run is written as version 1 whenever that can hold it.
import {
  type Configuration,
  forwardSteps,
  rawStepWords,
  SPELT_GENERATIONS,
  type Step,
} from "../../engine/index.js";
import { isUnrestrained } from "../../reversal/index.js";
import { recordingOf } from "../recording/program.js";
import type { SavedRun } from "./format.js";

export type Version = 1 | 2;

/** Each is a reason for version 2. */
const NOVELTIES: readonly ((run: SavedRun) => boolean)[] = [
  isOfRecording,
  isRestrained,
  hasNewStepName,
  hasNewWaits,
];

export function versionFor(run: SavedRun): Version {
  return NOVELTIES.some((isUsed) => isUsed(run)) ? 2 : 1;
}

/** Version 1 has no quotes: its words are split at spaces, and then normalised. */
export function isVersion1Word(word: string): boolean {
  return /^\S+$/.test(word) && word === word.normalize();
}

export function version1Name(step: Step): string {
  return `${step.rule} ${rawStepWords(step).join(" ")}`;
}

function isOfRecording({ timeline }: SavedRun): boolean {
  return recordingOf(timeline.moment.configuration.system) !== undefined;
}

function isRestrained({ timeline, settings }: SavedRun): boolean {
  return !isUnrestrained(timeline.moment.ledger, settings.discipline);
}

function hasNewStepName({ timeline }: SavedRun): boolean {
  const seen = new Set<Step>();
  for (const branch of timeline.branches)
    for (let event = branch.base + 1; event <= branch.length; event++) {
      const step = branch.stepAt(event);
      if (seen.has(step)) continue;
      const generation = Math.max(step.actor.generation, step.partner?.generation ?? 0);
      if (generation > SPELT_GENERATIONS || !rawStepWords(step).every(isVersion1Word)) return true;
      seen.add(step);
    }
  return false;
}

/** Version 1 knows no arms or calls, and a role that waits on one sender only. */
function hasNewWaits({ timeline }: SavedRun): boolean {
  if (timeline.moment.configuration.system.hasForks) return true;
  for (const branch of timeline.branches)
    for (let event = branch.base + 1; event <= branch.length; event++) {
      const { rule, transition } = branch.stepAt(event);
      if (transition && (rule === "In" || rule === "Bra")) return true;
      if (branch.answersAt(event)?.some(([, { op }]) => op === "await")) return true;
    }
  return false;
}

/** The enabled steps that version 1 wrote as this text, though it could not read them back. */
export function stepsWrittenAs(configuration: Configuration, text: string): Step[] {
  if (!/^(?:AS|Sel) /.test(text)) return [];
  const { system } = configuration;
  const located = text.replace(
    /(?<=^\S+ (?:\S+ )?)\S+\.[12](?= )/g,
    (name) => system.locate(name)?.name ?? name,
  );
  return forwardSteps(configuration, text.startsWith("AS") ? "atomic" : "decoupled").filter((step) =>
    [text, located].includes(version1Name(step)),
  );
}
