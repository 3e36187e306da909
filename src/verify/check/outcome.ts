import type { GlobalDeclaration } from "../../language/index.js";
import type { Judgement } from "../../protocol/index.js";
import type { Diagnostic } from "../../support/index.js";
import type { Verdict } from "../explore/verdict.js";

export interface ProtocolCheck extends Judgement {
  readonly declaration: GlobalDeclaration;
  readonly outcome: "accepted" | "rejected" | "undecided";
  /** The search of its runs, where it is a full set of local types. */
  readonly search?: Verdict | null;
  /** The errors that reject it, and its warnings. */
  readonly diagnostics: readonly Diagnostic[];
}
