import { openSync } from "node:fs";
import { isatty, ReadStream } from "node:tty";
import { openRecording, type Shell } from "../../debugger/index.js";
import { violations } from "../../history/index.js";
import { loadProgram, type Program, rejectionWarnings } from "../../protocol/index.js";
import { count, grouped, truncate, UsageError } from "../../support/index.js";
import {
  checkTraces,
  fileInputs,
  importTraces,
  isFailure,
  type Notice,
  type RecordedSession,
  TraceError,
  type TraceInput,
  type Verdict,
} from "../../traffic/index.js";
import { EXIT, type ExitCode, hasTerminal, type Invocation, locate } from "../invocation.js";
import { withShell } from "../printing.js";
import type { TRACE } from "../usage/trace.js";

const SHOWN_LENGTH = 200;

export async function trace(invocation: Invocation<typeof TRACE>): Promise<ExitCode> {
  const { files, flags, output } = invocation;
  const [protocol, ...paths] = files;
  if (protocol === undefined || paths.length === 0)
    throw new UsageError('trace takes a PROTOCOL and at least one TRACE ("-" is standard input)');
  if (/\.(?:jsonl|ndjson)$/i.test(protocol))
    throw new UsageError(`trace takes the PROTOCOL first, and ${protocol} is a trace; see rmp-tui --help`);
  const program = loadProgram(locate(protocol, output), flags);
  if (program.main.rejection) {
    output.diagnostics(rejectionWarnings(program.main));
    output.note(
      `${program.main.name} is rejected: roles that follow it can still go wrong; see rmp-tui check`,
    );
  }
  const inputs = fileInputs(paths);
  try {
    if (flags.check || flags.json) return await checkAll(invocation, program, inputs);
    if (hasTerminal() || (paths.includes("-") && takeKeysFromTerminal()))
      return await openOne(invocation, program, inputs);
    output.note("This is not a terminal, so there is no screen: checking as --check does.");
    return await checkAll(invocation, program, inputs);
  } catch (failure) {
    if (!(failure instanceof TraceError)) throw failure;
    for (const { at, message, text } of failure.notices) {
      output.note(`${at}: error: ${message}`);
      if (text) output.note(`  ${text}`);
    }
    if (flags.json) output.json({ ok: false, errors: failure.notices });
    return EXIT.fault;
  }
}

async function checkAll(
  { flags, output }: Invocation<typeof TRACE>,
  program: Program,
  inputs: readonly TraceInput[],
): Promise<ExitCode> {
  const tally = { failed: 0, incomplete: 0, undecided: 0 };
  const isLive = inputs.some((input) => !input.isRepeatable);
  const report = (verdict: Verdict): void => {
    const { status } = verdict;
    tally[status === "incomplete" || status === "undecided" ? status : "failed"]++;
    if (flags.json) output.json(verdict);
    else if (!flags.quiet || isFailure(verdict, flags.complete)) output.line(verdictLine(verdict));
    if (isLive) output.flush();
  };
  const { sessions, records, warnings } = await checkTraces(program.main, inputs, {
    session: flags.session,
    report,
  });
  for (const warning of warnings) output.note(warningLine(warning));
  if (sessions === 0) throw noSuchSession(flags.session);

  const { failed, incomplete, undecided } = tally;
  const passed = sessions - failed - incomplete - undecided;
  const fails = failed > 0 || (flags.complete && incomplete > 0);
  const rejected = program.main.rejection && { protocol: "rejected" };
  if (flags.json)
    output.json({
      ok: !fails && undecided === 0,
      sessions,
      records,
      passed,
      ...tally,
      warnings,
      ...rejected,
    });
  else {
    const parts = Object.entries({ ok: passed, ...tally }).filter(([, number]) => number > 0);
    const outcome = parts.map(([word, number]) => `${grouped(number)} ${word}`).join(", ");
    output.line(`${count(sessions, "session")}, ${count(records, "record")}: ${outcome}`);
  }
  if (fails) return EXIT.fault;
  return undecided > 0 ? EXIT.noVerdict : EXIT.ok;
}

async function openOne(
  invocation: Invocation<typeof TRACE>,
  program: Program,
  inputs: readonly TraceInput[],
): Promise<ExitCode> {
  const { flags, output } = invocation;
  const { sessions, warnings } = await importTraces(program.main, inputs, flags.session);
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
    await screen.showDebugger(shell, { ascii: flags.ascii, notice });
    return EXIT.ok;
  });
}

/** When the trace comes on standard input, the keys can still come from the terminal. Says whether they do. */
function takeKeysFromTerminal(): boolean {
  if (!isatty(1)) return false;
  try {
    const value = new ReadStream(openSync("/dev/tty", "r"));
    Object.defineProperty(process, "stdin", { value });
    return true;
  } catch {
    return false;
  }
}

function rank({ verdict }: RecordedSession): number {
  return isFailure(verdict, false) ? 0 : verdict.status === "ok" ? 2 : 1;
}

function choiceOf({ verdict, records }: RecordedSession): { label: string; detail: string } {
  const { session, status, at, message } = verdict;
  const detail = status === "ok" ? `ok, ${count(records, "record")}` : `${status} at ${at}: ${message}`;
  return { label: session === null ? "(no session name)" : truncate(session, SHOWN_LENGTH), detail };
}

function verdictLine({ session, status, at, message, source }: Verdict): string {
  const name = session === null ? "" : ` in session ${truncate(session, SHOWN_LENGTH)}`;
  const origin = source ? ` (logged at ${truncate(source, SHOWN_LENGTH)})` : "";
  return `${at}: ${status}${name}: ${message}${origin}`;
}

/** The screen shows a violation by itself, but not the place in the user's own code. */
function openingLine(verdict: Verdict, { run }: Shell): string {
  if (verdict.status !== "violation" || violations(run.configuration).length === 0)
    return verdictLine(verdict);
  const origin = verdict.source ? `logged at ${truncate(verdict.source, SHOWN_LENGTH)}; ` : "";
  return `${origin}press w to see what led to it`;
}

function warningLine({ at, message }: Notice): string {
  return `${at}: warning: ${message}`;
}

function noSuchSession(session: string | undefined): UsageError {
  return new UsageError(`no record is of the session "${session}"`);
}
