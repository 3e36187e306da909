import { localGraph, sameLocalType } from "../../../src/protocol/equality.js";
import type { Transition } from "../../../src/protocol/protocol.js";
import { monitorNamed, type State } from "./state.js";
import { mentions, type Term, type Value } from "./terms.js";

/** Each endpoint that is sent will stand at its `chan(T)`, and is named neither beside it nor in what the sender does next. */
export function mayHandOver(
  state: State,
  sender: string,
  { payload, next }: Transition,
  values: Value[],
  process: Term,
): boolean {
  return values.every((value, at) => {
    if (value.kind !== "endpoint") return true;
    const type = value.monitor === sender ? next : monitorNamed(state, value.monitor).type;
    const kept = [process, values.filter((_, other) => other !== at)];
    return sameLocalType(localGraph((payload[at] as Term).parameter), type) && !mentions(kept, value.monitor);
  });
}
