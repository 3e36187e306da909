import { type Diagnostic, readSource, type SourceReader } from "../../support/index.js";
import { checkFile } from "../../verify/index.js";
import type { Remark, TrafficEvent } from "../events.js";
import type { Lines } from "./lines.js";

export type Evidence = Exclude<TrafficEvent, Remark>;

/** Learns a protocol from one kind of traffic. */
export interface Drafter {
  add(event: Evidence): void;
  /** Undefined if the traffic gives nothing to write. */
  draft(): Lines | undefined;
  /** Makes the next draft accept more, where these slices have refused a run. False if it cannot. */
  loosen(slices: ReadonlySet<string | undefined>): boolean;
}

export const DRAFT_PATH = "the draft.mpst";

export function readerOf(text: string): SourceReader {
  return (path) => (path === DRAFT_PATH ? { path, text } : readSource(path));
}

/** All that `check` would say against it. */
export function faultsInText(text: string): readonly Diagnostic[] {
  return checkFile(DRAFT_PATH, { read: readerOf(text) }).diagnostics;
}
