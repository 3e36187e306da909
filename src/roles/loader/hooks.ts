// The hooks of `import`. Node itself links and runs the modules.
import { readFileSync } from "node:fs";
import { createRequire, type InitializeHook, type LoadHook, type ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { isObject, readSource } from "../../support/index.js";
import { Compiler } from "./compile.js";
import { CALLED, type Import, importsOf } from "./imports.js";
import { faultAt, type HooksSetup } from "./messages.js";
import { parse } from "./program.js";
import { declaredFormat, findFile, findImport, isTypeScript, needsCompiling } from "./project.js";

type Resolution = Awaited<ReturnType<ResolveHook>>;

let setup: HooksSetup;
let compiler: Compiler;
/** Of each compiled file. */
const imports = new Map<string, Map<string, Import>>();

export const initialize: InitializeHook<HooksSetup> = (given) => {
  setup = given;
  compiler = new Compiler(setup, (compilation) => setup.port.postMessage(compilation));
};

const pathOf = (url: string | undefined): string => (url?.startsWith("file:") ? fileURLToPath(url) : "");

export const resolve: ResolveHook = async (specifier, context, next) => {
  const resolveFile = (file: string) => next(pathToFileURL(file).href, context);
  if (specifier === "rmp-tui") return resolveFile(setup.library);
  const importer = pathOf(context.parentURL);
  if (!importer) return next(specifier, context);
  const wanted = imports.get(importer)?.get(specifier);
  let resolution: Resolution;
  try {
    const file = imports.has(importer) ? findImport(specifier, importer) : undefined;
    resolution = await (file ? resolveFile(file) : next(specifier, context));
  } catch (thrown) {
    const file = findLeniently(specifier, importer, Object(thrown).url);
    if (file) resolution = await resolveFile(file);
    else throw wanted && isNotFound(thrown) ? faultAt(notFound(specifier), importer, wanted.line) : thrown;
  }
  if (!wanted || !hasNoExports(resolution)) return resolution;
  const isCommonJsToTsc = isTypeScript(importer) && declaredFormat(importer) === undefined;
  const code = facade(resolution.url, wanted, isCommonJsToTsc);
  return { url: `data:text/javascript,${encodeURIComponent(code)}`, format: "module", importAttributes: {} };
};

export const load: LoadHook = (url, context, next) => {
  const file = pathOf(url);
  if (file.endsWith(".json") && !context.importAttributes?.type) {
    const { text } = readSource(file);
    const source = `const all = JSON.parse(${JSON.stringify(text)}); export default all; ${exportsOfAll(fieldsOf(text))}`;
    return { format: "module", source, shortCircuit: true };
  }
  if (!file || !needsCompiling(file, setup.entry)) return next(url, context);
  // Without a source, Node hands the file to `require`.
  if (compiler.formatOf(file) === "commonjs") return { format: "commonjs", shortCircuit: true };
  const source = compiler.compile(file, "module");
  imports.set(file, importsOf(parse(file)));
  return { format: "module", source, shortCircuit: true };
};

const isNotFound = (thrown: unknown): boolean => Object(thrown).code === "ERR_MODULE_NOT_FOUND";

function notFound(specifier: string): Error {
  return Object.assign(new Error(`Cannot find module '${specifier}'`), { code: "ERR_MODULE_NOT_FOUND" });
}

/** `missing` is the URL that Node looked for, whose source may be there. `require` also adds extensions. */
function findLeniently(specifier: string, importer: string, missing: unknown): string | undefined {
  const source = typeof missing === "string" ? findFile(pathOf(missing), importer) : undefined;
  try {
    return source ?? createRequire(importer).resolve(specifier);
  } catch {
    return undefined;
  }
}

/** Whether it is JSON or CommonJS, whose exports Node can only guess. */
function hasNoExports({ url, format }: Resolution): boolean {
  const file = pathOf(url);
  if (!file || file.endsWith(".json")) return file !== "";
  if (needsCompiling(file, setup.entry)) return compiler.formatOf(file) === "commonjs";
  if (format) return format === "commonjs";
  try {
    return Boolean(compileFunction(readFileSync(file, "utf8")));
  } catch {
    return false;
  }
}

function fieldsOf(json: string): string[] {
  try {
    const value: unknown = JSON.parse(json);
    return isObject(value) && !Array.isArray(value) ? Object.keys(value) : [];
  } catch {
    // The module throws this when it runs, where it has a place.
    return [];
  }
}

/**
 * A module with the exports that its importer names. Compiled to CommonJS, `default` means `exports.default`. To Node
 * it means all of the exports, which holds here too unless the importer does what only the former allows.
 */
function facade(url: string, { names, ofDefault }: Import, unwrapsDefault: boolean): string {
  const tests = [...ofDefault].map((name) =>
    name === CALLED
      ? 'typeof all !== "function"'
      : `!(${JSON.stringify(name)} in all) && ${JSON.stringify(name)} in Object(all.default)`,
  );
  return [
    `import all from ${JSON.stringify(url)}; export * from ${JSON.stringify(url)};`,
    `export default all?.__esModule && (${[unwrapsDefault, ...tests].join(" || ")}) ? all.default : all;`,
    exportsOfAll([...names]),
  ].join("\n");
}

function exportsOfAll(names: readonly string[]): string {
  const quoted = names.filter((name) => name !== "default").map((name) => JSON.stringify(name));
  return quoted.map((name, n) => `const v${n} = all?.[${name}]; export { v${n} as ${name} };`).join("\n");
}
