import type { Program } from "./program.js";
import { statesOf } from "./states.js";

export function labelsOf({ protocols }: Program): Set<string> {
  const states = [...protocols.values()].flatMap((protocol) => [...statesOf(protocol)]);
  return new Set(states.flatMap(({ exchanges }) => exchanges.flatMap(({ label }) => label ?? [])));
}
