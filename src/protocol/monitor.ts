import { printMessageType } from "../language/index.js";
import { didYouMean, excerpt } from "../support/index.js";
import { fitsData } from "./data/types.js";
import type { LocalState, Operation, Protocol, Role, Transition } from "./protocol.js";

export { describeAction } from "./session.js";

/** The transition that allows a message, if one does. Values that are not known are not checked. */
export function transitionFor(
  state: LocalState,
  op: Operation,
  peer: string,
  label: string | null,
  values: readonly unknown[] | undefined,
): Transition | undefined {
  if (state.kind !== op) return undefined;
  for (const transition of state.transitions)
    if (transition.label === label && transition.peer.name === peer)
      return values === undefined || fits(values, transition) ? transition : undefined;
  return undefined;
}

function fits(values: readonly unknown[], { payload }: Transition): boolean {
  if (values.length !== payload.length) return false;
  let index = 0;
  for (const type of payload) if (!fitsData(values[index++], type)) return false;
  return true;
}

/** The transition whose sender a role waits for. All those of one state share that sender. */
export function awaited(state: LocalState): Transition | undefined {
  return state.kind === "receive" ? state.transitions[0] : undefined;
}

const SHOWN_OPTIONS = 8;

/** `send ping(int) or stop to Q`, or `do nothing more` */
export function describeExpected({ kind, transitions }: LocalState): string {
  if (kind === "end") return "do nothing more";
  const shown = transitions.slice(0, SHOWN_OPTIONS);
  const options = shown.map((transition, index) => {
    const message = printMessageType(transition);
    if (shown[index + 1]?.peer === transition.peer) return message;
    return `${message} ${kind === "send" ? "to" : "from"} ${transition.peer.name}`;
  });
  if (transitions.length > shown.length) options.push(`${transitions.length - shown.length} more`);
  return `${kind} ${options.join(" or ")}`;
}

/** Why a monitor refuses an action. */
export function describeRefusal(role: Role, state: LocalState, action: string): string {
  return `${role.name} ${action}, but the protocol expects it to ${describeExpected(state)}`;
}

export function describeUnknownRole(protocol: Protocol, name: string): string {
  const names = protocol.roles.map((role) => role.name);
  const hint = didYouMean(name, names) ?? `its roles are ${excerpt(names.join(", "))}`;
  return `${protocol.name} has no role "${excerpt(name)}"; ${hint}`;
}
