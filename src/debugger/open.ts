import { dirname, resolve } from "node:path";
import { readLineBlocks, readLog, type Settings } from "../history/index.js";
import { loadProgram } from "../protocol/index.js";
import { isFile, isUnchanged, type SourceReader } from "../support/index.js";
import { Debugger } from "./debugger.js";
import type { OpenOptions, Shell } from "./shell.js";
import { CommandError } from "./task.js";

export function chosenSettings({ mode, queues, seed, discipline }: OpenOptions): Partial<Settings> {
  return {
    ...(mode && { mode }),
    ...(queues && { queues }),
    ...(discipline && { discipline }),
    ...(seed !== undefined && { seed }),
  };
}

export function openProgram(
  shell: Shell,
  path: string,
  options: OpenOptions & { readonly read?: SourceReader } = shell.options,
): void {
  shell.open(Debugger.start(loadProgram(path, options), chosenSettings(options)));
}

/** If the log is damaged, all that is valid is open by the time this throws. */
export function openLog(shell: Shell, path: string): void {
  const { run, fault } = readLog(readLineBlocks(path));
  if (run) {
    shell.open(
      Debugger.resume({ ...run, settings: { ...run.settings, ...chosenSettings(shell.options) } }, path),
    );
    warnOfChangedSource(shell, path);
  }
  if (!fault) return;
  const kept = run ? "; all before it is open" : "";
  if (fault.severity === "error") throw new CommandError(`${path}:${fault.line}: ${fault.message}${kept}`);
  shell.report({ kind: "warning", message: `${path}:${fault.line}: ${fault.message}` });
}

/** A source that is not on this machine has not changed. */
function warnOfChangedSource(shell: Shell, log: string): void {
  for (const { path, text } of shell.run.system.program.module.sources) {
    const found = [path, resolve(dirname(log), path)].filter(isFile);
    if (found.length === 0 || found.some((file) => isUnchanged({ path: file, text }))) continue;
    const message = `${found[0]} has changed since the log was saved: this is the program as it was, and "reload" takes the new one`;
    shell.report({ kind: "warning", message });
    return;
  }
}
