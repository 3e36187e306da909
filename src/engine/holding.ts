import { linkAt } from "../support/index.js";
import type { Code } from "./code/code.js";
import { freeDepths } from "./code/free.js";
import type { Site } from "./site.js";
import type { Binding, Environment, Value } from "./values.js";

/** The bindings of the environment that the code can still use. */
export function liveBindings(code: Code, environment: Environment): Binding[] {
  const bound = environment?.depth ?? 0;
  return freeDepths(code)
    .filter((depth) => depth <= bound)
    .map((depth) => linkAt(environment, depth));
}

/** Adds to `sites` every endpoint that the code can still reach, through code values and loops too. */
export function addHeldEndpoints(code: Code, environment: Environment, sites: Set<Site>): Set<Site> {
  const bindings = new Set(liveBindings(code, environment));
  const add = (found: readonly Binding[]): void => {
    for (const binding of found) bindings.add(binding);
  };
  for (const { value, previous } of bindings) {
    if (typeof value !== "object") continue;
    if (value.kind === "endpoint") sites.add(value.site);
    else if (value.kind === "closure") add(liveBindings(value.abstraction.body, value.environment));
    else if (value.kind === "rec") add(liveBindings(value.body, previous));
  }
  return sites;
}

/** Adds to `sites` every endpoint among `values`, or held by code among them. */
export function addCarriedEndpoints(values: readonly Value[], sites: Set<Site>): Set<Site> {
  for (const value of values) {
    if (typeof value !== "object") continue;
    if (value.kind === "endpoint") sites.add(value.site);
    else if (value.kind === "closure") addHeldEndpoints(value.abstraction.body, value.environment, sites);
  }
  return sites;
}
