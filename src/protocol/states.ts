import { laterArms } from "./arms.js";
import type { GlobalState, LocalState, Protocol, Role } from "./protocol.js";

/** Every place of the global type, or of the local types given in its place, nearest to the start first. */
export function statesOf(protocol: Protocol): Set<GlobalState> {
  const states = new Set([protocol.start, ...(protocol.local?.views ?? [])]);
  for (const state of states)
    for (const { next, arm } of state.exchanges) {
      states.add(next);
      // An endless arm never leads on to the later ones.
      if (arm) for (const { start } of laterArms(arm)) states.add(start);
    }
  return states;
}

/** Whether a run may end with a role in this state. */
export function mayRest({ kind, dormant }: LocalState): boolean {
  return kind === "end" || dormant === true;
}

/** The states that follow one: at a fork, the starts of its arms and then what comes after them. */
export function successorsOf({ transitions, fork }: LocalState): LocalState[] {
  return fork ? [...fork.arms, fork.next] : transitions.map(({ next }) => next);
}

/** These states, and all that they lead to. */
export function statesFrom(starts: readonly LocalState[]): Set<LocalState> {
  const states = new Set(starts);
  for (const state of states) for (const next of successorsOf(state)) states.add(next);
  return states;
}

const forking = new WeakMap<Role, boolean>();

/** Whether the role is ever in several arms of one `par`. */
export function hasArms(role: Role): boolean {
  if (!forking.has(role))
    forking.set(
      role,
      [...statesFrom([role.start])].some(({ inArm }) => inArm),
    );
  return forking.get(role) === true;
}

export function hasCalls({ roles, hasForks }: Protocol): boolean {
  return Boolean(hasForks) && [...statesFrom(roles.map(({ start }) => start))].some(({ fork }) => fork?.call);
}
