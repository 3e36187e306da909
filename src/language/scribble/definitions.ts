import type { Diagnostic } from "../../support/index.js";
import { indexByName, type Scope } from "./modules.js";
import type { Call, Delegation, External, NestedCall, Parameter, ProtocolTree, Reference } from "./tree.js";

/** A protocol with what its names stand for. */
export interface Definition {
  readonly tree: ProtocolTree;
  readonly scope: Scope;
  /** The protocol that declares this nested one. */
  readonly outer: Definition | null;
  /** The nested protocols that it declares. */
  readonly inner: ReadonlyMap<string, ProtocolTree>;
  /** A name that is not here is one that nothing declares, as nuScr allows. */
  readonly meanings: Map<Reference, Parameter | External>;
  readonly callees: Map<Call, Definition>;
  /** The protocols that it runs as sessions of their own. */
  readonly opened: Map<NestedCall, Definition>;
  /** The protocols whose endpoints its messages carry. */
  readonly delegated: Map<Delegation, Definition>;
  /** Its own faults, without those of the protocols that it calls. */
  readonly diagnostics: Diagnostic[];
}

/** Every protocol, each before those that it declares, with no name resolved yet. */
export function defineProtocols(scopes: readonly Scope[]): Map<ProtocolTree, Definition> {
  const definitions = new Map<ProtocolTree, Definition>();
  const define = (tree: ProtocolTree, scope: Scope, outer: Definition | null): void => {
    const diagnostics = [...tree.diagnostics];
    const inner = indexByName(tree.inner, "nested protocol", diagnostics);
    const links = { meanings: new Map(), callees: new Map(), opened: new Map(), delegated: new Map() };
    const definition = { tree, scope, outer, inner, ...links, diagnostics };
    definitions.set(tree, definition);
    for (const nested of tree.inner) define(nested, scope, definition);
  };
  for (const scope of scopes) for (const tree of scope.tree.protocols) define(tree, scope, null);
  return definitions;
}

/** The nested protocols that a protocol can call, innermost first. */
export function nestedInSight(definition: Definition): ReadonlyMap<string, ProtocolTree>[] {
  const levels: ReadonlyMap<string, ProtocolTree>[] = [];
  for (let level: Definition | null = definition; level; level = level.outer) levels.push(level.inner);
  return [...levels, definition.scope.nested];
}
