import { spawnSync } from "node:child_process";
import { basename, isAbsolute, resolve } from "node:path";
import { isFile } from "../support/index.js";
import type { FileLine } from "./places.js";

/** These take `file:line`, some after a flag. Every other editor takes `+line file`. */
const COLON_FLAGS: Readonly<Record<string, readonly string[]>> = {
  code: ["--goto"],
  codium: ["--goto"],
  cursor: ["--goto"],
  subl: [],
  zed: [],
  hx: [],
};

/** Runs the user's editor until it ends, and says what went wrong, if anything. */
export function runEditor({ path, line }: FileLine): string | null {
  const editor =
    process.env.VISUAL || process.env.EDITOR || (process.platform === "win32" ? "notepad" : "vi");
  const file = resolve(path);
  const isPath = isAbsolute(editor) && isFile(editor);
  const flags = COLON_FLAGS[basename(isPath ? editor : (editor.split(" ")[0] ?? ""))];
  const words = flags ? [...flags, `${file}:${line}`] : editor === "notepad" ? [file] : [`+${line}`, file];
  // Unless it is just a path, the variable may hold flags, so a shell reads it. The file's name never passes through one.
  const { status, error } =
    process.platform === "win32" || isPath
      ? spawnSync(editor, words, { stdio: "inherit" })
      : spawnSync("sh", ["-c", `${editor} "$@"`, editor, ...words], { stdio: "inherit" });
  if (error || status === 127) return `cannot start ${editor}; set EDITOR to your editor`;
  return status === 0 ? null : `${editor} ended with ${status === null ? "a signal" : `exit code ${status}`}`;
}
