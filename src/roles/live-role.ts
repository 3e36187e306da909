// What a role in a module and a role in a program have in common.
import type { Answer, Question, Turn } from "../engine/index.js";
import { sameJsonValues } from "../support/index.js";

export interface LiveRole {
  /** As `Oracle.ask`. */
  ask(question: Question): Answer | undefined;
  stop(): void;
}

/** Starting and compiling can be slow on a busy machine, and are not the role's fault. */
export const PREPARING_LIMIT = 60_000;

export function withinLimit(milliseconds: number): string {
  return `within the time limit of ${milliseconds} ms (RMP_TUI_TIME_LIMIT sets it)`;
}

export function sameTurn(a: Turn | null, b: Turn | null): boolean {
  if (a?.answer !== b?.answer || a?.received?.label !== b?.received?.label) return false;
  if (a?.received?.peer !== b?.received?.peer) return false;
  return sameJsonValues(a?.received?.values ?? [], b?.received?.values ?? []);
}
