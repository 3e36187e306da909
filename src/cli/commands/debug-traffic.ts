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
import { movesOf, type Recording, recordingOf } from "../../history/index.js";
import {
  fileInputs,
  type Gatherer,
  type JudgeMaker,
  TraceError,
  type TraceInput,
} from "../../traffic/index.js";
import { EXIT, type ExitCode, type Invocation } from "../invocation.js";
import { gather, openWorst, pickRecording, play, takeScreen } from "../opening.js";
import { printingReporter, withShell } from "../printing.js";

export async function debugTraffic(invocation: Invocation, paths: readonly string[]): Promise<ExitCode> {
  const inputs = fileInputs(paths);
  if (takeScreen(inputs)) return showTraffic(invocation, inputs);
  invocation.output.note("This is not a terminal, so there is no screen: running as rmp-tui run does.");
  return runTraffic(invocation, paths);
}

/** Without a judge, a built-in protocol is applied if the traffic is of its kind. */
export async function showTraffic(
  invocation: Invocation,
  inputs: readonly TraceInput[],
  judge?: JudgeMaker,
): Promise<ExitCode> {
  const { flags } = invocation;
  const gatherer = await gather(invocation, inputs, judge);
  const recording = await pickRecording(invocation, recordingsIn(gatherer, flags.session));
  if (!recording) return EXIT.ok;
  const screen = await import("../../tui/index.js");
  return withShell(invocation, {}, async (shell) => {
    shell.open(play(invocation, recording));
    await screen.showDebugger(shell, { ascii: flags.ascii, ...greeting(gatherer, recording) });
    return EXIT.ok;
  });
}

function greeting(
  { errors, warnings }: Gatherer,
  recording: Recording,
): { notice?: string; complaint?: string } {
  const [error] = errors;
  const more = errors.length > 1 ? `, and ${errors.length - 1} more like it` : "";
  if (error) return { complaint: `${noticeLine(error)}${more}; the rest is open` };
  if (recording.firstFault) return { complaint: findingLine(recording.firstFault) };
  return { notice: [recordingSummary(recording), ...warnings.slice(0, 1).map(noticeLine)].join("; ") };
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
  for (const move of flags.quiet ? [] : movesOf(branch, 1, branch.length))
    output.line(eventLine(move, move.event, settings.queues));
}
