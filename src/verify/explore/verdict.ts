import type { Configuration, Send, Step } from "../../engine/index.js";
import type { Problem } from "../../history/index.js";
import type { Reply } from "./live-roles.js";

export interface Progress {
  /** After a fault is found, the search goes on for a shorter run to one. */
  readonly phase: "searching" | "shortening";
  readonly states: number;
  readonly depth: number;
}

/** What cut a search short: `maxStates`, Node's heap, the ways to form a session, spawned threads, or restarts of programs. */
export type Limit = "states" | "memory" | "sessions" | "threads" | "restarts";

export interface BadRun {
  readonly kind:
    | "violation"
    | "assert"
    | "deadlock"
    | "unreceived"
    | "starvation"
    | "departure"
    | "blocked-recovery";
  readonly problems: readonly Pick<Problem, "location" | "message" | "at" | "span">[];
  /** Forward steps of decoupled mode, from the configuration that was explored. */
  readonly steps: readonly Step[];
  /** Steps that can follow and be repeated for ever. Empty for a run that stops. */
  readonly loop: readonly Step[];
  /** `replies[n]` is what live roles answer once `n` steps are taken, counting on through the loop. */
  readonly replies: readonly (readonly Reply[])[];
  /** For each step, counting on through the loop, the message that it sends or receives. */
  readonly messages: readonly (Send | null)[];
  /** The configuration after `steps`. */
  readonly end: Configuration;
  /** Whether it is certain that no fault of its sort, with a loop or without, takes fewer `steps`. */
  readonly shortest: boolean;
  /** Who crashes, after how many of the steps. The steps that follow a crash begin with its recovery. */
  readonly crashes?: readonly { readonly role: string; readonly after: number }[];
}

export type Verdict = {
  /** The most messages that one role could have in flight to another. */
  readonly bound: number;
  readonly states: number;
  /** How many crashes a run could have, if any. */
  readonly maxCrashes?: number;
} & (
  | {
      readonly kind: "ok";
      /** Whether it is proved for queues of every size, and not just up to the bound. */
      readonly allQueueSizes: boolean;
      /** What it does not vouch for, each in a sentence. */
      readonly notCovered: readonly string[];
    }
  | { readonly kind: "bad"; readonly run: BadRun }
  /** No verdict: nothing was found, but the search was cut short. */
  | { readonly kind: "limit"; readonly limit: Limit }
  /** No verdict: nothing was found, but some role can only go on with longer queues. */
  | { readonly kind: "blocked" }
);
