import { basename } from "node:path";
import { kindOf } from "../../debugger/open.js";
import { openFile } from "../../debugger/open-file.js";
import { exportAutomata, exportRun } from "../../export/index.js";
import { UsageError } from "../../syntax/diagnostics.js";
import { EXIT, type ExitCode, type Invocation, onlyFile } from "../invocation.js";
import { withShell } from "../printing.js";
import { runForward } from "./run.js";

export function exportDiagram(invocation: Invocation): Promise<ExitCode> {
  const { flags, output } = invocation;
  const { format, role } = flags;
  const path = onlyFile(invocation, "export");
  if (!format) throw new UsageError("export needs --format mermaid, svg or dot");
  return withShell(invocation, { warn: (text) => output.note(`warning: ${text}`) }, (shell) => {
    openFile(shell, path);
    if (format === "dot") output.raw(exportAutomata(shell.run.system.program.protocols.values(), { role }));
    else {
      if (kindOf(path) === "program") runForward(shell);
      for (const chunk of exportRun(shell.run.configuration, format, { title: basename(path) }))
        output.raw(chunk);
    }
    return EXIT.ok;
  });
}
