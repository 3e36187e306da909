// All that `check` does with one file.
import { loadModule, type Module } from "../../language/index.js";
import {
  buildProgram,
  checkProgram,
  deadBranches,
  misplacedMarks,
  type ProgramOptions,
  rulebookOf,
} from "../../protocol/index.js";
import { type Diagnostic, InputError, isError, readSource, type SourceReader } from "../../support/index.js";
import type { SearchLimits } from "./local-set.js";
import type { ProtocolCheck } from "./outcome.js";
import { checkProtocols } from "./protocols.js";

export interface FileCheck {
  readonly path: string;
  /** Null if the file could not be parsed. */
  readonly module: Module | null;
  readonly protocols: readonly ProtocolCheck[];
  /** Those of the file, then of each protocol, then of the processes. */
  readonly diagnostics: readonly Diagnostic[];
  /** What a pass does not vouch for, each in a sentence. */
  readonly notCovered: readonly string[];
}

export function checkFile(
  path: string,
  options: ProgramOptions & SearchLimits & { read?: SourceReader } = {},
): FileCheck {
  let module: Module | null = null;
  let protocols: readonly ProtocolCheck[] = [];
  let diagnostics: readonly Diagnostic[] = [];
  try {
    module = loadModule(path, options.read ?? readSource);
    diagnostics = module.warnings;
    protocols = checkProtocols(module, options);
    diagnostics = diagnostics.concat(protocols.flatMap((check) => check.diagnostics));
    diagnostics = diagnostics.concat(rulebookOf(module)?.slices.flatMap(deadBranches) ?? []);
    // With processes, building the program finds these.
    for (const { protocol } of module.processes.length === 0 ? protocols : [])
      if (protocol) diagnostics = diagnostics.concat(misplacedMarks(protocol, module));
    if (module.processes.length > 0 && protocols.every(({ protocol }) => protocol))
      diagnostics = diagnostics.concat(checkProgram(buildProgram(module, { merge: options.merge })));
  } catch (failure) {
    if (!(failure instanceof InputError)) throw failure;
    diagnostics = diagnostics.concat(failure.diagnostics);
  }
  return { path, module, protocols, diagnostics, notCovered: module ? gapsIn(module, protocols) : [] };
}

export function outcomeOfFile({ diagnostics, protocols }: FileCheck): "ok" | "failed" | "no verdict" {
  if (diagnostics.some(isError)) return "failed";
  return protocols.some(({ outcome }) => outcome === "undecided") ? "no verdict" : "ok";
}

export function passes(check: FileCheck): boolean {
  return outcomeOfFile(check) === "ok";
}

function gapsIn({ processes, sliceFile }: Module, protocols: readonly ProtocolCheck[]): string[] {
  if (sliceFile && processes.length === 0)
    return [
      "slices are not projected, nor checked against each other; rmp-tui trace lays them over a recording",
    ];
  if (processes.length === 0)
    return ["there are no processes here, so no code was checked against the protocol"];
  const live = processes.filter(({ body }) => body.kind === "module").map(({ name }) => name);
  return [
    "check does not run processes; rmp-tui explore does",
    ...(protocols.some(({ protocol }) => protocol?.roles[0]?.knowledge)
      ? ["whether the values that processes compute keep the guards is checked only as they run"]
      : []),
    ...(live.length > 0 ? [`the code of ${live.join(", ")} is checked only as it runs`] : []),
  ];
}
