// A caller's own conditions leave out what its callees do.
import { initial } from "../../engine/index.js";
import type { Module } from "../../language/index.js";
import {
  calleesOf,
  faultsOfEndlessCalls,
  generatedProgram,
  hasCalls,
  type Protocol,
} from "../../protocol/index.js";
import { type Diagnostic, error, InputError, isError, warning } from "../../support/index.js";
import type { ProtocolCheck } from "./outcome.js";
import { replayCounterexample } from "./replay.js";

/** `outcomeOf` judges one callee by itself. */
export function checkCalls(
  module: Module,
  check: ProtocolCheck,
  outcomeOf: (callee: Protocol) => ProtocolCheck["outcome"],
): ProtocolCheck {
  const { protocol, rejection, outcome } = check;
  if (!protocol || !hasCalls(protocol)) return check;
  let faults: Diagnostic[];
  try {
    faults = [...faultsOfCallees(protocol, outcomeOf), ...faultsOfEndlessCalls(protocol)];
  } catch (failure) {
    if (!(failure instanceof InputError)) throw failure;
    const message = `${protocol.name} calls a protocol that has no local types`;
    const related = failure.diagnostics.map(({ message, span }) => ({ message, span }));
    const diagnostics = [
      ...check.diagnostics,
      { ...error("rejected-callee", message, protocol.span), related },
    ];
    return { ...check, outcome: "rejected", protocol: null, diagnostics };
  }
  const diagnostics = [...check.diagnostics, ...faults];
  if (faults.some(isError)) return { ...check, outcome: "rejected", diagnostics };
  const isOnlyRace = rejection?.faults.every(({ condition }) => condition === "receive-validity");
  if (isOnlyRace && !replayCounterexample(initial(generatedProgram(module, protocol)))) {
    const message = "the messages of a call may rule this race out, and that was not decided";
    const doubts = diagnostics.map((each) =>
      isError(each) ? warning("undecided-call", `${each.message}; ${message}`, each.span) : each,
    );
    return { ...check, outcome: "undecided", rejection: null, diagnostics: doubts };
  }
  const isOpen = outcome === "accepted" && faults.some(({ code }) => code === "undecided-call");
  return { ...check, outcome: isOpen ? "undecided" : outcome, diagnostics };
}

function faultsOfCallees(
  caller: Protocol,
  outcomeOf: (callee: Protocol) => ProtocolCheck["outcome"],
): Diagnostic[] {
  return calleesOf([caller]).flatMap((callee) => {
    const { name, span } = callee;
    if (name === caller.name) return [];
    const outcome = faultsOfEndlessCalls(callee).some(isError) ? "rejected" : outcomeOf(callee);
    if (outcome === "accepted") return [];
    const message = `${caller.name} calls ${name}, which is ${outcome}`;
    const fault =
      outcome === "rejected"
        ? error("rejected-callee", message, caller.span)
        : warning("undecided-call", message, caller.span);
    return { ...fault, related: [{ message: `${name} is declared here`, span }] };
  });
}
