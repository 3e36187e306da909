// The debugger on recorded traffic.
import {
  type Debugger,
  eventLine,
  findingLine,
  noticeLine,
  recordingSummary,
  recordingsIn,
  type Shell,
  saveRun,
  stateOf,
} from "../../debugger/index.js";
import { movesAlong, type Recording, recordingOf } from "../../history/index.js";
import { UsageError } from "../../support/index.js";
import {
  fileInputs,
  type Gatherer,
  type JudgeMaker,
  TraceError,
  type TraceInput,
} from "../../traffic/index.js";
import { type Audience, Follower } from "../following.js";
import { EXIT, type ExitCode, type Invocation } from "../invocation.js";
import { debuggerOn, openWorst, pickRecording, startGathering, takeScreen } from "../opening.js";
import { printingReporter, withShell } from "../printing.js";

export async function debugTraffic(invocation: Invocation, paths: readonly string[]): Promise<ExitCode> {
  const inputs = fileInputs(paths);
  if (takeScreen(inputs)) return showTraffic(invocation, inputs);
  if (invocation.flags.follow)
    throw new UsageError(
      "--follow needs a terminal here; without one, use: rmp-tui trace FILE --check --follow",
    );
  invocation.output.note("This is not a terminal, so there is no screen: running as rmp-tui run does.");
  return runTraffic(invocation, paths);
}

/** Without a judge, a built-in protocol is applied if the traffic is of its kind. */
export async function showTraffic(
  invocation: Invocation,
  inputs: readonly TraceInput[],
  judge?: JudgeMaker,
): Promise<ExitCode> {
  const { flags, output } = invocation;
  const stop = new AbortController();
  const { gatherer, reading } = startGathering(
    invocation,
    inputs,
    judge,
    flags.follow ? stop.signal : undefined,
  );
  const follower = flags.follow ? new Follower(gatherer, reading) : undefined;
  try {
    await (follower?.begin(() => output.progress(() => "waiting for traffic; Ctrl-C stops")) ?? reading);
    const recording = await pickRecording(invocation, recordingsIn(gatherer, flags.session));
    if (!recording) return EXIT.ok;
    const screen = await import("../../tui/index.js");
    return await withShell(invocation, {}, async (shell) => {
      shell.open(debuggerOn(invocation, recording));
      const feed = (audience: Audience): void => void follower?.keepUp(shell, audience, stop.signal);
      const options = { ...flags, feed, ...greeting(gatherer, recording) };
      await screen.showDebugger(shell, options);
      return EXIT.ok;
    });
  } finally {
    stop.abort();
  }
}

function greeting(
  { errors, warnings }: Gatherer,
  recording: Recording,
): { notice?: string; complaint?: string } {
  const [error] = errors;
  const more = errors.length > 1 ? `, and ${errors.length - 1} more like it` : "";
  if (error) return { complaint: `${noticeLine(error)}${more}; the rest is open` };
  return {
    notice: [recordingSummary(recording), ...warnings.slice(0, 1).map(noticeLine)].join("; "),
  };
}

/** Prints every step of the worst conversation, and what was found in it. */
export function runTraffic(invocation: Invocation, paths: readonly string[]): Promise<ExitCode> {
  const { flags } = invocation;
  return withShell(invocation, printingReporter(invocation), async (shell: Shell) => {
    try {
      await openWorst(invocation, shell, paths);
    } catch (failure) {
      if (failure instanceof TraceError && shell.isOpen && !flags.json) printSteps(invocation, shell.run);
      throw failure;
    }
    const recording = recordingOf(shell.run.system) as Recording;
    if (flags.json) invocation.output.json(stateOf(shell.run));
    else {
      printSteps(invocation, shell.run);
      for (const line of [...recording.findings.map(findingLine), recordingSummary(recording)])
        invocation.output.line(line);
    }
    if (flags.log) saveRun(shell.run, flags.log);
    return recording.firstFault ? EXIT.fault : EXIT.ok;
  });
}

function printSteps({ flags, output }: Invocation, { timeline: { branch }, settings }: Debugger): void {
  for (const move of flags.quiet ? [] : movesAlong(branch, 1, branch.length))
    output.line(eventLine(move, move.event, settings.queues));
}
