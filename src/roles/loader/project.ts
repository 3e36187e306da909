// What the files around a source say of it: its tsconfig.json, its package, and where its imports lead.
import { readFileSync } from "node:fs";
import { dirname, extname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import {
  createFilesMatcher,
  createPathsMatcher,
  findTsconfig,
  parseTsconfig,
  type TsConfigResult,
} from "get-tsconfig";
import { isFile, messageOf } from "../../support/index.js";
import { faultAt } from "./messages.js";

const OWN_FOLDER = dirname(fileURLToPath(import.meta.url)) + sep;
/** What an import may leave out. */
const ENDINGS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs", ".json"];
/** An import names the file that `tsc` would write. */
const SOURCES: Readonly<Record<string, readonly string[]>> = {
  ".js": [".ts", ".tsx", ".jsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};

const tsconfigs = new Map<string, TsConfigResult | undefined>();

export function isTypeScript(file: string): boolean {
  return /\.(?:[cm]?ts|tsx)$/i.test(file);
}

/** Whether a file is the user's own, and not a package's or ours. */
export function isUsers(file: string, entry: string): boolean {
  if (file === entry) return true;
  return !file.startsWith(OWN_FOLDER) && !relative(entry, file).includes(`node_modules${sep}`);
}

/** The user's JavaScript is compiled too, for its marks. */
export function needsCompiling(file: string, entry: string): boolean {
  return file === entry || isTypeScript(file) || (/\.(?:[cm]?js|jsx)$/i.test(file) && isUsers(file, entry));
}

/** The nearest tsconfig.json, or the one of its references that includes the file. */
export function tsconfigOf(file: string): TsConfigResult | undefined {
  if (!tsconfigs.has(file)) {
    const path = findTsconfig(dirname(file));
    // A project's options are not those of the packages that it has installed.
    const isOwn = path !== undefined && !relative(path, file).includes(`node_modules${sep}`);
    try {
      const nearest = isOwn ? readTsconfig(path) : undefined;
      tsconfigs.set(file, nearest && (referenceFor(file, nearest) ?? nearest));
    } catch (thrown) {
      // Node runs JavaScript whatever the compiler's settings are.
      if (isTypeScript(file)) throw thrown;
      tsconfigs.set(file, undefined);
    }
  }
  return tsconfigs.get(file);
}

function referenceFor(file: string, nearest: TsConfigResult): TsConfigResult | undefined {
  if (!nearest.config.references || createFilesMatcher(nearest)(file)) return undefined;
  return nearest.config.references
    .map(({ path }) => resolve(dirname(nearest.path), path))
    .flatMap((path) => [path, join(path, "tsconfig.json")].filter(isFile))
    .map(readTsconfig)
    .find((reference) => createFilesMatcher(reference)(file));
}

function readTsconfig(path: string): TsConfigResult {
  try {
    return { path, config: parseTsconfig(path) };
  } catch (thrown) {
    throw faultAt(new Error(`tsconfig.json cannot be read: ${messageOf(thrown)}`), resolve(path), 1);
  }
}

/** Whether its extension or its package makes the file an ES module, or CommonJS. Otherwise its syntax does. */
export function declaredFormat(file: string): "module" | "commonjs" | undefined {
  if (/\.m[jt]s$/i.test(file)) return "module";
  if (/\.c[jt]s$/i.test(file)) return "commonjs";
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    const manifest = join(folder, "package.json");
    if (isFile(manifest))
      return /"type"\s*:\s*"module"/.test(readFileSync(manifest, "utf8")) ? "module" : undefined;
    if (folder === dirname(folder)) return undefined;
  }
}

/** The file that an import means by the compiler's rules: a path, or a name in tsconfig's `paths`. */
export function findImport(specifier: string, importer: string): string | undefined {
  const isPath = /^\.\.?(?:[/\\]|$)/.test(specifier) || isAbsolute(specifier);
  const tsconfig = isPath || specifier.startsWith("node:") ? undefined : tsconfigOf(importer);
  const stems = isPath ? [specifier] : ((tsconfig && createPathsMatcher(tsconfig)?.(specifier)) ?? []);
  return stems.map((stem) => findFile(resolve(dirname(importer), stem), importer)).find(Boolean);
}

export function findFile(stem: string, importer: string): string | undefined {
  const ending = extname(stem);
  const sources = (SOURCES[ending] ?? []).map((source) => stem.slice(0, -ending.length) + source);
  return [
    // Beside its source, a compiled file may be stale.
    ...(isTypeScript(importer) ? [...sources, stem] : [stem, ...sources]),
    ...ENDINGS.map((added) => stem + added),
    ...ENDINGS.map((added) => join(stem, `index${added}`)),
  ].find(isFile);
}
