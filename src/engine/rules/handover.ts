// Name passing: an endpoint travels as a value, and whoever receives it moves its monitor from then on.
import type { ValueType } from "../../language/index.js";
import { endpointTypeOf, printLocalState, sameLocalType, type Transition } from "../../protocol/index.js";
import { type Configuration, monitorOf } from "../configuration.js";
import { addCarriedEndpoints } from "../holding.js";
import type { Site } from "../site.js";
import { isEndpoint, type Value } from "../values.js";
import type { Unmet } from "./rule.js";

/** Each endpoint must stand where its type says once the message has left, and the sender must have `kept` none. */
export function unmetEndpoints(
  configuration: Configuration,
  sender: Site,
  transition: Transition,
  values: readonly Value[],
  kept: Set<Site>,
): Unmet {
  for (const [at, value] of values.entries()) {
    if (!isEndpoint(value)) continue;
    const { site } = value;
    const wanted = endpointTypeOf(transition.payload[at] as ValueType);
    const actual = site === sender ? transition.next : monitorOf(configuration, site).type;
    if (!wanted || !sameLocalType(wanted, actual))
      return `the endpoint that is sent must go on with ${wanted ? printLocalState(wanted, 60) : "a protocol that has no projection"}, but ${site.role.name}'s goes on with ${printLocalState(actual, 60)}`;
    if (addCarriedEndpoints(values.toSpliced(at, 1), new Set(kept)).has(site))
      return `${site.role.name}'s endpoint is sent away, and the process uses it again`;
  }
  return null;
}
