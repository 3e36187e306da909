// A command that runs under the tap, and gets the tap's signals. Unlike `startChild`, this never ends it or what it starts.
import type { ChildProcess, SpawnOptions } from "node:child_process";
import { once } from "node:events";
import spawn from "cross-spawn";
import { causeOf } from "./file.js";
import { GroupWitness, hasOwnGroup } from "./group.js";

/** An exit code, or the signal that ended a process. */
export type ExitStatus = number | NodeJS.Signals;

const PASSED_ON = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGUSR1", "SIGUSR2", "SIGALRM"] as const;

export class StartError extends Error {
  /** As a shell gives it. */
  readonly exitCode: number;

  constructor(program: string, failure: NodeJS.ErrnoException) {
    const isMissing = failure.code === "ENOENT";
    super(`cannot start ${program}: ${isMissing ? "there is no such command" : causeOf(failure)}`);
    this.exitCode = isMissing ? 127 : 126;
  }
}

export interface Started {
  readonly child: ChildProcess;
  readonly status: Promise<ExitStatus>;
}

export async function start(
  [program = "", ...words]: readonly string[],
  options: SpawnOptions,
): Promise<Started> {
  let child: ChildProcess | undefined;
  const witness = new GroupWitness(PASSED_ON);
  await witness.caughtUp();
  const pass = async (signal: NodeJS.Signals): Promise<void> => {
    // The command is in this process's group, so it has had a signal that was sent to all of it.
    const hasIt = (await witness.got(signal)) && !hasOwnGroup(child?.pid);
    if (!hasIt) child?.kill(signal);
  };
  const release = (): void => {
    witness.dismiss();
    for (const signal of PASSED_ON) process.off(signal, pass);
  };
  for (const signal of PASSED_ON) process.on(signal, pass);
  try {
    child = spawn(program, words, options);
    await once(child, "spawn");
  } catch (failure) {
    release();
    throw new StartError(program, failure as NodeJS.ErrnoException);
  }
  const status = once(child, "exit").then(([code, signal]): ExitStatus => code ?? signal);
  return { child, status: status.finally(release) };
}
