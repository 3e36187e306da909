// Files that ship with the package.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Built-in protocols have paths in this folder, so a saved log names them the same on every machine. */
const BUILT_IN = "built-in:";
/** Windows joins such a path with backslashes, and puts `.\` before it because of the colon. */
const IN_BUILT_IN = /^(?:\.\\)?built-in:[/\\](.*)$/s;

/** This file is two folders below the package in the source, and one in the bundle. */
export function bundledFolder(): string {
  const parent = dirname(dirname(fileURLToPath(import.meta.url)));
  return join(basename(parent) === "src" ? dirname(parent) : parent, "fixtures");
}

/** A file of the library's bundle. Node cannot start a worker from the source, so the tests bundle one of their own. */
export function builtFile(name: string): string {
  const isSource = import.meta.url.endsWith(".ts");
  return fileURLToPath(new URL(isSource ? `../../.bundle/${name}` : name, import.meta.url));
}

/** The path of the built-in protocol that `mcp` or `mcp.mpst` stands for, if there is one. */
export function builtInPath(given: string): string | undefined {
  const name = given.replace(/\.mpst$/, "");
  const path = `${BUILT_IN}/${name}.mpst`;
  return /^[a-z][a-z\d-]*$/.test(name) && existsSync(onDisk(path)) ? path : undefined;
}

/** Where a path is on this machine. */
export function onDisk(path: string): string {
  const [, name] = IN_BUILT_IN.exec(path) ?? [];
  return name === undefined ? path : join(bundledFolder(), "protocols", name);
}
