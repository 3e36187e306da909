import { basename } from "node:path";
import { kindOf, openFile } from "../../debugger/index.js";
import { exportAutomata, exportRun } from "../../export/index.js";
import { UsageError } from "../../support/index.js";
import { EXIT, type ExitCode, type Invocation, onlyFile, reportFailure } from "../invocation.js";
import { openWorst, trafficIn } from "../opening.js";
import { withShell } from "../printing.js";
import type { EXPORT } from "../usage/export.js";
import { runForward } from "./run.js";

export function exportDiagram(invocation: Invocation<typeof EXPORT>): Promise<ExitCode> {
  const { flags, output } = invocation;
  const { format, role } = flags;
  const traffic = trafficIn(invocation);
  const path = traffic?.[0] ?? onlyFile(invocation, "export");
  if (!format) throw new UsageError("export needs --format mermaid, svg or dot");
  if (role !== undefined && format !== "dot")
    throw new UsageError("--role picks an automaton, so it needs --format dot; a chart shows every role");
  if (traffic && format === "dot")
    throw new UsageError("recorded traffic has no automata to draw; use --format mermaid or svg");
  return withShell(invocation, { warn: (text) => output.note(`warning: ${text}`) }, async (shell) => {
    let code: ExitCode = EXIT.ok;
    try {
      if (traffic) await openWorst(invocation, shell, traffic);
      else openFile(shell, path);
      output.diagnostics(shell.run.system.program.warnings);
      if (format !== "dot" && !traffic && kindOf(path) === "program") runForward(shell);
    } catch (failure) {
      if (!shell.isOpen) throw failure;
      // The run up to a failed command, or to the damage in a log, is still worth seeing.
      code = reportFailure(failure, output);
    }
    // A recording opens at its first fault, but its chart goes on.
    const { timeline } = shell.run;
    if (traffic) timeline.travel({ branch: timeline.branch, event: timeline.branch.length });
    const { configuration, system } = shell.run;
    const { protocols, main } = system.program;
    if (format === "dot")
      output.raw(exportAutomata(flags.protocol === undefined ? protocols.values() : [main], { role }));
    else for (const chunk of exportRun(configuration, format, { title: basename(path) })) output.raw(chunk);
    return code;
  });
}
