import { baseTypeCalled } from "../base-types.js";
import type { TypeDeclaration, ValueType } from "../terms.js";
import type { Scope } from "./modules.js";
import { type External, fullName, type Parameter, type Reference } from "./tree.js";

/** What a `data` or `sig` declaration is called once modules are gone. */
export type ExternalNames = ReadonlyMap<Parameter, string>;

/** Each keeps its simple name, unless an earlier module has a different one by that name. */
export function nameExternals(scopes: readonly Scope[]): ExternalNames {
  const names = new Map<Parameter, string>();
  const taken = new Map<string, External>();
  for (const [index, { tree }] of scopes.entries())
    for (const external of tree.externals) {
      const first = taken.get(external.name) ?? external;
      taken.set(external.name, first);
      const prefix = tree.name?.name.replaceAll(".", "_") ?? `module${index}`;
      names.set(
        external,
        first.externalName === external.externalName ? external.name : `${prefix}_${external.name}`,
      );
    }
  return names;
}

export function declaredType(
  external: External,
  names: ExternalNames,
  { span }: Reference | External,
): ValueType {
  const name = names.get(external) ?? external.name;
  const base = baseTypeCalled(external.externalName);
  const definition: ValueType | null = base && { kind: "base", name: base, span: external.span };
  return base === name
    ? { kind: "base", name: base, span }
    : { kind: "named", name, definition, nominal: true, span };
}

export function undeclaredType(reference: Reference): ValueType {
  const [name, { span }] = [fullName(reference), reference];
  const base = baseTypeCalled(name);
  return base ? { kind: "base", name: base, span } : { kind: "named", name, definition: null, span };
}

/** The data types that a `.mpst` file gets by importing these modules. */
export function typeDeclarations(scopes: readonly Scope[], names: ExternalNames): TypeDeclaration[] {
  const declarations = new Map<string, TypeDeclaration>();
  for (const external of scopes.flatMap(({ tree }) => tree.externals)) {
    const type = declaredType(external, names, external);
    if (external.kind === "data" && type.kind === "named" && !declarations.has(type.name))
      declarations.set(type.name, { name: type.name, definition: type.definition, span: type.span });
  }
  return [...declarations.values()];
}
