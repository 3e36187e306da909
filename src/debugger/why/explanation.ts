// The answer of `why`, as plain data.
import type { Action } from "../../engine/index.js";
import type { CauseKind, RecordedMessage } from "../../history/index.js";
import type { Cut } from "../../reversal/index.js";
import type { Json } from "../../support/index.js";
import type { ActionSet } from "../action-set.js";

export interface CauseJson {
  /** Besides those of a program's trail: a broken `should`, the recorded message that a fault conflicts with, and the rule's place. */
  readonly kind: CauseKind | "warning" | "earlier" | "rule";
  /** The index of the row that it explains. Null for a failure, or whatever else was asked about. */
  readonly parent: number | null;
  readonly text: string;
  /** It stands above too, and there it is explained. */
  readonly isRepeat: boolean;
  /** What it made, and then what it read. */
  readonly values: readonly { readonly name: string; readonly value: Json }[];
  /** `L#n` */
  readonly action: string | null;
  /** On the explanation's branch. */
  readonly event: number | null;
  readonly at: string | null;
  /** The line of live code or of a trace. */
  readonly source: string | null;
}

export interface Wait {
  readonly thread: string;
  /** The threads that could end the wait, or else the roles. */
  readonly for: readonly string[];
}

export interface Explanation {
  readonly kind: "why";
  /** `the violation`, `the deadlock`, `Ann#2`, `Ann.n` or a recorded message's name. */
  readonly subject: string;
  readonly branch: number;
  /** Each row comes before those that explain it. */
  readonly causes: readonly CauseJson[];
  readonly waits: readonly Wait[];
  /** All that it depends on. Null for recorded traffic, where the rule says what matters. */
  readonly before: ActionSet | null;
}

/** An explanation with what a screen needs besides. */
export interface Explained {
  readonly explanation: Explanation;
  /** For each row, the actions or the recorded message that it stands for. */
  readonly subjects: readonly (readonly (Action | RecordedMessage)[])[];
  /** The command that lists all that came before. */
  readonly alternative: string;
}

/** The answer of `why all`, with no action put into words yet: there may be millions. */
export interface Past {
  readonly subject: string;
  /** Newest first. */
  readonly actions: readonly Action[];
  readonly lasts: Cut;
  /** The command that gives the trail. */
  readonly alternative: string;
}
