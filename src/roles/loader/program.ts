// The compiler's view of a file. It sees what the file imports, since only that tells a type from a value.
import { resolve } from "node:path";
import type TS from "typescript-6";
import { isFile, readSource } from "../../support/index.js";
import { findImport, isTypeScript, tsconfigOf } from "./project.js";
import { typescript } from "./typescript.js";

/** The options that change what code means. The others say where it goes, or what to check. */
const MEANINGFUL = [
  "target",
  ...["experimentalDecorators", "emitDecoratorMetadata", "useDefineForClassFields", "verbatimModuleSyntax"],
  ...["strict", "strictNullChecks", "jsx", "jsxFactory", "jsxFragmentFactory", "jsxImportSource"],
];

const parsed = new Map<string, TS.SourceFile>();
/** By their options. One program serves all the files that it has seen. */
const programs = new Map<string, TS.Program>();

export function parse(file: string): TS.SourceFile {
  const ts = typescript();
  let source = parsed.get(file);
  if (!source) {
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    };
    source = ts.createSourceFile(file, readSource(file).text, options, true);
    parsed.set(file, source);
  }
  return source;
}

export function programFor(file: string, library: string, extra: TS.CompilerOptions): TS.Program {
  const options = { ...optionsFor(file), ...extra };
  const key = JSON.stringify(options);
  let program = programs.get(key);
  if (!program?.getSourceFile(file)) {
    program = typescript().createProgram([file], options, hostFor(options, library));
    programs.set(key, program);
  }
  return program;
}

function optionsFor(file: string): TS.CompilerOptions {
  const ts = typescript();
  const given = Object.entries(tsconfigOf(file)?.config.compilerOptions ?? {});
  const json = Object.fromEntries(given.filter(([name]) => MEANINGFUL.includes(name)));
  const { options } = ts.convertCompilerOptionsFromJson(json, ".");
  return {
    useDefineForClassFields: (options.target ?? ts.ScriptTarget.Latest) >= ts.ScriptTarget.ES2022,
    ...options,
    jsx: options.jsx === ts.JsxEmit.React ? options.jsx : ts.JsxEmit.ReactJSX,
    target: ts.ScriptTarget.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    allowJs: true,
    allowNonTsExtensions: true,
    preserveConstEnums: true,
    sourceMap: true,
    suppressOutputPathCheck: true,
    noLib: true,
    types: [],
  };
}

function hostFor(options: TS.CompilerOptions, library: string): TS.CompilerHost {
  const ts = typescript();
  /** A package's types can take seconds to read, and matter only where a name is passed on or reflected. */
  const needsPackages = (source: TS.SourceFile): boolean =>
    source.isDeclarationFile ||
    !!options.emitDecoratorMetadata ||
    source.statements.some(ts.isExportDeclaration);
  const typesOf = (name: string, source: TS.SourceFile): string | undefined => {
    if (name === "rmp-tui") return needsPackages(source) ? library.replace(/\.js$/, ".d.ts") : undefined;
    const own = source.isDeclarationFile ? undefined : findImport(name, resolve(source.fileName));
    if (own || !(needsPackages(source) || /^[.#]/.test(name))) return own;
    return ts.resolveModuleName(name, source.fileName, options, ts.sys).resolvedModule?.resolvedFileName;
  };
  return {
    ...ts.createCompilerHost(options),
    getSourceFile(file) {
      try {
        return parse(resolve(file));
      } catch {
        // It is reported if it is ever loaded.
        return undefined;
      }
    },
    resolveModuleNameLiterals: (names, _file, _reference, _options, source) =>
      names.map(({ text }) => {
        const file = typesOf(text, source);
        const isUseful = file !== undefined && isTypeScript(file) && isFile(file);
        return {
          resolvedModule: isUseful ? { resolvedFileName: file, extension: ts.Extension.Ts } : undefined,
        };
      }),
  };
}
