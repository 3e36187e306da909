// A role's arms as one state, for whoever takes their messages in any order and keeps no history.
import { areParallel } from "./arms.js";
import type { LocalFork, LocalState, Operation, Pair, Role, Transition } from "./protocol.js";
import { statesFrom } from "./states.js";

/** A transition of an interleaved state. */
export interface ArmTransition extends Transition {
  readonly fork: LocalFork;
  readonly armIndex: number;
  readonly original: Transition;
}

/** Past this many, the states of one fork are made afresh: twenty arms have a million. */
const KEPT_STATES = 50_000;

const NONE: readonly Transition[] = [];
const products = new WeakMap<LocalFork, Map<string, LocalState>>();
let ids = 0;

/** A state that offers what each arm has next. Apply it to every `next`. A call is a session of its own, and is passed over. */
export function interleaved(start: LocalState): LocalState {
  if (!start.fork) return start;
  let state = start;
  while (state.fork?.call) state = state.fork.next;
  return state.fork ? interleaved(productOf(state.fork, state.fork.arms.map(interleaved))) : state;
}

export function operationOf(transition: Transition): Operation {
  const { pair, peer } = transition;
  if (pair.from === pair.to) return inItsArm(transition).source.kind === "send" ? "send" : "receive";
  return peer === pair.to ? "send" : "receive";
}

/** The state's sends, or its receipts. */
export function movesOf({ kind, transitions }: LocalState, op: Operation): readonly Transition[] {
  if (kind === "mixed") return transitions.filter((transition) => operationOf(transition) === op);
  return kind === op ? transitions : NONE;
}

export function isArmTransition(transition: Transition): transition is ArmTransition {
  return "original" in transition;
}

/** The transition of one arm that an interleaved one stands for; any other stands for itself. */
export function inItsArm(transition: Transition): Transition {
  return isArmTransition(transition) ? inItsArm(transition.original) : transition;
}

/** The transitions, apart by the arm that each is in. */
export function byArm(transitions: readonly Transition[]): (readonly Transition[])[] {
  const [first] = transitions;
  if (!first || !isArmTransition(first)) return first ? [transitions] : [];
  const arms = new Map<LocalState, Transition[]>();
  for (const transition of transitions) {
    const { source } = inItsArm(transition);
    arms.set(source, [...(arms.get(source) ?? []), transition]);
  }
  return [...arms.values()];
}

const beside = new WeakMap<Pair, ReadonlySet<string | null>>();

/** The labels that go between a message's two roles in other arms. On a wire that they share, those may come first. */
export function labelsBeside({ pair, exchanges }: Transition): ReadonlySet<string | null> {
  let labels = beside.get(pair);
  if (!labels) {
    const others = receiptsOf(pair.to).filter(
      (other) => other.peer === pair.from && areParallel(other.exchanges[0]?.arm, exchanges[0]?.arm),
    );
    labels = new Set(others.map(({ label }) => label));
    beside.set(pair, labels);
  }
  return labels;
}

/** Every message that a role may ever receive. */
export function receiptsOf({ start }: Role): Transition[] {
  return [...statesFrom([start])].flatMap((state) => movesOf(state, "receive"));
}

function productOf(fork: LocalFork, arms: readonly LocalState[]): LocalState {
  if (arms.every(({ kind }) => kind === "end")) return fork.next;
  const states = products.get(fork) ?? new Map<string, LocalState>();
  products.set(fork, states);
  const key = arms.map(({ id }) => id).join();
  const known = states.get(key);
  if (known) return known;
  const [kind = "end", other] = new Set(arms.map((arm) => arm.kind).filter((each) => each !== "end"));
  const transitions: Transition[] = [];
  const state: LocalState = { id: --ids, kind: other ? "mixed" : kind, transitions, loop: null };
  for (const [index, arm] of arms.entries())
    for (const original of arm.transitions) {
      const next = (): LocalState => productOf(fork, arms.with(index, interleaved(original.next)));
      transitions.push(
        Object.create(original, {
          source: { value: state },
          fork: { value: fork },
          armIndex: { value: index },
          original: { value: original },
          next: { get: next },
        }),
      );
    }
  if (states.size >= KEPT_STATES) states.clear();
  states.set(key, state);
  return state;
}
