import { execFile } from "node:child_process";
import { join, resolve } from "node:path";

export const PROGRAM = resolve("bin/rmp-tui.js");

export interface Result {
  status: number;
  stdout: string;
  stderr: string;
}

/** Runs the built program in a folder, without a terminal. The last run is kept in that folder too. */
export function rmpTui(cwd: string, line: string): Promise<Result> {
  const env = { ...process.env, XDG_STATE_HOME: join(cwd, "state") };
  return new Promise((done) => {
    const operands = [PROGRAM, ...line.split(" ").filter(Boolean)];
    execFile(process.execPath, operands, { cwd, env }, (error, stdout, stderr) =>
      done({ status: error ? Number(error.code ?? Number.NaN) : 0, stdout, stderr }),
    );
  });
}

export const linesOf = (text: string): string[] => text.trimEnd().split("\n");
export const jsonOf = (text: string) => linesOf(text).map((line) => JSON.parse(line));
