// A role's local type as named states.
import type { Call, LocalState, Role, Transition } from "../../protocol/index.js";
import { capitalised, type Names } from "./names.js";

export interface Move {
  readonly transition: Transition;
  readonly next: string;
}

export type NamedState = { readonly name: string } & (
  | { readonly kind: "send" | "receive"; readonly moves: readonly Move[] }
  | { readonly kind: "fork"; readonly arms: readonly string[]; readonly next: string }
  | { readonly kind: "end" }
);

export interface RoleStates {
  /** The first is the start. */
  readonly states: readonly NamedState[];
  readonly end: string;
  /** Undefined if the role has no arms. */
  readonly armEnd: string | undefined;
  readonly calls: readonly Call[];
}

const LABELS_IN_A_NAME = 3;
const LABEL_LENGTH = 24;

/** The compiler's errors show a state only by its name, so the name says what the state allows. */
function describe({ kind, transitions }: LocalState): string {
  if (kind === "fork") return "RunsArms";
  const [verb, preposition] = kind === "send" ? ["Sends", "To"] : ["Receives", "From"];
  const words = transitions.map(({ label, peer }) =>
    [...(capitalised(label ?? "") || preposition + capitalised(peer.name))].slice(0, LABEL_LENGTH).join(""),
  );
  const shown = [...new Set(words)];
  return verb + (shown.length > LABELS_IN_A_NAME ? [...shown.slice(0, 2), "More"] : shown).join("Or");
}

export function nameStates(role: Role, prefix: string, names: Names): RoleStates {
  const end = names.claim(`${prefix}End`);
  let armEnd: string | undefined;
  const calls = new Set<Call>();
  const named = new Map<LocalState, { name: string; isInArm: boolean }>();
  const nameOf = (from: LocalState, isInArm: boolean): string => {
    let state = from;
    // A call is a session of its own.
    for (; state.fork?.call; state = state.fork.next) calls.add(state.fork.call);
    if (state.kind === "end") {
      if (isInArm) armEnd ??= names.claim(`${prefix}ArmEnd`);
      return (isInArm && armEnd) || end;
    }
    const known = named.get(state) ?? { name: names.claim(prefix + describe(state)), isInArm };
    named.set(state, known);
    return known.name;
  };

  nameOf(role.start, false);
  const states: NamedState[] = [];
  for (const [{ kind, fork, transitions }, { name, isInArm }] of named) {
    const moves = transitions.map((transition) => ({ transition, next: nameOf(transition.next, isInArm) }));
    states.push(
      fork
        ? {
            name,
            kind: "fork",
            arms: fork.arms.map((arm) => nameOf(arm, true)),
            next: nameOf(fork.next, isInArm),
          }
        : { name, kind: kind === "send" ? "send" : "receive", moves },
    );
  }
  for (const name of armEnd ? [armEnd, end] : [end]) states.push({ name, kind: "end" });
  return { states, end, armEnd, calls: [...calls] };
}
