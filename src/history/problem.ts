import type { Location } from "../engine/index.js";
import type { Span } from "../support/index.js";
import type { Cause } from "./refusal.js";

export interface Problem {
  readonly kind: "violation" | "deadlock";
  readonly cause: Cause | "wait" | "unreceived" | "no-partner" | "departure";
  readonly location: Location;
  readonly message: string;
  /** `file:line:column` */
  readonly at: string;
  /** The place in the program. With live code or a trace, `at` points into that instead. */
  readonly span: Span;
  /** What the monitor expected, and what the thread tried, where there is a monitor to refuse. */
  readonly expected: string | null;
  readonly tried: string | null;
  /** In a deadlock, the threads that could end the wait, or else the roles. */
  readonly awaited?: readonly string[];
}
