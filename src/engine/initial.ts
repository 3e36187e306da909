import type { Program } from "../protocol/index.js";
import { type Configuration, firstConfiguration } from "./configuration.js";
import { type Recordings, System } from "./system.js";

/** The state before any Init. With recordings, a trace plays every role of the program's main protocol. */
export function initial(program: Program, options: { readonly recordings?: Recordings } = {}): Configuration {
  return firstConfiguration(new System(program, options.recordings));
}
