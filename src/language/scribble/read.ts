import { type Diagnostic, InputError, isError, type Source, type SourceReader } from "../../support/index.js";
import { capped } from "../mpst/capped.js";
import type { Declarations, GlobalDeclaration } from "../terms.js";
import { callGraph, reachedFrom } from "./calls.js";
import { type ExternalNames, nameExternals, typeDeclarations } from "./data-types.js";
import { expand } from "./expand.js";
import { Flow } from "./flow.js";
import { loadScopes } from "./modules.js";
import { type Definition, resolveProtocols } from "./names.js";
import { checkIdleRoles, checkReachability } from "./reachability.js";
import type { Dialect } from "./tree.js";

type Contents = Pick<GlobalDeclaration, "body" | "parts" | "unreachable" | "diagnostics">;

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
  const graph = callGraph(definitions);
  const flow = new Flow(graph);
  // A misspelt name, here or in a callee, would only mislead the checks of structure.
  const unresolved = new Set(definitions.filter((definition) => definition.diagnostics.length > 0));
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
  const globals = offered.map((definition) => declare(definition, flow, names));
  return { declarations: { globals, types: typeDeclarations(scopes, names) }, diagnostics };
}

/** No global type carries these, so they are the file's. What is merely not supported does not stop it. */
function faultsOfUnused({ tree, diagnostics }: Definition, main: Source): Diagnostic[] {
  const isOwn = tree.span.source === main;
  if (tree.unsupported.length === 0) return diagnostics.filter((each) => isOwn || isError(each));
  return isOwn ? diagnostics.map((each) => ({ ...each, severity: "warning" })) : [];
}

/** Expands when first asked: a file's protocols may all call each other, and usually only one of them runs. */
function declare(definition: Definition, flow: Flow, names: ExternalNames): GlobalDeclaration {
  const { name, span, roles } = definition.tree;
  let contents: Contents | undefined;
  const expanded = (): Contents => {
    contents ??= contentsOf(definition, flow, names);
    return contents;
  };
  return {
    name,
    span,
    roles: roles.map((role) => role.name),
    get body() {
      return expanded().body;
    },
    get parts() {
      return expanded().parts;
    },
    get unreachable() {
      return expanded().unreachable;
    },
    get diagnostics() {
      return expanded().diagnostics;
    },
  };
}

function contentsOf(definition: Definition, flow: Flow, names: ExternalNames): Contents {
  const diagnostics = [...reachedFrom([definition])].flatMap((reached) => reached.diagnostics);
  try {
    if (!diagnostics.some(isError)) return { ...expand(definition, flow, names), diagnostics };
  } catch (fault) {
    if (!(fault instanceof InputError)) throw fault;
    diagnostics.push(...fault.diagnostics);
  }
  const body = { kind: "end", span: definition.tree.span } as const;
  return { body, parts: new Map(), diagnostics: capped(diagnostics.filter(isError)) };
}
