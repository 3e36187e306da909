// The examples that ship with the package.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, parse } from "node:path";
import { bundledFolder } from "../support/index.js";

export interface Example {
  readonly name: string;
  readonly path: string;
  /** Its opening comment. */
  readonly summary: string;
}

const PROGRAM = /\.(?:mpst|scr|nuscr|global|ctx)$/;
const FIRST = ["three-buyer.mpst", "buyer-seller.mpst", "ping-pong.mpst"];

function bundledFiles(): string[] {
  const folder = bundledFolder();
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name === "protocols") return [];
    return entry.isDirectory() ? readdirSync(path).map((name) => join(path, name)) : path;
  });
}

export function listExamples(): Example[] {
  const rank = ({ name }: Example): number => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length);
  return bundledFiles()
    .filter((path) => PROGRAM.test(path))
    .map((path) => {
      const summary = /^(?:\/\/|#+)\s*(.*)/.exec(readFileSync(path, "utf8"))?.[1] ?? "";
      return { name: basename(path), path, summary };
    })
    .sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name, "en"));
}

/** The bundled example that a bare name stands for. A program's extension may be left off. */
export function findExample(name: string): string | undefined {
  const files = bundledFiles();
  return (
    files.find((path) => basename(path) === name) ??
    files.find((path) => PROGRAM.test(path) && parse(path).name === name)
  );
}
