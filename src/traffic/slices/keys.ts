// What is remembered of the instances that have closed. Neither structure keeps a message.
import type { SliceState } from "../../protocol/index.js";
import { isObject, type Json, stringifyJson } from "../../support/index.js";
import { Fingerprints } from "../fingerprints.js";
import type { Witness } from "./finding.js";

/** `1` and `"1"` are different keys. */
export type Key = string | number | bigint | boolean;

/** How many closed instances of a slice can still be named by a late message. */
const REMEMBERED = 2 ** 16;

/** The value of a field; undefined if it is missing or null. */
export function keyAt(payload: Json, path: readonly string[]): Key | undefined {
  let value: unknown = payload;
  for (const name of path) {
    if (!isObject(value)) return undefined;
    value = value[name];
  }
  // A function can only have been inherited, as `constructor` is.
  if (value === null || typeof value === "function") return undefined;
  return typeof value === "object" ? `\0${stringifyJson(value as Json)}` : (value as Key | undefined);
}

export interface Closing {
  readonly state: SliceState;
  readonly closer: Witness;
}

/** The latest instances to close, in a ring. Only a fault asks, so it is quick to write and slow to read. */
export class ClosedKeys {
  private readonly keys: Key[] = [];
  private readonly states: SliceState[] = [];
  private readonly files: string[] = [];
  private readonly labels: string[] = [];
  private readonly lines: number[] = [];
  private readonly indices: number[] = [];
  private next = 0;

  add(key: Key, state: SliceState, { file, line, index, label }: Witness): void {
    const at = this.next;
    this.keys[at] = key;
    this.states[at] = state;
    this.files[at] = file;
    this.labels[at] = label;
    this.lines[at] = line;
    this.indices[at] = index;
    this.next = (at + 1) % REMEMBERED;
  }

  find(key: Key): Closing | undefined {
    const recent = this.keys.lastIndexOf(key, this.next - 1);
    const at = recent < 0 && this.keys.length === REMEMBERED ? this.keys.lastIndexOf(key) : recent;
    if (at < 0) return undefined;
    const closer = {
      file: this.files[at],
      line: this.lines[at],
      index: this.indices[at],
      label: this.labels[at],
    };
    return { state: this.states[at] as SliceState, closer: closer as Witness };
  }
}

/** Every key that has been used. Ids that count up take no room, and any other takes a fingerprint. */
export class UsedKeys {
  private low = 0;
  /** Exclusive. */
  private high = 0;
  private others: Fingerprints | undefined;

  /** Says whether it is new. */
  add(key: Key): boolean {
    const isWhole = typeof key === "number" && Number.isSafeInteger(key);
    if (isWhole && key >= this.low && key < this.high) return false;
    if (this.others?.has(`${typeof key} ${key}`)) return false;
    if (isWhole && this.low === this.high) this.low = this.high = key;
    if (key === this.high) this.high++;
    else {
      this.others ??= new Fingerprints();
      this.others.add(`${typeof key} ${key}`);
    }
    return true;
  }
}
