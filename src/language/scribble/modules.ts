import { basename, dirname, extname, join } from "node:path";
import {
  type Diagnostic,
  error,
  InputError,
  type Source,
  type SourceReader,
  UsageError,
  warning,
} from "../../support/index.js";
import type { Identifier } from "../terms.js";
import { parseScribble } from "./parse.js";
import type { Dialect, External, Import, ModuleTree, ProtocolTree } from "./tree.js";

/** A module with the names that its protocols can see. */
export interface Scope {
  readonly tree: ModuleTree;
  /** By the name that qualifies their members here: its own full and simple names, and each import's. */
  readonly modules: Map<string, Scope>;
  readonly externals: Map<string, External>;
  /** The global ones. Each kind of protocol has names of its own. */
  readonly protocols: Map<string, ProtocolTree>;
  readonly nested: ReadonlyMap<string, ProtocolTree>;
  /** Several roles may each have one by the same name. */
  readonly locals: readonly ProtocolTree[];
}

/** The main module, first, and all that it imports, directly or not. */
export function loadScopes(
  main: Source,
  dialect: Dialect,
  read: SourceReader,
  diagnostics: Diagnostic[],
): Scope[] {
  const open = (source: Source, itsDialect: Dialect): Scope => {
    const parsed = parseScribble(source, itsDialect);
    diagnostics.push(...parsed.diagnostics);
    return scopeOf(parsed.tree, diagnostics);
  };
  const root = open(main, dialect);
  const roots = importRoots(root.tree);
  const byName = new Map<string, Scope>([[root.tree.name?.name ?? stemOf(main), root]]);
  warnOfFileName(root.tree, diagnostics);

  const load = (declaration: Import): Scope | null => {
    const source = findModule(declaration, roots, read, diagnostics);
    if (!source) return null;
    const scope = open(source, extname(source.path) === ".nuscr" ? "nuscr" : "scribble");
    const declared = scope.tree.name;
    if (declared && declared.name !== declaration.name)
      diagnostics.push({
        ...error(
          "module-name",
          `the file of "${declaration.name}" declares "${declared.name}"`,
          declaration.span,
        ),
        related: [{ message: "declared here", span: declared.span }],
      });
    byName.set(declaration.name, scope);
    return scope;
  };
  for (const scope of byName.values())
    for (const declaration of scope.tree.imports) {
      if (declaration.member) {
        const home = byName.get(declaration.name) ?? load(declaration);
        const fault = home && importMember(declaration.member, declaration.alias, home, scope);
        if (fault) diagnostics.push(fault);
        continue;
      }
      const visible = declaration.alias ?? declaration;
      if (scope.modules.has(visible.name)) {
        diagnostics.push(clash(visible, scope));
        continue;
      }
      const imported = byName.get(declaration.name) ?? load(declaration);
      if (imported) scope.modules.set(visible.name, imported);
    }
  return [...byName.values()];
}

function importMember(
  member: Identifier,
  alias: Identifier | null,
  home: Scope,
  into: Scope,
): Diagnostic | null {
  const { name, span } = alias ?? member;
  const [protocol, external] = [home.protocols.get(member.name), home.externals.get(member.name)];
  if (!protocol && !external)
    return error("unknown-name", `that module has no protocol or type "${member.name}"`, member.span);
  if ((protocol && into.protocols.has(name)) || (external && into.externals.has(name)))
    return error("duplicate-name", `"${name}" is declared twice`, span, 'import it "as" another name');
  if (protocol) into.protocols.set(name, protocol);
  if (external) into.externals.set(name, external);
  return null;
}

/** The items by name. A second one with a name is an error. */
export function indexByName<Item extends Identifier>(
  items: readonly Item[],
  what: string,
  diagnostics: Diagnostic[],
): Map<string, Item> {
  const index = new Map<string, Item>();
  for (const item of items) {
    const first = index.get(item.name);
    if (first)
      diagnostics.push({
        ...error("duplicate-name", `the ${what} "${item.name}" is declared twice`, item.span),
        related: [{ message: "first declared here", span: first.span }],
      });
    else index.set(item.name, item);
  }
  return index;
}

function scopeOf(tree: ModuleTree, diagnostics: Diagnostic[]): Scope {
  const ofKind = (wanted: ProtocolTree["kind"]): ProtocolTree[] =>
    tree.protocols.filter(({ kind }) => kind === wanted);
  const scope: Scope = {
    tree,
    modules: new Map(),
    externals: indexByName(tree.externals, "data type or signature", diagnostics),
    protocols: indexByName(ofKind("global"), "protocol", diagnostics),
    nested: indexByName(ofKind("nested"), "nested protocol", diagnostics),
    locals: ofKind("local"),
  };
  if (tree.name) scope.modules.set(tree.name.name, scope).set(simpleName(tree.name.name), scope);
  return scope;
}

function clash({ name, span }: Identifier, scope: Scope): Diagnostic {
  return scope.modules.get(name) === scope
    ? error("duplicate-name", `"${name}" already names this module itself`, span)
    : error("duplicate-name", `"${name}" already names an imported module`, span);
}

export function simpleName(moduleName: string): string {
  return moduleName.slice(moduleName.lastIndexOf(".") + 1);
}

function stemOf({ path }: Source): string {
  return basename(path, extname(path));
}

function warnOfFileName({ name, source }: ModuleTree, diagnostics: Diagnostic[]): void {
  if (!name || simpleName(name.name) === stemOf(source)) return;
  const message = `Scribble expects the module "${name.name}" in a file named ${simpleName(name.name)}.scr`;
  diagnostics.push(warning("module-name", message, name.span));
}

/** `module a.b.C` sits two folders below the root. Files get moved, so the folders between are tried next. */
function importRoots({ name, source }: ModuleTree): string[] {
  const depth = Math.min(name ? name.name.split(".").length - 1 : 0, 64);
  return Array.from({ length: depth + 1 }, (_, index) =>
    join(dirname(source.path), "../".repeat(depth - index)),
  );
}

function findModule(
  { name, span }: Import,
  roots: readonly string[],
  read: SourceReader,
  diagnostics: Diagnostic[],
): Source | null {
  const nested = roots.map((root) => join(root, name.replaceAll(".", "/")));
  const beside = join(roots.at(-1) ?? ".", simpleName(name));
  for (const stem of new Set([...nested, beside]))
    for (const extension of [".scr", ".nuscr"])
      try {
        return read(stem + extension);
      } catch (fault) {
        if (fault instanceof UsageError) continue;
        if (!(fault instanceof InputError)) throw fault;
        diagnostics.push(...fault.diagnostics);
        return null;
      }
  diagnostics.push(
    error("missing-import", `cannot find the module "${name}"`, span, `expected it in ${nested[0]}.scr`),
  );
  return null;
}
