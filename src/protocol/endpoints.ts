// Messages that carry an endpoint.
import type { GlobalDeclaration, ValueType } from "../language/index.js";
import { InputError } from "../support/index.js";
import { baseOf } from "./data/types.js";
import { type LocalNode, localGraph } from "./equality.js";
import { projectProtocol } from "./projection/project.js";
import type { Protocol } from "./protocol.js";
import { statesOf } from "./states.js";

const projections = new WeakMap<GlobalDeclaration, Protocol | null>();

/** Where an endpoint of this type stands. Null for any other type, and for a protocol that has no projection. */
export function endpointTypeOf(type: ValueType): LocalNode | null {
  const base = baseOf(type);
  if (base.kind === "chan") return localGraph(base.parameter);
  if (base.kind !== "named" || !base.delegates) return null;
  const { protocol, role } = base.delegates();
  if (!projections.has(protocol)) projections.set(protocol, projectionOf(protocol));
  return projections.get(protocol)?.roles.find(({ name }) => name === role)?.start ?? null;
}

/** Its faults are its own, and `check` reports them there. */
function projectionOf(declaration: GlobalDeclaration): Protocol | null {
  try {
    return projectProtocol(declaration, "automaton");
  } catch (fault) {
    if (fault instanceof InputError) return null;
    throw fault;
  }
}

/** Whether any message of the protocol has such a value. */
export function hasPayload(protocol: Protocol, matches: (type: ValueType) => boolean): boolean {
  return [...statesOf(protocol)].some(({ exchanges }) =>
    exchanges.some(({ payload }) => payload.some(matches)),
  );
}
