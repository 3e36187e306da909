// The tap between this process's stdio and a command's.
import { closeSync } from "node:fs";
import type { Readable, Writable } from "node:stream";
import { type ExitStatus, start } from "./child.js";
import { type Tap, TappedConnection } from "./connection.js";
import { frameWatcher, relay } from "./relay.js";

/** How long a process that the command left behind may hold its stdout in silence. */
const LINGER_MS = 200;

export async function tapStdio(tap: Tap, command: readonly string[]): Promise<ExitStatus> {
  const { child, status } = await start(command, { stdio: ["pipe", "pipe", "inherit"] });
  const [input, output] = [child.stdin as Writable, child.stdout as Readable];
  const { stdin, stdout } = process;
  tap.file.open();
  const connection = new TappedConnection(tap);
  const flushed = () => new Promise((resolve) => stdout.write("", resolve));

  relay(stdin, input, frameWatcher(connection, "client"));
  relay(output, stdout, frameWatcher(connection, "server"), () => flushed().then(() => shut(1)));
  // A side that stops reading is felt by the other, as it would be with no tap between them.
  stdout.on("error", () => output.destroy());
  input.on("error", () => stdin.destroy().once("close", () => shut(0)));
  stdin.on("error", () => input.end());
  output.on("error", () => {});

  const ending = await status;
  stdin.pause();
  await drained(output);
  connection.exit(ending);
  stdin.removeAllListeners();
  await flushed();
  return ending;
}

/** Node never closes its standard streams by itself. */
function shut(descriptor: number): void {
  try {
    closeSync(descriptor);
  } catch {
    // It was never open.
  }
}

function drained(output: Readable): Promise<void> {
  return new Promise((resolve) => {
    if (output.closed) return resolve();
    let isSilent = false;
    output.on("data", () => (isSilent = false)).once("close", resolve);
    setInterval(() => {
      if (isSilent && !output.isPaused()) output.destroy();
      isSilent = !output.isPaused();
    }, LINGER_MS).unref();
  });
}
