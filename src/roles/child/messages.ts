// What a `PolledChild` and the keeper's thread say to each other.
import type { MessagePort } from "node:worker_threads";
import type { ChildOptions } from "../../support/child.door.js";

/** The descriptors that the keeper is lent. It closes them when it is told to stop. */
export interface Descriptors {
  /** The program's standard streams. */
  readonly stdio: readonly ["pipe" | number, number, number];
  /** Writing `token` to `descriptor` ends a read that blocks. */
  readonly bell?: { readonly descriptor: number; readonly token: string };
}

export interface Order extends Descriptors {
  readonly command: string | readonly string[];
  readonly options: Pick<ChildOptions, "cwd" | "env">;
  /** Takes each `Request`, and gives the program's `Ending`. */
  readonly port: MessagePort;
  /** Shared, and indexed by `Cell`. */
  readonly cells: Int32Array;
}

export const Cell = {
  /** The program's id while it runs. It is 0 before, and `GONE` after. */
  pid: 0,
  /** Not 0 while a read may block. */
  reading: 1,
  /** Not 0 while the keeper rings for such reads. */
  ringing: 2,
} as const;

export const GONE = -1;

export type Request =
  { readonly kind: "input"; readonly text: string } | { readonly kind: "end" | "ring" | "stop" };

/** How long a read blocks, at most. */
export const TICK_MILLISECONDS = 4;
