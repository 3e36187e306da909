import { basename, dirname, extname, isAbsolute, join, normalize } from "node:path";
import {
  builtInPath,
  type Diagnostic,
  error,
  InputError,
  isError,
  type Source,
  type SourceReader,
  UsageError,
} from "../support/index.js";
import { capped } from "./mpst/capped.js";
import { parseMpst } from "./mpst/parse.js";
import { resolveNames } from "./mpst/resolve.js";
import { readMpstk } from "./mpstk/read.js";
import { readScribble } from "./scribble/read.js";
import type { Declarations, GlobalDeclaration, ImportDeclaration, Module, SliceFile } from "./terms.js";

type Notation = "mpst" | "scribble" | "nuscr" | "mpstk";

interface File {
  readonly source: Source;
  readonly notation: Notation;
  readonly imports: File[];
  declarations: Declarations;
  /** False when a syntax error or a failed import may have cost it declarations. */
  whole: boolean;
}

const NOTATIONS = new Map<string, Notation>([
  [".mpst", "mpst"],
  [".scr", "scribble"],
  [".nuscr", "nuscr"],
  [".global", "mpstk"],
  [".ctx", "mpstk"],
]);

const NOTHING: Declarations = { imports: [], types: [], consts: [], funs: [], globals: [], processes: [] };

/**
 * Reads a file of any notation with all that it imports. The result depends only on `path` and on what `read`
 * answers, so a saved log can replay it anywhere.
 */
export function loadModule(path: string, read: SourceReader): Module {
  const sources = new Map<string, Source>();
  const readOnce: SourceReader = (wanted) => {
    const source = sources.get(normalize(wanted)) ?? read(wanted);
    sources.set(normalize(wanted), source);
    return source;
  };
  const diagnostics: Diagnostic[] = [];
  const root = parseFile(readOnce(path), readOnce, diagnostics, false);
  followImports(root, readOnce, diagnostics);

  const hasSlices = importsFirst(root).some(({ declarations }) => declarations.slices?.length);
  for (const file of importsFirst(root)) {
    if (file.notation !== "mpst") continue;
    const imported = importedBy(file);
    const resolved = resolveNames(
      file.declarations,
      {
        globals: imported.flatMap(exportedGlobals),
        types: imported.flatMap(({ declarations }) => declarations.types),
      },
      { isImported: file !== root, hasSlices },
    );
    file.declarations = resolved.declarations;
    // What a broken import would have declared is unknown, so every use of it would be a false alarm.
    const importsAreWhole =
      file.imports.length === file.declarations.imports.length && imported.every(({ whole }) => whole);
    if (importsAreWhole) for (const diagnostic of resolved.diagnostics) diagnostics.push(diagnostic);
  }

  const errors = diagnostics.filter(isError);
  if (errors.length > 0) throw new InputError(inReadingOrder(errors, [...sources.values()]));
  const played = new Set(root.declarations.processes.map(({ protocol }) => protocol.name));
  const isOffered = ({ auxiliary, name }: GlobalDeclaration): boolean => !auxiliary || played.has(name);
  return {
    ...root.declarations,
    globals: root.declarations.globals.filter(isOffered),
    source: root.source,
    sources: [...sources.values()],
    importedGlobals: importedBy(root).flatMap(exportedGlobals).filter(isOffered),
    ...(hasSlices && { sliceFile: sliceFileOf(root) }),
    warnings: inReadingOrder(diagnostics, [...sources.values()]),
  };
}

function sliceFileOf(root: File): SliceFile {
  const made = new Map(
    importsFirst(root).map((file) => {
      const { slices = [], beginnings = [], endings = [] } = file.declarations;
      const imports: SliceFile["imports"][number][] = [];
      return [file, { source: file.source, slices, beginnings, endings, imports }];
    }),
  );
  for (const [{ imports, declarations }, sliceFile] of made)
    imports.forEach((file, at) => {
      sliceFile.imports.push({ ...declarations.imports[at], file: made.get(file) as SliceFile });
    });
  return made.get(root) as SliceFile;
}

/** A bare name such as `mcp` is a built-in protocol, unless a file beside the importer has that name. */
function readNamed(importer: Source, path: string, read: SourceReader): Source {
  try {
    return read(isAbsolute(path) ? normalize(path) : join(dirname(importer.path), path));
  } catch (fault) {
    const builtIn = builtInPath(path);
    if (builtIn === undefined || (fault instanceof InputError && extname(path) !== "")) throw fault;
    return read(builtIn);
  }
}

