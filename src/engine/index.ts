import type { Program } from "../types/program.js";
import { type Configuration, firstConfiguration } from "./configuration.js";
import { type Recordings, System } from "./system.js";

export { apply, isEnabled, unmetPremise } from "./apply.js";
export type { Configuration } from "./configuration.js";
export { digest } from "./digest.js";
export { backwardSteps, enabled, forwardSteps } from "./enabled.js";
export { type Mode, type Rule, type Step, stepName } from "./step.js";

/** The state before any Init. With recordings, a trace plays every role of the program's main protocol. */
export function initial(program: Program, options: { readonly recordings?: Recordings } = {}): Configuration {
  return firstConfiguration(new System(program, options.recordings));
}
