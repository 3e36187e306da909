import { violations } from "../history/index.js";
import type { Program } from "../protocol/index.js";
import { finish } from "../support/index.js";
import type { RecordedSession } from "../traffic/index.js";
import { Debugger } from "./debugger.js";
import { follow, seededStep } from "./journey.js";
import { chosenSettings } from "./open.js";
import type { Shell } from "./shell.js";

/** Opens a recorded session at the problem that its verdict names, or at its end. */
export function openRecording(shell: Shell, program: Program, session: RecordedSession): void {
  shell.open(Debugger.start(program, chosenSettings(shell.options), session.recordings()));
  const plan = { next: seededStep, limit: Number.POSITIVE_INFINITY, stopsAtProblems: true };
  // One bad record can upset several roles, and the others may come first.
  while (finish(follow(shell, plan)).stop === "problem")
    if (violations(shell.run.configuration).some(({ at }) => at === session.verdict.at)) return;
}
