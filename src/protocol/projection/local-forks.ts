// Folds the hidden messages of a role's automaton, and those of its strands, into forks.
import type { GlobalDeclaration } from "../../language/index.js";
import type { Call, Exchange, LocalFork, LocalState, Protocol, Role, Transition } from "../protocol.js";
import { successorsOf } from "../states.js";
import { type Draft, emptyLocalState } from "./graphs.js";
import { loopHeads, UNNAMED_LOOP } from "./loops.js";
import type { Move } from "./places.js";
import type { Control, Wire } from "./strands.js";

export interface Strands {
  readonly byKey: ReadonlyMap<string, Role>;
  readonly moves: ReadonlyMap<Exchange, Move>;
  /** The states in which a role is not told whether its arms are next. */
  readonly untold: ReadonlySet<LocalState>;
  calleeOf(declaration: GlobalDeclaration): Protocol;
}

/** Says whether the role has any. */
export function foldForks(role: Role, strands: Strands): boolean {
  const folding = new Folding(role, strands);
  const states = new Map<Draft<LocalState>, boolean>([[role.start, false]]);
  let ids = 0;
  for (const [state, inArm] of states) {
    folding.fold(state);
    Object.assign(state, { id: ids++, inArm });
    if (state.fork) Object.assign(state.fork.join, { id: ids++, inArm });
    for (const arm of state.fork?.arms ?? []) states.set(arm, true);
    for (const next of successorsOf(state)) if (!states.has(next)) states.set(next, inArm);
  }
  const heads = loopHeads<Draft<LocalState>>(role.start, successorsOf);
  for (const state of states.keys()) state.loop = heads.has(state) ? (state.loop ?? UNNAMED_LOOP) : null;
  return [...states.keys()].some(({ fork }) => fork);
}

class Folding {
  /** The states change as they are folded, so each fork is read off the transitions as they were. */
  private readonly original = new Map<LocalState, readonly Transition[]>();

  constructor(
    private readonly role: Role,
    private readonly strands: Strands,
  ) {}

  fold(state: Draft<LocalState>): void {
    if (state.fork || this.original.has(state)) return;
    this.original.set(state, state.transitions);
    // Only in a rejected protocol can a strand both go on and be done.
    const transitions = state.transitions.filter((each) => this.controlOf(each)?.kind !== "join");
    const [first, second] = transitions;
    const control = this.controlOf(first);
    if (!first) Object.assign(state, { kind: "end", transitions, dormant: false });
    else if (control?.kind === "call") {
      const call = callOf(control, this.strands.calleeOf);
      makeFork(state, { arms: [], next: first.next, span: first.span, call });
    } else {
      const offers =
        this.strands.untold.has(state) || control?.kind !== "fork"
          ? transitions.flatMap((each) => this.offersOf(each))
          : [];
      const sends = offers.some(({ pair }) => pair.from === this.role);
      if (control?.kind === "fork" && !second && (offers.length === 0 || sends))
        makeFork(state, this.forkAt(first));
      else {
        state.kind = sends ? "send" : "receive";
        state.dormant &&= !sends;
        state.transitions = offers.map((offer) => ({ ...offer, source: state }));
      }
    }
  }

  /** A message stands for itself, and the start of arms for the first message of each. */
  private offersOf(transition: Transition): Transition[] {
    if (this.controlOf(transition)?.kind === "fork") return this.openingsOf(this.forkAt(transition));
    const { pair } = transition.exchanges[0] as Exchange;
    const renamed = { ...transition, pair, peer: pair.from === this.role ? pair.to : pair.from };
    if (pair.from !== pair.to) return [renamed];
    const waiting: Draft<LocalState> = { ...emptyLocalState(), kind: "receive" };
    waiting.transitions = [{ ...renamed, source: waiting }];
    this.original.set(waiting, waiting.transitions);
    return [{ ...renamed, next: waiting }];
  }

  /** Each leads to a fork in which its arm is one message on. */
  private openingsOf(fork: Omit<LocalFork, "join">): Transition[] {
    return fork.arms.flatMap((arm, index) => {
      this.fold(arm);
      return (arm.fork ? this.openingsOf(arm.fork) : arm.transitions).map((opening) => ({
        ...opening,
        opensArms: true,
        next: makeFork(emptyLocalState(), { ...fork, arms: fork.arms.with(index, opening.next) }),
      }));
    });
  }

  private forkAt(first: Transition): Omit<LocalFork, "join"> {
    const par = parOf(this.controlOf(first));
    const arms: LocalState[] = [];
    let next = first.source;
    let transition: Transition | undefined = first;
    for (const kind of ["fork", "join"])
      while (
        transition &&
        this.controlOf(transition)?.kind === kind &&
        parOf(this.controlOf(transition)) === par
      ) {
        const strand = this.strands.byKey.get(this.wireOf(transition)?.to ?? "") as Role;
        if (kind === "fork") arms.push(this.firstOf(strand.start)?.next as LocalState);
        next = transition.next;
        transition = this.firstOf(next);
      }
    return { arms, next, span: first.span, call: null };
  }

  private firstOf(state: LocalState): Transition | undefined {
    return (this.original.get(state) ?? state.transitions)[0];
  }

  private wireOf(transition: Transition | undefined): Wire | null | undefined {
    return transition && this.strands.moves.get(transition.exchanges[0] as Exchange)?.wire;
  }

  private controlOf(transition: Transition | undefined): Control | null | undefined {
    return this.wireOf(transition)?.control;
  }
}

function makeFork(state: Draft<LocalState>, parts: Omit<LocalFork, "join">): LocalState {
  const join: Draft<LocalState> = { ...emptyLocalState(), kind: "join" };
  join.fork = { ...parts, join };
  return Object.assign(state, { kind: "fork", transitions: [], dormant: false, fork: join.fork });
}

function parOf(control: Control | null | undefined): unknown {
  return control && "arm" in control ? control.arm.par : undefined;
}

function callOf(
  { term, role, invitations }: Extract<Control, { kind: "call" }>,
  calleeOf: (declaration: GlobalDeclaration) => Protocol,
): Call {
  const plays = term.roles.indexOf(role);
  return {
    get callee() {
      return calleeOf(term.callee);
    },
    plays: plays < 0 ? null : plays,
    firstNew: term.roles.length,
    invitations,
  };
}
