// Where there are no named pipes, as on Windows: the keeper writes the input, and the output goes through files.
import { closeSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import type { Request } from "./messages.js";
import { SCRATCH, type Streams } from "./streams.js";

const NAP = new Int32Array(new SharedArrayBuffer(4));

export function openSpool(folder: string, ask: (request: Request) => void): Streams {
  const open = (name: string): [number, number] => [
    openSync(join(folder, name), "a"),
    openSync(join(folder, name), "r"),
  ];
  const [lentOutput, output] = open("out.txt");
  const [lentErrors, errors] = open("err.txt");
  const read = (descriptor: number): Buffer | undefined => {
    const length = readSync(descriptor, SCRATCH, 0, SCRATCH.length, null);
    return length > 0 ? Buffer.from(SCRATCH.subarray(0, length)) : undefined;
  };
  return {
    lent: { stdio: ["pipe", lentOutput, lentErrors] },
    write: (text) => ask({ kind: "input", text }),
    endInput: () => ask({ kind: "end" }),
    read(waits) {
      const bytes = read(output);
      if (!bytes && waits) Atomics.wait(NAP, 0, 0, 1);
      return bytes;
    },
    readErrors: () => read(errors),
    leftInput: () => false,
    close() {
      closeSync(output);
      closeSync(errors);
    },
  };
}
