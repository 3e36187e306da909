import { finish, readSource } from "../support/index.js";
import { kindOf } from "./file-kinds.js";
import { openLog, openProgram } from "./open.js";
import { runScript } from "./script.js";
import type { Shell } from "./shell.js";
import { openTraffic } from "./traffic.js";

/** A program at its start, a script at its end, a log where it was saved, traffic at its first fault. */
export function openFile(shell: Shell, path: string): void {
  const kind = kindOf(path);
  if (kind === "script") finish(runScript(shell, readSource(path)));
  else if (kind === "log") openLog(shell, path);
  else if (kind === "traffic") finish(openTraffic(shell, [path]));
  else openProgram(shell, path);
}
