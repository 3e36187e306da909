import type { Configuration } from "../configuration.js";
import type { Step } from "../step.js";

/** The premise that fails, in words, or null when all hold. */
export type Unmet = string | null;

export interface RuleDefinition {
  unmet(configuration: Configuration, step: Step): Unmet;
  /** Assumes that the premises hold. */
  apply(configuration: Configuration, step: Step): Configuration;
}

export const NO_THREAD = "no thread runs at that location";
