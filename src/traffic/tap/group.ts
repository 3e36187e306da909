// Tells a signal that was sent to this process's whole group, as a terminal's Ctrl-C is, from one to it alone.
import { type ChildProcess, spawn } from "node:child_process";
import { createInterface } from "node:readline";

/** Names each signal that it gets, and answers each line with an empty one. A trap may interrupt the `read`. */
const WITNESS = `for name; do trap "trapped=1; echo SIG$name" "$name"; done
while trapped=; read -r line && echo || [ -n "$trapped" ]; do :; done`;

/** Node is not told where a signal was sent. So an idle shell stands in the group, and is asked whether it got it too. */
export class GroupWitness {
  private shell: ChildProcess | undefined;
  private readonly unclaimed: string[] = [];
  private readonly waiting: (() => void)[] = [];

  constructor(signals: readonly NodeJS.Signals[]) {
    if (process.platform === "win32") return;
    const names = signals.map((signal) => signal.slice("SIG".length));
    const shell = spawn("/bin/sh", ["-c", WITNESS, "sh", ...names], { stdio: ["pipe", "pipe", "ignore"] });
    this.shell = shell.on("error", () => this.dismiss()).on("exit", () => this.dismiss());
    shell.stdin.on("error", () => {});
    createInterface({ input: shell.stdout }).on("line", (line) => {
      if (line === "") this.waiting.shift()?.();
      else this.unclaimed.push(line);
    });
  }

  /** Settles once its traps are set and it has named every signal so far. */
  caughtUp(): Promise<void> {
    return new Promise((resolve) => {
      if (!this.shell) return resolve();
      this.waiting.push(resolve);
      this.shell.stdin?.write("\n");
    });
  }

  /** To be asked once for each signal that this process gets. False where it cannot be told. */
  async got(signal: NodeJS.Signals): Promise<boolean> {
    await this.caughtUp();
    const at = this.unclaimed.indexOf(signal);
    if (at >= 0) this.unclaimed.splice(at, 1);
    return at >= 0;
  }

  dismiss(): void {
    this.shell?.kill("SIGKILL");
    this.shell = undefined;
    for (const resolve of this.waiting.splice(0)) resolve();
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
