import { type Diagnostic, didYouMean, error, truncate } from "../../support/index.js";
import type { Declarations, GlobalDeclaration, ProcessDeclaration, TypeDeclaration } from "../terms.js";
import { capped } from "./capped.js";
import { gatherLocalTypes } from "./local-sets.js";
import { CodeResolver } from "./resolve-code.js";
import { GlobalResolver } from "./resolve-globals.js";
import { SliceResolver } from "./resolve-slices.js";
import { TypeResolver } from "./resolve-types.js";
import { Findings, named } from "./scope.js";

/**
 * Checks every name of a file, fills in the definitions of named types, and gives each global type the others
 * that it continues as. Whether a process follows its protocol is not asked here.
 */
export function resolveNames(
  declarations: Declarations,
  imported: { readonly globals: readonly GlobalDeclaration[]; readonly types: readonly TypeDeclaration[] },
  { isImported = false, hasSlices = false } = {},
): { declarations: Declarations; diagnostics: Diagnostic[] } {
  const findings = new Findings(declarations.lostNames);
  const types = new TypeResolver(declarations.types, imported.types, findings);
  const globals = new GlobalResolver(declarations.globals, imported.globals, types, findings);
  const code = new CodeResolver(declarations, findings);
  code.check();
  new SliceResolver(types, code, findings).check(declarations);
  findings.distinct("the process", declarations.processes);
  const isTaken = (name: string): boolean =>
    [...declarations.globals, ...imported.globals].some((global) => global.name === name);
  const { processes, sets } = gatherLocalTypes(declarations.processes, isTaken, findings);
  for (const process of processes) {
    const { localType: parameter, protocol } = process;
    if (parameter) types.resolve({ kind: "proc", parameter, span: protocol.span });
    if (!parameter || isTaken(protocol.name)) checkRole(process, globals, findings);
  }

  const [firstImport] = declarations.imports;
  if (
    !isImported &&
    !hasSlices &&
    firstImport &&
    declarations.globals.length + imported.globals.length + sets.length === 0 &&
    !declarations.lostNames?.size
  )
    findings.add(
      error("no-protocol", "neither this file nor its imports declare a global type", firstImport.span),
    );
  return {
    declarations: { ...declarations, processes, globals: [...globals.linkAll(), ...sets] },
    diagnostics: capped(findings.diagnostics),
  };
}

function checkRole(
  { protocol, role }: ProcessDeclaration,
  globals: GlobalResolver,
  findings: Findings,
): void {
  const global = globals.find(protocol);
  const roles = global && globals.rolesOf(global);
  if (!roles || roles.has(role.name)) return;
  const listed =
    roles.size === 0 ? "it has no roles" : `its roles are ${truncate([...roles].join(", "), 200)}`;
  const message = `the global type ${named(protocol.name)} has no role ${named(role.name)}`;
  findings.add(error("unknown-role", message, role.span, didYouMean(role.name, roles) ?? listed));
}
