// What the threads that load a role's code share. Node runs the hooks of `import` on a thread of their own.
import type { MessagePort } from "node:worker_threads";

/** The global function that takes a mark's number. It is called only if present, so code sent elsewhere as text still runs. */
export const MARK = "__rmpTuiSite";
/** The number that says "at no site". */
export const NO_SITE = 0;

export interface Mark {
  readonly number: number;
  readonly kind: "loop" | "await" | "return";
  readonly line: number;
}

/** What is needed to find the user's lines behind a compiled file. */
export interface Compilation {
  readonly file: string;
  readonly source: string;
  readonly code: string;
  readonly map: string;
  readonly marks: readonly Mark[];
}

export interface LoaderSetup {
  /** The real path of the role's module. */
  readonly entry: string;
  /** The file that `import … from "rmp-tui"` gets. */
  readonly library: string;
  /** One shared cell: how many marks have been numbered. */
  readonly marks: Int32Array;
  /** One shared cell: not 0 while the compiler works, which is not the role's time. */
  readonly preparing: Int32Array;
  /** One shared cell, which goes up after each file. */
  readonly progress: Int32Array;
}

export interface HooksSetup extends LoaderSetup {
  /** Takes each `Compilation`. */
  readonly port: MessagePort;
}

/** The fields that an error has when a line of a file stops the loading. They survive the way between threads. */
export interface Fault {
  readonly message: string;
  readonly faultyFile: string;
  readonly faultyLine: number;
}

export function faultAt(error: Error, faultyFile: string, faultyLine: number): Error & Fault {
  return Object.assign(error, { faultyFile, faultyLine });
}

export function isFault(thrown: unknown): thrown is Fault {
  return typeof Object(thrown).faultyFile === "string";
}
