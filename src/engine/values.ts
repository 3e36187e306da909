// The values of a run: data, and the code and endpoints that only the engine has.
import type { Datum } from "../protocol/index.js";
import type { Abstraction } from "./code/code.js";
import type { Environment } from "./environment.js";
import type { Site } from "./system.js";

export {
  fitAll,
  float,
  fromJson,
  numberOf,
  sameValue,
  sameValues,
  showValue,
  toJson,
  UNRECORDED,
} from "../protocol/index.js";

export interface Closure {
  readonly kind: "closure";
  readonly abstraction: Abstraction;
  readonly environment: Environment;
}

export interface Endpoint {
  readonly kind: "endpoint";
  readonly site: Site;
}

export type Value = Datum | Closure | Endpoint;

/** The dummy name that a thunk is applied to. */
export const DUMMY: Value = { kind: "name", name: "*" };

export const NO_VALUES: readonly Value[] = [];
