// What is said of a protocol that is not implementable.
import { printMessageType } from "../language/index.js";
import { type Diagnostic, InputError, showMessage, unreachable } from "../support/index.js";
import { toJson } from "./data/value.js";
import type { Act, Counterexample, Protocol } from "./protocol.js";

/** For whoever opens it all the same. */
export function rejectionWarnings({ rejection }: Protocol): Diagnostic[] {
  return rejection?.faults.map(({ diagnostic }) => ({ ...diagnostic, severity: "warning" })) ?? [];
}

/** Throws if a role has a local type only for the sake of debugging: one that no program should be written to. */
export function requireProjectable({ rejection }: Protocol): void {
  const diagnostics = rejection?.faults.map(({ diagnostic }) => diagnostic) ?? [];
  const errors = diagnostics.filter(({ code }) => code === "unprojectable");
  if (errors.length > 0) throw new InputError(errors);
}

/** `A sends ping(int) to B` */
export function describeAct(act: Act): string {
  const { from, to } = act.pair;
  const message = act.values ? showMessage(act.label, act.values.map(toJson)) : printMessageType(act);
  return act.op === "send"
    ? `${from.name} sends ${message} to ${to.name}`
    : `${to.name} receives ${message} from ${from.name}`;
}

/** What the run does, to follow "a run that". */
export function describeRunEnding({ ending, role }: Counterexample): string {
  switch (ending) {
    case "departure":
      return "leaves the global type";
    case "deadlock":
      return `deadlocks with ${role.name} waiting`;
    case "starvation":
      return `leaves ${role.name} waiting for ever`;
    case "no-move":
      return `leaves ${role.name} with no move`;
    default:
      return unreachable(ending);
  }
}
