// What `run`, `replay` and `export` share: opening any kind of file, and printing as it goes.
import { outcomeOf } from "../analysis/problems.js";
import type { Debugger } from "../debugger/debugger.js";
import { kindOf, openLog, openProgram } from "../debugger/open.js";
import { type Reporter, textOfLine } from "../debugger/reporter.js";
import { runScript } from "../debugger/script.js";
import { Shell } from "../debugger/shell.js";
import { finish } from "../debugger/task.js";
import { count, eventLine, problemLine } from "../debugger/wording.js";
import { readSource } from "../syntax/decode.js";
import type { ExitCode, Invocation } from "./invocation.js";

export function printingReporter({ flags, output }: Invocation): Reporter {
  const always: Reporter = {
    state: (state) => output.json(state),
    warn: (text) => output.note(`warning: ${text}`),
  };
  if (flags.json) return { ...always, aside: (text) => output.note(text) };
  return {
    ...always,
    step: flags.quiet
      ? undefined
      : (move, run) => output.line(eventLine(move, run.timeline.event, run.settings.queues)),
    say: (text) => output.line(text),
    list(title, lines) {
      output.line(`${title}:`);
      for (const line of lines) output.line(`  ${textOfLine(line)}`);
    },
  };
}

/** Live roles run in threads, which must be stopped however the command ends. */
export async function withShell(
  invocation: Invocation,
  reporter: Reporter,
  body: (shell: Shell) => ExitCode | Promise<ExitCode>,
): Promise<ExitCode> {
  const shell = new Shell(reporter, invocation.flags);
  try {
    return await body(shell);
  } finally {
    shell.close();
  }
}

/** A program at its start, a script at its end, a log where it was saved. */
export function openFile(shell: Shell, path: string): void {
  const kind = kindOf(path);
  if (kind === "script") finish(runScript(shell, readSource(path)));
  else if (kind === "log") openLog(shell, path);
  else openProgram(shell, path);
}

export function outcomeLines({ configuration, timeline }: Debugger): string[] {
  const { status, problems } = outcomeOf(configuration);
  const queue = `${count(configuration.received, "message")} received, ${configuration.pending.toLocaleString("en")} in flight`;
  return [...problems.map(problemLine), `${status} after ${count(timeline.event, "step")}: ${queue}`];
}
