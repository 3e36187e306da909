// The debugger on one session of a recording, played against a global type.
import { openRecording, type Shell } from "../../debugger/index.js";
import { violations } from "../../history/index.js";
import type { Program } from "../../protocol/index.js";
import { count, truncate } from "../../support/index.js";
import {
  importTraces,
  isFailure,
  type ReadOptions,
  type RecordedSession,
  type SessionVerdict,
  type TraceInput,
} from "../../traffic/index.js";
import { EXIT, type ExitCode, type Invocation } from "../invocation.js";
import { withShell } from "../printing.js";
import { noSuchSession, SHOWN_LENGTH, verdictLine, warningLine } from "../trace-report.js";
import type { TRACE } from "../usage/trace.js";

export async function openSession(
  invocation: Invocation<typeof TRACE>,
  program: Program,
  inputs: readonly TraceInput[],
  options: ReadOptions,
): Promise<ExitCode> {
  const { flags, output } = invocation;
  const { sessions, warnings } = await importTraces(program.main, inputs, flags.session, options);
  for (const warning of warnings) output.note(warningLine(warning));
  if (sessions.length === 0) throw noSuchSession(flags.session);
  const screen = await import("../../tui/index.js");
  const ranked = sessions.toSorted((a, b) => rank(a) - rank(b));
  const index = ranked.length === 1 ? 0 : await screen.pick("Pick a session", ranked.map(choiceOf), flags);
  const session = index === null ? undefined : ranked[index];
  if (!session) return EXIT.ok;
  return withShell(invocation, {}, async (shell) => {
    openRecording(shell, program, session);
    const { verdict } = session;
    const notice = verdict.status === "ok" ? warnings.map(warningLine).at(0) : openingLine(verdict, shell);
    await screen.showDebugger(shell, { ...flags, notice });
    return EXIT.ok;
  });
}

function rank({ verdict }: RecordedSession): number {
  return isFailure(verdict, false) ? 0 : verdict.status === "ok" ? 2 : 1;
}

function choiceOf({ verdict, records }: RecordedSession): { label: string; detail: string } {
  const { session, status, at, message } = verdict;
  const detail = status === "ok" ? `ok, ${count(records, "record")}` : `${status} at ${at}: ${message}`;
  return { label: session === null ? "(no session name)" : truncate(session, SHOWN_LENGTH), detail };
}

/** The screen shows a violation by itself, but not the place in the user's own code. */
function openingLine(verdict: SessionVerdict, { run }: Shell): string {
  if (verdict.status !== "violation" || violations(run.configuration).length === 0)
    return verdictLine(verdict);
  const origin = verdict.source ? `logged at ${truncate(verdict.source, SHOWN_LENGTH)}; ` : "";
  return `${origin}press w to see what led to it`;
}
