// The values of a run: data, and the code and endpoints that only the engine has.
import type { Datum } from "../protocol/index.js";
import type { Link } from "../support/index.js";
import type { Abstraction, RecCode } from "./code/code.js";
import type { Site } from "./site.js";

export {
  fitAll,
  float,
  fromJson,
  numberOf,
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

export function isEndpoint(value: Value): value is Endpoint {
  return typeof value === "object" && value.kind === "endpoint";
}

/** Variables are numbered by depth, outermost first. A `rec` binds its own name too, so a round can find it. */
export interface Binding extends Link<Binding> {
  readonly value: Value | RecCode;
}

export type Environment = Binding | null;

/** The dummy name that a thunk is applied to. */
export const DUMMY: Datum = { kind: "name", name: "*" };

export const NO_VALUES: readonly Value[] = [];
