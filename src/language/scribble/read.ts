import { type Diagnostic, isError, type Source, type SourceReader } from "../../support/index.js";
import { callGraph } from "../call-graph.js";
import type { Declarations } from "../terms.js";
import { reachedFrom } from "./calls.js";
import { nameExternals, typeDeclarations } from "./data-types.js";
import { Declarer } from "./declare.js";
import type { Definition } from "./definitions.js";
import { Flow } from "./flow.js";
import { loadScopes } from "./modules.js";
import { resolveProtocols } from "./names.js";
import { checkIdleRoles, checkReachability } from "./reachability.js";
import type { Dialect } from "./tree.js";

/** A Scribble or nuScr module as global types, one for each protocol that is not `aux`. */
export function readScribble(
  source: Source,
  dialect: Dialect,
  read: SourceReader,
): { declarations: Partial<Declarations>; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  const scopes = loadScopes(source, dialect, read, diagnostics);
  if (diagnostics.some(isError)) return { declarations: {}, diagnostics };

  const definitions = resolveProtocols(scopes);
  const graph = callGraph(definitions, ({ callees }) => callees.values());
  const flow = new Flow(graph);
  // A misspelt name, here or in a callee, would only mislead the checks of structure.
  const unresolved = new Set(definitions.filter((definition) => definition.diagnostics.some(isError)));
  for (const definition of unresolved)
    for (const caller of graph.callersOf(definition)) unresolved.add(caller);
  for (const definition of definitions) {
    if (unresolved.has(definition)) continue;
    checkReachability(definition, flow);
    checkIdleRoles(definition, flow);
  }

  const offered = definitions.filter(({ scope, tree }) => scope === scopes[0] && !tree.aux);
  const used = reachedFrom(offered);
  for (const definition of definitions)
    if (!used.has(definition))
      for (const fault of faultsOfUnused(definition, source)) diagnostics.push(fault);

  const names = nameExternals(scopes);
  const globals = new Declarer(flow, names).declareAll(offered, diagnostics);
  return { declarations: { globals, types: typeDeclarations(scopes, names) }, diagnostics };
}

/** No global type carries these, so they are the file's. What is merely not supported does not stop it. */
function faultsOfUnused({ tree, diagnostics }: Definition, main: Source): Diagnostic[] {
  const isOwn = tree.span.source === main;
  if (!tree.diagnostics.some(({ code }) => code === "not-supported"))
    return diagnostics.filter((each) => isOwn || isError(each));
  return isOwn ? diagnostics.map((each) => ({ ...each, severity: "warning" })) : [];
}
