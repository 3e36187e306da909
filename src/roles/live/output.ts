import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { StringDecoder } from "node:string_decoder";
import { MAX_OUTPUT_LINE_LENGTH, shortened } from "../output-limits.js";
import { captureChildren } from "./children.js";

const OWN_STREAMS: readonly unknown[] = [1, 2, "/dev/stdout", "/dev/stderr"];

/**
 * Turns all that this thread and its children write to its standard streams into lines.
 * The function it returns hands over a last line that has no end yet.
 */
export function captureOutput(onLine: (line: string) => void): () => void {
  const decoder = new StringDecoder();
  let unfinished = "";
  const emit = (line: string): void => onLine(shortened(line));

  /** Takes the arguments of any of Node's write functions, and gives the number of bytes. */
  const write = (chunk: string | Uint8Array, ...rest: unknown[]): number => {
    const lines = (unfinished + (typeof chunk === "string" ? chunk : decoder.write(chunk))).split(/\r?\n/);
    unfinished = (lines.pop() ?? "").slice(0, MAX_OUTPUT_LINE_LENGTH + 1);
    lines.forEach(emit);
    const callback = rest.at(-1);
    if (typeof callback === "function") process.nextTick(callback, null, Buffer.byteLength(chunk));
    return Buffer.byteLength(chunk);
  };

  for (const stream of [process.stdout, process.stderr])
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => write(chunk, ...rest) >= 0;

  // Fast loggers write to the descriptors, which a worker shares with the screen.
  for (const name of ["write", "writeSync", "writeFileSync", "appendFileSync"] as const) {
    const original = fs[name];
    const diverted = (file: unknown, chunk: string | Uint8Array, ...rest: unknown[]): unknown =>
      OWN_STREAMS.includes(file)
        ? write(chunk, ...rest)
        : Reflect.apply(original, fs, [file, chunk, ...rest]);
    // `promisify` reads hidden properties of the original.
    Reflect.set(fs, name, Object.setPrototypeOf(diverted, original));
  }
  captureChildren(write);
  syncBuiltinESMExports();

  return () => {
    if (unfinished) emit(unfinished);
    unfinished = "";
  };
}
