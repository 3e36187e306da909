// Tells a signal that was sent to this process's whole group, as a terminal's Ctrl-C is, from one to it alone.
import { type ChildProcessByStdio, spawn } from "node:child_process";
import type { Readable, Writable } from "node:stream";

type Echo = ChildProcessByStdio<Writable, Readable, null>;

/**
 * Node is not told where a signal was sent. So an idle `cat` stands in the group: a signal to the group ends it,
 * and after any other it still echoes.
 */
export class GroupWitness {
  private echo: Echo | undefined;
  /** Settles with the signal that ends the echo, if one does. */
  private ended: Promise<NodeJS.Signals | null> = Promise.resolve(null);

  constructor() {
    if (process.platform !== "win32") this.replace();
  }

  /** To be asked as the signal comes. False where it cannot be told. */
  async got(signal: NodeJS.Signals): Promise<boolean> {
    const { echo, ended } = this;
    if (echo?.pid === undefined) return false;
    const echoed = new Promise<null>((resolve) => echo.stdout.once("data", () => resolve(null)));
    echo.stdin.write("\n");
    const ending = await Promise.race([ended, echoed]);
    // Only now, since the news of its end may come before the signal's.
    if (ending !== null && this.echo === echo) this.replace();
    return ending === signal;
  }

  dismiss(): void {
    this.echo?.kill("SIGKILL");
    this.echo = undefined;
  }

  private replace(): void {
    // SIGQUIT must leave no core file.
    const echo = spawn("/bin/sh", ["-c", "ulimit -c 0; exec cat"], { stdio: ["pipe", "pipe", "ignore"] });
    this.echo = echo;
    this.ended = new Promise((resolve) => {
      echo.once("exit", (_, signal) => resolve(signal)).on("error", () => resolve(null));
    });
    echo.stdin?.on("error", () => {});
  }
}

/** As a command has that calls `setsid`. */
export function hasOwnGroup(pid: number | undefined): boolean {
  try {
    return pid !== undefined && process.kill(-pid, 0);
  } catch {
    return false;
  }
}
