import type { GlobalDeclaration, Module } from "../../language/index.js";
import {
  declarationNamed,
  type Judgement,
  judgeProtocol,
  type Merge,
  type ProgramOptions,
} from "../../protocol/index.js";
import { type Diagnostic, error, InputError, isError } from "../../support/index.js";
import type { Verdict } from "../explore/verdict.js";
import { checkLocalSet, type SearchLimits } from "./local-set.js";

export interface ProtocolCheck extends Judgement {
  readonly declaration: GlobalDeclaration;
  readonly outcome: "accepted" | "rejected" | "undecided";
  /** The search of its runs, where it is a full set of local types. */
  readonly search?: Verdict | null;
  /** The errors that reject it, and its warnings. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Checks the file's own protocols, and the imported ones that its processes play. */
export function checkProtocols(
  module: Module,
  { merge = "automaton", protocol, ...limits }: ProgramOptions & SearchLimits = {},
): ProtocolCheck[] {
  const played = new Set(module.processes.map((process) => process.protocol.name));
  const onlyImports = module.globals.length === 0 && played.size === 0;
  const declarations =
    protocol === undefined
      ? [...module.globals, ...module.importedGlobals.filter(({ name }) => onlyImports || played.has(name))]
      : [declarationNamed(module, protocol)];
  return declarations.map((declaration) => {
    const check = checkProtocol(declaration, merge);
    if (check.protocol?.local) {
      const local = checkLocalSet(module, check.protocol, limits);
      return { ...check, ...local, diagnostics: [...local.diagnostics, ...check.diagnostics] };
    }
    return check.outcome === "accepted" ? checkUnreachable(check) : check;
  });
}

/** What follows an endless loop of other roles never runs here. Scribble runs it beside the loop, so it must be safe. */
function checkUnreachable(whole: ProtocolCheck): ProtocolCheck {
  for (const body of whole.declaration.unreachable ?? []) {
    const part = checkProtocol({ ...whole.declaration, body, unreachable: [], diagnostics: [] }, "automaton");
    if (part.outcome === "accepted") continue;
    const message = "this follows an endless loop, and is not safe on its own; the run shown starts here";
    const diagnostics = [
      error("unsafe-unreachable", message, body.span),
      ...part.diagnostics,
      ...whole.diagnostics,
    ];
    return { ...part, declaration: whole.declaration, diagnostics };
  }
  return whole;
}

function checkProtocol(declaration: GlobalDeclaration, merge: Merge): ProtocolCheck {
  const warnings = declaration.diagnostics.filter((diagnostic) => !isError(diagnostic));
  try {
    const { protocol, rejection } = judgeProtocol(declaration, merge);
    const diagnostics = [...(rejection?.faults.map(({ diagnostic }) => diagnostic) ?? []), ...warnings];
    return { declaration, outcome: rejection ? "rejected" : "accepted", protocol, rejection, diagnostics };
  } catch (failure) {
    if (!(failure instanceof InputError)) throw failure;
    const diagnostics = [...failure.diagnostics, ...warnings];
    return { declaration, outcome: "rejected", protocol: null, rejection: null, diagnostics };
  }
}
