import type { GlobalDeclaration, Module } from "../../language/index.js";
import {
  declarationNamed,
  judgeGuards,
  judgeProtocol,
  type Merge,
  type ProgramOptions,
  type Protocol,
  servicesOf,
} from "../../protocol/index.js";
import { error, InputError, isError } from "../../support/index.js";
import { checkCalls } from "./calls.js";
import { checkLocalSet, type SearchLimits } from "./local-set.js";
import type { ProtocolCheck } from "./outcome.js";

/** Checks the file's own protocols, and the imported ones that its processes play. */
export function checkProtocols(
  module: Module,
  { merge = "automaton", protocol, ...limits }: ProgramOptions & SearchLimits = {},
): ProtocolCheck[] {
  const played = new Set(module.processes.map((process) => process.protocol.name));
  const onlyImports = module.globals.length === 0 && servicesOf(module).length === module.processes.length;
  const declarations =
    protocol === undefined
      ? [...module.globals, ...module.importedGlobals.filter(({ name }) => onlyImports || played.has(name))]
      : [declarationNamed(module, protocol)];
  const checks = declarations.map((declaration) => {
    const check = checkProtocol(declaration, merge);
    if (check.protocol?.local) {
      const local = checkLocalSet(module, check.protocol, limits);
      return { ...check, ...local, diagnostics: [...local.diagnostics, ...check.diagnostics] };
    }
    return check.outcome === "accepted" ? checkUnreachable(check) : check;
  });
  const outcomes = new Map(checks.map(({ declaration, outcome }) => [declaration.name, outcome]));
  const outcomeOf = ({ name, rejection }: Protocol): ProtocolCheck["outcome"] => {
    const declaration = [...module.globals, ...module.importedGlobals].find((each) => each.name === name);
    if (!declaration) return rejection ? "rejected" : "accepted";
    const outcome = outcomes.get(name) ?? checkProtocol(declaration, merge).outcome;
    outcomes.set(name, outcome);
    return outcome;
  };
  return checks.map((check) => checkCalls(module, check, outcomeOf));
}

/** What follows an endless loop of other roles never runs here. Scribble runs it beside the loop, so it must be safe. */
function checkUnreachable(whole: ProtocolCheck): ProtocolCheck {
  for (const body of whole.declaration.unreachable ?? []) {
    const part = checkProtocol({ ...whole.declaration, body, unreachable: [], diagnostics: [] }, "automaton");
    if (part.outcome === "accepted") continue;
    if (part.outcome === "undecided")
      return { ...whole, outcome: "undecided", diagnostics: [...part.diagnostics, ...whole.diagnostics] };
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
    const { protocol, errors, doubts, ...judged } = judgeGuards(
      declaration,
      judgeProtocol(declaration, merge),
    );
    const rejection = doubts.length > 0 ? null : judged.rejection;
    const faults = [...errors, ...(rejection?.faults.map(({ diagnostic }) => diagnostic) ?? [])];
    const outcome = faults.length > 0 ? "rejected" : doubts.length > 0 ? "undecided" : "accepted";
    return { declaration, outcome, protocol, rejection, diagnostics: [...faults, ...doubts, ...warnings] };
  } catch (failure) {
    if (!(failure instanceof InputError)) throw failure;
    const diagnostics = [...failure.diagnostics, ...warnings];
    return { declaration, outcome: "rejected", protocol: null, rejection: null, diagnostics };
  }
}
