import { constants } from "node:buffer";
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { resourceLimits } from "node:worker_threads";

const MEGABYTE = 2 ** 20;

/** Unless a flag says otherwise, V8 gives its young generation less than this part of the heap. */
const YOUNG_SHARE = 1 / 16;

/** The young generation is this many semi-spaces. */
const SEMI_SPACES = 3;

/** In bytes. The last one given counts, and the command line comes after the environment. */
function sizeFlag(name: string): number | undefined {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ").replaceAll("_", "-");
  const megabytes = [...flags.matchAll(new RegExp(`--${name}=(\\d+)`, "g"))].at(-1)?.[1];
  return Number(megabytes) * MEGABYTE || undefined;
}

let room: number | undefined;

/**
 * How many bytes of lasting data Node's heap can hold. V8 tells only a limit that includes the young generation,
 * which keeps nothing for long, and whose size differs from one version to the next.
 */
export function heapRoom(): number {
  if (room === undefined) {
    const limit = getHeapStatistics().heap_size_limit;
    const young = SEMI_SPACES * (sizeFlag("max-semi-space-size") ?? 0) || YOUNG_SHARE * limit;
    const ofWorker = (resourceLimits.maxOldGenerationSizeMb ?? 0) * MEGABYTE;
    room = Math.min(limit, sizeFlag("max-old-space-size") ?? (ofWorker || limit - young));
  }
  return room;
}

/** How much of the heap a run's history or a search may fill. */
const HEAP_SHARE = 0.75;

/** A collection must free this part of the allowance, or the next would follow at once. */
const WORTHWHILE = 0.1;

/** After a collection that did not help, there is no other for as long as it took. */
let nextCollection = 0;

/**
 * Whether that share is in use, garbage aside. Ask while there is room to say so: V8 ends a process whose heap
 * is full.
 */
export function isShortOfMemory(share = HEAP_SHARE): boolean {
  const allowance = share * heapRoom();
  if (getHeapStatistics().used_heap_size <= allowance) return false;
  const start = performance.now();
  if (start < nextCollection) return true;
  collectGarbage();
  const isShort = getHeapStatistics().used_heap_size > (1 - WORTHWHILE) * allowance;
  if (isShort) nextCollection = 2 * performance.now() - start;
  return isShort;
}

/** Two bytes for a character, in the value and in its JSON, and half as much again to work in. */
const BYTES_PER_WRITTEN_CHARACTER = 6;

/**
 * Whether the JSON of this data fits in one string and in the heap. A string made with `+` takes no room until it
 * is read, so this looks only at lengths.
 */
export function hasRoomToWrite(data: unknown): boolean {
  let characters = 0;
  for (const pending = [data]; pending.length > 0 && characters <= constants.MAX_STRING_LENGTH; ) {
    const value = pending.pop();
    characters += typeof value === "string" ? value.length : 1;
    if (typeof value === "object" && value !== null)
      for (const item of Object.values(value)) pending.push(item);
  }
  if (characters < MEGABYTE) return true;
  const share = 1 - (BYTES_PER_WRITTEN_CHARACTER * characters) / heapRoom();
  return characters <= constants.MAX_STRING_LENGTH && !isShortOfMemory(share);
}

let collector: (() => void) | undefined = globalThis.gc;

function collectGarbage(): void {
  if (!collector) {
    setFlagsFromString("--expose-gc");
    collector = runInNewContext("gc") as () => void;
    setFlagsFromString("--no-expose-gc");
  }
  collector();
}

export function describeHeap(): string {
  return `Node's heap of ${Math.round(heapRoom() / MEGABYTE)} MB`;
}

export const MORE_MEMORY = "for more, set NODE_OPTIONS=--max-old-space-size=MB";
