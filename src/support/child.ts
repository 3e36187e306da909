// Starts other programs so that they, and all that they start, never outlive this process.
import { type ChildProcess, type StdioOptions, spawnSync } from "node:child_process";
import { constants } from "node:os";
import spawn from "cross-spawn";
import { atDeath } from "./death.js";
import { UsageError } from "./diagnostics.js";

export interface ChildOptions {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  /** Three pipes, unless given. */
  readonly stdio?: StdioOptions;
}

export type Ending =
  | { readonly kind: "exited"; readonly code: number }
  | { readonly kind: "killed"; readonly signal: string }
  | { readonly kind: "unstarted"; readonly reason: string };

export interface Child {
  readonly process: ChildProcess;
  /** Settles when the program is gone and its output has been read to the end. It never rejects. */
  readonly ended: Promise<Ending>;
  /** Signals the program and all that it started: with SIGKILL, unless given. */
  stop(signal?: NodeJS.Signals): void;
}

const IS_WINDOWS = process.platform === "win32";
const REASONS: Readonly<Record<string, string>> = { ENOENT: "no such program", EACCES: "permission denied" };

const running = new Set<number>();

/**
 * A string is a line for the shell, and an array is a program with its arguments.
 * The program has a process group of its own, so the terminal's Ctrl-C reaches only this process.
 */
export function startChild(command: string | readonly string[], options: ChildOptions = {}): Child {
  const [program = "", ...operands] = typeof command === "string" ? [command] : command;
  if (program === "") throw new UsageError("the command is empty");
  const shell = typeof command === "string";
  const child = spawn(program, operands, { ...options, shell, detached: !IS_WINDOWS, windowsHide: true });
  const { pid } = child;
  const stop = (signal: NodeJS.Signals = "SIGKILL"): void => {
    if (pid !== undefined && running.has(pid)) stopTree(pid, signal);
  };
  if (pid !== undefined) child.once("exit", guard(pid));
  // A program may leave without reading its input. Its ending tells that better than EPIPE does.
  child.stdin?.on("error", () => {});
  const ended = new Promise<Ending>((resolve) => {
    child.on("error", ({ code, message }: NodeJS.ErrnoException) =>
      resolve({ kind: "unstarted", reason: REASONS[code ?? ""] ?? message }),
    );
    child.once("close", (code, signal) =>
      resolve(signal ? { kind: "killed", signal } : { kind: "exited", code: code ?? 0 }),
    );
  });
  return { process: child, ended, stop };
}

/** Ends the sentence "the program …". */
export function describeEnding(ending: Ending): string {
  switch (ending.kind) {
    case "exited": {
      // A shell tells in this way of a signal that ended its command.
      const signal = Object.entries(constants.signals).find(([, number]) => number === ending.code - 128);
      return `exited with code ${ending.code}${signal && !IS_WINDOWS ? ` (${signal[0]})` : ""}`;
    }
    case "killed":
      return `was killed by ${ending.signal}`;
    case "unstarted":
      return `could not be started: ${ending.reason}`;
  }
}

/** For a thread that knows only the id of a program that another thread started. */
export function stopTree(pid: number, signal: NodeJS.Signals = "SIGKILL"): void {
  try {
    if (IS_WINDOWS) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
    else process.kill(-pid, signal);
  } catch {
    // It has gone already.
  }
}

/** Gives what to call once the program has exited. What it left behind would hold its pipes open, and goes too. */
function guard(pid: number): () => void {
  if (running.size === 0) process.on("exit", stopAll);
  running.add(pid);
  // On Windows, Node puts its children in a job that ends with it.
  const callOff = IS_WINDOWS ? undefined : atDeath('kill -s KILL -- "-$0"', String(pid));
  return () => {
    if (!IS_WINDOWS) stopTree(pid);
    callOff?.();
    running.delete(pid);
    if (running.size === 0) process.off("exit", stopAll);
  };
}

function stopAll(): void {
  for (const pid of running) stopTree(pid);
}
