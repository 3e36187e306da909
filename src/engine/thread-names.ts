// A thread is named by its path from the process, as in `Q.2.1`. A loop that spawns would make such names ever
// longer, so deep ones are shortened. A name depends on the path alone, never on the order of steps.
import { createHash } from "node:crypto";

/** Up to this many Spawns deep, the path is spelt out. */
export const SPELT_GENERATIONS = 32;

const LONGEST_PATH = 2 * SPELT_GENERATIONS + 8;
const LONGEST_CALL = 24;
const REPEATS = { 1: /(?:\.1(?:x\d+)?){2,}$/, 2: /(?:\.2(?:x\d+)?){2,}$/ };

/** `Q.2x40.1` is forty right halves and a left one. A path that is long even so starts afresh from its hash. */
export function childName(root: string, parent: string, generation: number, side: 1 | 2): string {
  if (generation <= SPELT_GENERATIONS) return `${parent}.${side}`;
  const path = `${parent.slice(root.length)}.${side}`.replace(REPEATS[side], (repeated) => {
    const lengths = repeated
      .slice(1)
      .split(".")
      .map((part) => Number(part.slice(2) || 1));
    return `.${side}x${lengths.reduce((sum, length) => sum + length)}`;
  });
  if (path.length <= LONGEST_PATH) return root + path;
  return `${root}.~${hashOf(path)}`;
}

/** What tells the sites of one call from those of another: `A:3` for A's third action. Deep calls get a hash. */
export function callName(caller: string, ordinal: number): string {
  const name = `${caller}:${ordinal}`;
  return name.length <= LONGEST_CALL ? name : `~${hashOf(name).slice(0, 10)}`;
}

function hashOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}
