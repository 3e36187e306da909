// The examples that ship with the package.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { bundledFolder } from "../support/index.js";

export interface Example {
  readonly name: string;
  readonly path: string;
  /** Its opening comment. */
  readonly summary: string;
}

const PROGRAM = /\.(?:mpst|scr|nuscr|global|ctx)$/;
const RECORDINGS = "recordings";
const FIRST = ["three-buyer.mpst", "buyer-seller.mpst", "ping-pong.mpst"];

function bundledFiles(): string[] {
  const folder = bundledFolder();
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name === "protocols") return [];
    return entry.isDirectory()
      ? readdirSync(path)
          .filter((name) => name !== "README.md")
          .map((name) => join(path, name))
      : path;
  });
}

export function listExamples(): Example[] {
  const rank = ({ name }: Example): number => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length);
  const programs = bundledFiles()
    .filter((path) => PROGRAM.test(path) && basename(dirname(path)) !== RECORDINGS)
    .map((path) => {
      const summary = /^(?:\/\/|#+)\s*(.*)/.exec(readFileSync(path, "utf8"))?.[1] ?? "";
      return { name: basename(path), path, summary };
    })
    .sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name, "en"));
  return [...programs, ...listRecordings()];
}

/** Those in the table of their folder's README. */
function listRecordings(): Example[] {
  const folder = join(bundledFolder(), RECORDINGS);
  const table = existsSync(folder) ? readFileSync(join(folder, "README.md"), "utf8") : "";
  return Array.from(table.matchAll(/^\| `(\S+)` +\| (.*?) +\|\r?$/gm), ([, name = "", summary = ""]) => ({
    name,
    path: join(folder, name),
    summary: summary.replaceAll("`", ""),
  }));
}

/** The bundled example that a bare name stands for. A program's extension may be left off. */
export function findExample(name: string): string | undefined {
  const files = bundledFiles();
  return (
    files.find((path) => basename(path) === name) ??
    files.find((path) => PROGRAM.test(path) && parse(path).name === name)
  );
}
