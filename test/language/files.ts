import { normalize } from "node:path";
import { loadModule } from "../../src/language/load.js";
import type { GlobalDeclaration, GlobalType, Module, ValueType } from "../../src/language/terms.js";
import { type Diagnostic, InputError, UsageError } from "../../src/support/diagnostics.js";
import { type SourceReader, textOf } from "../../src/support/source.js";

export type Files = Record<string, string>;

export function readerOf(files: Files): SourceReader {
  return (path) => {
    const text = files[normalize(path)];
    if (text === undefined) throw new UsageError(`cannot read ${path}`);
    return { path, text };
  };
}

/** Loads the first of the files. */
export function load(files: Files): Module {
  return loadModule(Object.keys(files)[0] ?? "", readerOf(files));
}

/** The file's faults, or failing those its warnings and those of its protocols. */
export function diagnosticsOf(files: Files): readonly Diagnostic[] {
  try {
    const { warnings, globals } = load(files);
    return [...warnings, ...globals.flatMap(({ diagnostics }) => diagnostics)];
  } catch (fault) {
    if (fault instanceof InputError) return fault.diagnostics;
    throw fault;
  }
}

/** Each as its code and the text that it underlines. */
export function faultsOf(files: Files): string[] {
  return diagnosticsOf(files).map(
    ({ severity, code, span }) => `${severity === "warning" ? "warning " : ""}${code}: ${textOf(span)}`,
  );
}

function typeName(type: ValueType): string {
  if (type.kind === "proc") return "proc";
  return type.kind === "named"
    ? `${type.name}=${type.definition ? typeName(type.definition) : "?"}`
    : type.name;
}

/** Every run of the first protocol, cut with `…` after `depth` messages. */
export function runsOf(files: Files, depth = 8): string[] {
  const { body, parts, diagnostics } = load(files).globals[0] as GlobalDeclaration;
  if (diagnostics.some(({ severity }) => severity === "error")) throw new InputError(diagnostics);
  const walk = (type: GlobalType, loops: ReadonlyMap<string, GlobalType>, left: number): string[] => {
    if (type.kind === "end") return ["end"];
    if (type.kind === "choice") return type.branches.flatMap((branch) => walk(branch, loops, left));
    if (type.kind === "rec") return walk(type.body, new Map(loops).set(type.name, type), left);
    if (type.kind === "variable") {
      const loop = loops.get(type.name);
      return loop ? walk(loop, loops, left) : walk(parts.get(type.name) as GlobalType, new Map(), left);
    }
    if (left === 0) return ["…"];
    const payload = type.payload.length ? `(${type.payload.map(typeName).join(",")})` : "";
    const message = `${type.from}>${type.to}:${type.label ?? "_"}${payload}`;
    return walk(type.next, loops, left - 1).map((rest) => `${message} ${rest}`);
  };
  return [...new Set(walk(body, new Map(), depth))];
}
