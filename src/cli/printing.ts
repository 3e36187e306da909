// What `run`, `replay` and `export` share: printing as a run goes.

import {
  type Debugger,
  eventLine,
  problemLine,
  type Reporter,
  Shell,
  textOfLine,
} from "../debugger/index.js";
import { count, grouped } from "../support/index.js";
import type { ExitCode, Invocation } from "./invocation.js";
import type { Output } from "./output.js";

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
      : (move, run) => {
          if (!output.closed.aborted) output.line(eventLine(move, run.timeline.event, run.settings.queues));
        },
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

export function outcomeLines({ configuration, timeline, outcome }: Debugger): string[] {
  const { status, problems } = outcome;
  const queue = `${count(configuration.received, "message")} received, ${grouped(configuration.pending)} in flight`;
  return [...problems.map(problemLine), `${status} after ${count(timeline.event, "step")}: ${queue}`];
}

export function withProgress<Progress, Result>(
  work: Generator<Progress, Result>,
  output: Output,
  show: (progress: Progress) => string,
): Result {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
    output.progress(() => show(next.value));
  }
}
