import { loadModule } from "../../language/index.js";
import { buildProgram, checkProgram } from "../../protocol/index.js";
import {
  type Diagnostic,
  diagnosticJson,
  grouped,
  InputError,
  isError,
  readSource,
  UsageError,
} from "../../support/index.js";
import { checkProtocols, formatVerdict, type ProtocolCheck, verdictJson } from "../../verify/index.js";
import { EXIT, type ExitCode, type Invocation, locate, reportFailure } from "../invocation.js";

/** Of several files, the worst decides. */
const WORST_FIRST = [EXIT.usage, EXIT.fault, EXIT.noVerdict] as const;

interface Findings {
  readonly diagnostics: Diagnostic[];
  protocols: readonly ProtocolCheck[];
}

function examine(path: string, { flags, output }: Invocation): Findings {
  const findings: Findings = { diagnostics: [], protocols: [] };
  const add = (found: readonly Diagnostic[]): void => {
    for (const diagnostic of found) findings.diagnostics.push(diagnostic);
  };
  try {
    const module = loadModule(path, readSource);
    add(module.warnings);
    const work = checkProtocols(module, flags);
    let next = work.next();
    for (; !next.done; next = work.next()) {
      const { states } = next.value;
      output.progress(() => `exploring ${path}: ${grouped(states)} states`);
    }
    findings.protocols = next.value;
    for (const { diagnostics } of findings.protocols) add(diagnostics);
    if (module.processes.length > 0 && findings.protocols.every(({ protocol }) => protocol))
      add(checkProgram(buildProgram(module, { merge: flags.merge })));
  } catch (failure) {
    if (!(failure instanceof InputError)) throw failure;
    add(failure.diagnostics);
  }
  return findings;
}

/** Why a protocol has no local types. */
function obstacle({ declaration, diagnostics }: ProtocolCheck): string {
  const has = (...codes: string[]): boolean => diagnostics.some(({ code }) => codes.includes(code));
  if (has("not-supported")) return "it uses what is not supported";
  if (has("too-large", "limit")) return "it is too large";
  return declaration.diagnostics.some(isError) ? "it is not well formed" : "it does not project";
}

function protocolLines(check: ProtocolCheck): string[] {
  const { declaration, outcome, protocol, verdict } = check;
  const merge = protocol ? `${protocol.roles.length} roles, ${protocol.merge} merge` : obstacle(check);
  const explored = verdict ? formatVerdict(verdict).map((line) => `    ${line}`) : [];
  return [`  ${declaration.name}: ${outcome} (${merge})`, ...explored];
}

function checkFile(path: string, invocation: Invocation): ExitCode {
  const { flags, output } = invocation;
  const { diagnostics, protocols } = examine(path, invocation);
  const has = (outcome: ProtocolCheck["outcome"]): boolean =>
    protocols.some((check) => check.outcome === outcome);
  const code =
    diagnostics.some(isError) || has("rejected") ? EXIT.fault : has("undecided") ? EXIT.noVerdict : EXIT.ok;
  output.diagnostics(diagnostics);
  if (flags.json)
    output.json({
      file: path,
      ok: code === EXIT.ok,
      protocols: protocols.map(({ declaration, outcome, protocol, verdict }) => ({
        name: declaration.name,
        outcome,
        merge: protocol?.merge ?? null,
        exploration: verdict && verdictJson(verdict),
      })),
      diagnostics: diagnostics.map(diagnosticJson),
    });
  else if (protocols.length > 0 || code === EXIT.ok) {
    output.line(`${path}: ${code === EXIT.ok ? "ok" : code === EXIT.fault ? "failed" : "no verdict"}`);
    for (const line of protocols.flatMap(protocolLines)) output.line(line);
  }
  return code;
}

export function check(invocation: Invocation): ExitCode {
  const { files, output } = invocation;
  if (files.length === 0) throw new UsageError("check needs a FILE; see rmp-tui --help");
  const codes = files.map((file) => {
    try {
      return checkFile(locate(file, output), invocation);
    } catch (failure) {
      return reportFailure(failure, output);
    }
  });
  return WORST_FIRST.find((code) => codes.includes(code)) ?? EXIT.ok;
}
