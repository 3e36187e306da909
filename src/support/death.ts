import { spawn } from "node:child_process";

/**
 * No handler can run during a synchronous call, or after `kill -9`. So a shell waits on a pipe, and runs `script`
 * with `operand` as its `$0` when this process's end closes it. The function that is returned calls that off.
 */
export function atDeath(script: string, operand: string): () => void {
  const waiter = spawn("/bin/sh", ["-c", `read line; ${script}`, operand], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // Without a shell, there is only the ordinary clearing up.
  waiter.on("error", () => {}).unref();
  return () => {
    if (waiter.pid !== undefined) waiter.kill("SIGKILL");
    waiter.stdin?.destroy();
  };
}
