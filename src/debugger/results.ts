// What operations found or did, as plain data. `prose.ts` has the words for each.
import type { Change, GlobalRule, Order, Status, SwapRule } from "../history/index.js";
import type { DifferenceJson, PlayFinding, PlayTotal } from "../play/index.js";
import type { Discipline } from "../reversal/index.js";
import type { VerdictJson } from "../verify/index.js";
import type { ActionSet } from "./action-set.js";
import type { Reading } from "./readings.js";
import type { State } from "./state.js";
import type { Explanation } from "./why/explanation.js";

export interface ActionJson {
  /** `L#n` */
  readonly name: string;
  readonly rule: string;
  readonly summary: string;
}

/** Why a walk of several steps ended. */
export type Stop =
  /** It took as many steps as it was asked for, or as the step limit allows. */
  | { readonly kind: "count" | "limit" }
  | { readonly kind: "violation" | "start" }
  /** A mark or the discipline forbids the next step back. */
  | { readonly kind: "refused"; readonly reason: string }
  /** Nothing can go forward. With `marked`, that is because a rollback is half done. */
  | { readonly kind: "end"; readonly status: Status; readonly marked: boolean }
  | ({ readonly kind: "breakpoint" } & BreakpointJson);

export interface BreakpointJson {
  readonly number: number;
  /** As it would be typed after `break`. */
  readonly text: string;
}

export interface BranchJson {
  readonly id: number;
  readonly events: number;
  readonly isCurrent: boolean;
  /** Where it leaves its parent, and with which step. The first branch has no parent. */
  readonly fork: { readonly branch: number; readonly event: number; readonly step: string | null } | null;
  /** Set if it is another branch's conversation, played against a live program. */
  readonly played?: { readonly branch: number; readonly event: number; readonly change: string };
}

/** A message that only one of two conversations has, or that they have in two forms. */
export interface MessageChange {
  readonly sign: "-" | "+" | "~";
  readonly summary: string;
  /** As `goto` takes it: in the second conversation, if that has the message. */
  readonly position: string;
  readonly differences: readonly DifferenceJson[];
}

export interface StepInspection {
  readonly kind: "inspection";
  readonly step: string;
  readonly meaning: string;
  readonly stamp: { readonly threads: readonly string[]; readonly monitors: readonly string[] };
  readonly global: readonly GlobalRule[];
  readonly order: Order | null;
  readonly swaps: readonly SwapRule[];
  /** The exchange that an `async` step overtakes. */
  readonly inTheWay: string | null;
  readonly concurrent: readonly string[];
  readonly conflicting: readonly string[];
  readonly changes: readonly Change[];
}

/** The actions that only one of two states has. Just the oldest are listed. */
export interface ActionSample extends ActionSet {
  readonly oldest: readonly ActionJson[];
}

export interface Recovered {
  readonly kind: "recovered";
  readonly role: string;
  /** The role's last action in an `[undo 0]` exchange, which it has gone back to. */
  readonly since: string | null;
  /** Who must redo what, and with which action they begin. */
  readonly redo: readonly { readonly role: string; readonly actions: ActionSet; readonly from: string }[];
  /** How many messages of the survivors wait to be received again. */
  readonly inFlightAgain: number;
  /** The cost of restarting the whole session instead. */
  readonly restart: { readonly roles: number; readonly actions: number };
}

export type Result =
  | Recovered
  /** An `[unless …]` holds, so the next steps roll its selection back. */
  | { readonly kind: "rejected"; readonly selection: string; readonly reason: string }
  /** The run so far took `before` steps, and the new branch takes `after`. */
  | { readonly kind: "tidied"; readonly branch: number; readonly before: number; readonly after: number }
  | { readonly kind: "discipline"; readonly discipline: Discipline }
  | { readonly kind: "moved"; readonly way: "forward" | "back"; readonly steps: number; readonly stop: Stop }
  /** Decoupled steps were taken where atomic mode had none. */
  | { readonly kind: "borrowed"; readonly steps: number }
  | { readonly kind: "rolled-back" | "redone"; readonly actions: ActionSet }
  | { readonly kind: "transitions"; readonly names: readonly string[] }
  | {
      readonly kind: "transition-taken";
      readonly rule: GlobalRule;
      readonly exchange: string;
      /** A step that is not `visible` only prepares the one that the global type sees. */
      readonly steps: readonly { readonly step: string; readonly visible: boolean }[];
    }
  | StepInspection
  | Explanation
  /** Every action that the subject depends on, oldest first. */
  | ({
      readonly kind: "why-all";
      readonly subject: string;
      readonly actions: readonly (ActionJson & { readonly at: string; readonly source: string })[];
    } & ActionSet)
  | { readonly kind: "not-enabled"; readonly step: string; readonly reason: string }
  | {
      readonly kind: "difference";
      readonly from: string;
      /** Null for the cursor. */
      readonly to: string | null;
      readonly removed: ActionSample;
      readonly added: ActionSample;
      readonly changes: readonly Change[];
    }
  | {
      readonly kind: "conversations-compared";
      readonly from: string;
      readonly to: string;
      readonly changes: readonly MessageChange[];
    }
  | {
      readonly kind: "played";
      readonly branch: number;
      readonly change: string;
      readonly total: PlayTotal;
      readonly findings: readonly PlayFinding[];
    }
  | { readonly kind: "state"; readonly state: State }
  | { readonly kind: "explored"; readonly verdict: VerdictJson; readonly report: readonly string[] }
  | {
      readonly kind: "found";
      readonly event: number;
      readonly text: string;
      readonly match: number;
      readonly matches: number;
    }
  | {
      readonly kind: "at-problem";
      readonly event: number;
      readonly problem: number;
      readonly problems: number;
    }
  /** How many events of the branch pass. The filter is null once it is taken off. */
  | {
      readonly kind: "filtered";
      readonly filter: string | null;
      readonly events: number;
      readonly of: number;
    }
  /** What `print` found, and what a watch has changed to. */
  | ({ readonly kind: "value" | "watched" } & Reading)
  | { readonly kind: "watches"; readonly watches: readonly Reading[] }
  | {
      readonly kind: "marks";
      readonly marks: readonly { readonly name: string; readonly branch: number; readonly event: number }[];
    }
  | { readonly kind: "branches"; readonly branches: readonly BranchJson[] }
  | { readonly kind: "breakpoints"; readonly breakpoints: readonly BreakpointJson[] }
  | ({ readonly kind: "breakpoint-set" } & BreakpointJson)
  | { readonly kind: "breakpoint-deleted"; readonly number: number }
  /** A script whose program is not on this disk as it ran is saved with a `log` that holds it. */
  | { readonly kind: "saved"; readonly script: string | null; readonly log: string | null }
  | {
      readonly kind: "reloaded";
      readonly events: number;
      /** The first event of the cursor's line that no longer applies, and why. */
      readonly divergence: { readonly event: number; readonly step: string; readonly reason: string } | null;
      /** How many other branches lost events. */
      readonly shortened: number;
    }
  /** Something went wrong without stopping the command. */
  | { readonly kind: "warning"; readonly message: string };
