import { createRequire } from "node:module";
import type TypeScript from "typescript-6";

let loaded: typeof TypeScript | undefined;

/** The build writes the compiler as a file of its own: it is large, and `require` cannot wait for a chunk. */
export function typescript(): typeof TypeScript {
  loaded ??= createRequire(import.meta.url)("./typescript.cjs") as typeof TypeScript;
  return loaded;
}