/** An mpstk protocol has its file's name, which a `.mpst` file must be able to write: `a-b` becomes `a_b`. */
function exportedGlobals({ notation, declarations }: File): readonly GlobalDeclaration[] {
  if (notation !== "mpstk") return declarations.globals;
  return declarations.globals.map((global) => ({
    ...global,
    name: global.name.replace(/[^\p{L}\p{N}\p{M}_]|^(?=\p{N})/gu, "_"),
  }));
}

function notationOf({ path, text }: Source): Notation {
  const known = NOTATIONS.get(extname(path).toLowerCase());
  if (known) return known;
  if (/^[ \t]*module\s+[\w.]+\s*;/m.test(text)) return "scribble";
  if (/^[ \t]*((aux|explicit|nested|local|global)[ \t]+){0,3}protocol\s+\w+\s*([(<]|at\s)/m.test(text))
    return "nuscr";
  if (/^[ \t]*global\s+\w+\s*\(\s*role\s+\w/m.test(text)) return "nuscr";
  const opening = text.split("\n").find((line) => !/^\s*(#|$)/.test(line)) ?? "";
  return /^\s*((μ|rec)\s*\(|\w+\s*(->|→|\[\w+\]\s*:))/.test(opening) ? "mpstk" : "mpst";
}

function parseFile(source: Source, read: SourceReader, diagnostics: Diagnostic[], isImported: boolean): File {
  const notation = notationOf(source);
  const parsed =
    notation === "mpst"
      ? parseMpst(source, { isImported })
      : notation === "mpstk"
        ? readMpstk(source)
        : readScribble(source, notation, read);
  const errors = capped(parsed.diagnostics.filter(isError));
  for (const diagnostic of errors.length > 0 ? errors : parsed.diagnostics) diagnostics.push(diagnostic);
  const declarations = { ...NOTHING, ...parsed.declarations };
  return { source, notation, imports: [], declarations, whole: errors.length === 0 };
}

function followImports(root: File, read: SourceReader, diagnostics: Diagnostic[]): void {
  const files = new Map<Source, File>([[root.source, root]]);
  for (const file of files.values())
    for (const declaration of file.declarations.imports) {
      const source = readImport(file.source, declaration, read, diagnostics);
      if (!source) {
        file.whole = false;
        continue;
      }
      const imported = files.get(source) ?? parseFile(source, read, diagnostics, true);
      files.set(source, imported);
      file.imports.push(imported);
    }
}

function readImport(
  importer: Source,
  { path, span }: ImportDeclaration,
  read: SourceReader,
  diagnostics: Diagnostic[],
): Source | null {
  try {
    return readNamed(importer, path, read);
  } catch (fault) {
    if (fault instanceof InputError) diagnostics.push(...fault.diagnostics);
    else if (fault instanceof UsageError)
      diagnostics.push(error("missing-import", fault.message, span, "the path is relative to this file"));
    else throw fault;
    return null;
  }
}

/** Each file after those it imports, as far as cycles allow. */
function importsFirst(root: File): File[] {
  const order: File[] = [];
  const seen = new Set([root]);
  const stack = [{ file: root, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const file = top.file.imports[top.next++];
    if (!file) {
      order.push(top.file);
      stack.pop();
    } else if (!seen.has(file)) {
      seen.add(file);
      stack.push({ file, next: 0 });
    }
  }
  return order;
}

/** The files whose declarations come into this one, directly or not. One file reached by two paths counts once. */
function importedBy(importer: File): File[] {
  const textsByName = new Map<string, Set<string>>();
  return [importer, ...importsFirst(importer)]
    .filter(({ source }) => {
      const texts = textsByName.get(basename(source.path)) ?? new Set();
      if (texts.has(source.text)) return false;
      textsByName.set(basename(source.path), texts.add(source.text));
      return true;
    })
    .slice(1);
}

/** By file, then by place; a fault met along two imports is told once. */
function inReadingOrder(diagnostics: readonly Diagnostic[], sources: readonly Source[]): Diagnostic[] {
  const distinct = new Map(
    diagnostics.map((each) => [`${each.span.source.path}:${each.span.start}:${each.message}`, each]),
  );
  const rank = ({ span }: Diagnostic): number => sources.indexOf(span.source);
  return [...distinct.values()].sort((a, b) => rank(a) - rank(b) || a.span.start - b.span.start);
}
