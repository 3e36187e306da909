import { UsageError } from "../../support/index.js";
import {
  checkFile,
  fileCheckJson,
  formatFileCheck,
  formatRecovery,
  outcomeOfFile,
  recoveryTables,
} from "../../verify/index.js";
import { EXIT, type ExitCode, type Invocation, locateProtocol, reportFailure } from "../invocation.js";
import type { CHECK } from "../usage/check.js";

/** Of several files, the worst decides. */
const WORST_FIRST = [EXIT.usage, EXIT.fault, EXIT.noVerdict] as const;

const CODES = { ok: EXIT.ok, failed: EXIT.fault, "no verdict": EXIT.noVerdict } as const;

function checkOne(path: string, { flags, output }: Invocation<typeof CHECK>): ExitCode {
  const result = checkFile(path, flags);
  output.diagnostics(result.diagnostics);
  const tabled = flags.recovery ? result.protocols.flatMap(({ protocol }) => protocol ?? []) : [];
  for (const { name } of tabled.filter(({ local }) => local))
    output.note(`${name} has no global type, so it has no recovery table`);
  const recovery = flags.recovery ? recoveryTables(result) : [];
  if (flags.json) output.json({ ...fileCheckJson(result), ...(flags.recovery && { recovery }) });
  else
    for (const line of [...formatFileCheck(result), ...recovery.flatMap(formatRecovery)]) output.line(line);
  return CODES[outcomeOfFile(result)];
}

export function check(invocation: Invocation<typeof CHECK>): ExitCode {
  const { files, output } = invocation;
  if (files.length === 0) throw new UsageError("check needs a FILE; see rmp-tui --help");
  const codes = files.map((file) => {
    try {
      return checkOne(locateProtocol(file, output), invocation);
    } catch (failure) {
      return reportFailure(failure, output);
    }
  });
  return WORST_FIRST.find((code) => codes.includes(code)) ?? EXIT.ok;
}
