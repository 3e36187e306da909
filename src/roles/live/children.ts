// A worker shares its descriptors with the screen, so a child that inherits them would write over it, and steal keys.
import childProcess, { ChildProcess, type SpawnSyncOptions } from "node:child_process";
import { isObject } from "../../support/index.js";

type Write = (chunk: string | Uint8Array) => void;

const OUTPUTS = ["stdout", "stderr"] as const;
/** Inherited output has no limit, while a pipe's is 1 MiB unless it is given one. */
const MAX_HELD_BYTES = 256 * 1024 * 1024;

/** The `stdio` option with pipes in place of our own outputs, and which of its entries those are. */
function divert(stdio: unknown): { stdio: unknown; diverted: number[] } {
  const entries = stdio === "inherit" ? [stdio, stdio, stdio] : stdio;
  if (!Array.isArray(entries)) return { stdio, diverted: [] };
  const diverted: number[] = [];
  const changed = entries.map((entry, index) => {
    const own = [process.stdin, process.stdout, process.stderr].indexOf(entry);
    const descriptor = entry === "inherit" ? index : own >= 0 ? own : entry;
    if (descriptor === 0) return "ignore";
    if (descriptor !== 1 && descriptor !== 2) return entry;
    diverted.push(index);
    return "pipe";
  });
  return { stdio: changed, diverted };
}

/** Hands `write` what this thread's children would have written to its standard streams. */
export function captureChildren(write: Write): void {
  captureRunning(write);
  captureFinished(write);
}

/** `spawn`, `fork`, `exec` and `execFile` all end in this one method. */
function captureRunning(write: Write): void {
  const spawn = Reflect.get(ChildProcess.prototype, "spawn");
  Reflect.set(ChildProcess.prototype, "spawn", function (this: ChildProcess, options: { stdio?: unknown }) {
    const { stdio, diverted } = divert(options.stdio);
    const result = spawn.call(this, { ...options, stdio });
    for (const index of diverted) {
      const pipe = this.stdio?.[index];
      pipe?.on("data", write);
      // The role sees no stream, as with one that is inherited.
      if (pipe) Reflect.set(this.stdio, index, null);
      const name = OUTPUTS[index - 1];
      if (name) this[name] = null;
    }
    return result;
  });
}

function captureFinished(write: Write): void {
  const { spawnSync } = childProcess;
  const finish = (file: string, operands: readonly string[], options: SpawnSyncOptions) => {
    const { stdio, diverted } = divert(options.stdio);
    const result = spawnSync(file, operands, {
      maxBuffer: MAX_HELD_BYTES,
      ...options,
      stdio,
    } as SpawnSyncOptions);
    for (const index of diverted) {
      const output = result.output?.[index];
      if (output) write(output);
      if (result.output) result.output[index] = null;
      const name = OUTPUTS[index - 1];
      if (name) Reflect.set(result, name, null);
    }
    return result;
  };
  for (const name of ["spawnSync", "execFileSync", "execSync"] as const) {
    const original = childProcess[name];
    Reflect.set(childProcess, name, (file: string, ...rest: unknown[]) => {
      const options: SpawnSyncOptions = rest.find((given) => isObject(given) && !Array.isArray(given)) ?? {};
      const { stdio, diverted } = divert(options.stdio);
      if (diverted.length === 0)
        return Reflect.apply(original, childProcess, [
          file,
          ...rest.map((given) => (given === options ? { ...options, stdio } : given)),
        ]);
      const operands = rest.find(Array.isArray) ?? [];
      const result = finish(
        file,
        operands,
        name === "execSync" ? { ...options, shell: options.shell || true } : options,
      );
      if (name === "spawnSync") return result;
      if (result.status === 0 && !result.error) return result.stdout;
      // The other two throw, and give only the standard output.
      throw Object.assign(
        result.error ?? new Error(`Command failed: ${[file, ...operands].join(" ")}`),
        result,
      );
    });
  }
}
