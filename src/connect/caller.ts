import { dirname, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { stackAbove, stackEntries } from "../support/index.js";

const OWN_FOLDER = dirname(fileURLToPath(import.meta.url)) + sep;
const DEPTH = 8;

/** `file:line` of the innermost call from outside the library. */
export function callerPlace(): string | undefined {
  const frame = stackEntries(stackAbove(callerPlace, DEPTH)).find(({ file }) => !file.startsWith(OWN_FOLDER));
  if (!frame) return undefined;
  const near = relative("", frame.file);
  return `${near.startsWith("..") ? frame.file : near}:${frame.line}`;
}
