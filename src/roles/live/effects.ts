import type { EffectResult } from "../../engine/index.js";
import { messageOf } from "../../support/index.js";
import { copyData } from "./actions.js";

type Outcome = { readonly value: unknown } | { readonly thrown: unknown };

/** A result keeps only an error's message, but a role may test its class or its code on the second run too. */
const originals = new Map<string, unknown>();

export async function outcomeOf(action: () => unknown): Promise<Outcome> {
  try {
    return { value: await action() };
  } catch (thrown) {
    return { thrown };
  }
}

/** `position` names the effect within the run. Throws if the value is not JSON data. */
export function record(outcome: Outcome, position: string): EffectResult {
  if ("value" in outcome)
    return outcome.value === undefined ? {} : { returned: copyData(outcome.value, "an effect's result") };
  const threw = messageOf(outcome.thrown);
  originals.set(`${position} ${threw}`, outcome.thrown);
  return { threw };
}

export function recall(result: EffectResult, position: string): Outcome {
  if (result.threw === undefined) return { value: result.returned };
  const key = `${position} ${result.threw}`;
  return { thrown: originals.has(key) ? originals.get(key) : new Error(result.threw) };
}
