// Folds the hidden messages of a role's automaton, and those of its strands, into forks.

import type { GlobalDeclaration } from "../../language/index.js";
import type { Call, Exchange, LocalFork, LocalState, Protocol, Role, Transition } from "../protocol.js";
import { successorsOf } from "../states.js";
import { type Draft, emptyLocalState } from "./graphs.js";
import { loopHeads, UNNAMED_LOOP } from "./loops.js";
import type { RoleView } from "./outlook.js";
import type { Move } from "./places.js";
import { type Control, refuse, roleOfStrand, type Wire } from "./strands.js";
import type { Subset } from "./subsets.js";

/** A role starts its arms by itself, so it must know that they are next. */
export function refuseBlindFork({ graph, role }: RoleView, automaton: readonly Subset[]): void {
  for (const { edges } of automaton) {
    const fork = edges.find(({ moves: [move] }) => move.wire?.control?.kind === "fork" && move.from === role);
    if (!fork || edges.length === 1) continue;
    const name = roleOfStrand(graph.strands?.[role] ?? "");
    const message = `${name} is in several arms of this par but is not told that it is next, which is not supported`;
    refuse("not-supported", message, fork.moves[0].span, `send ${name} a message before the par`);
  }
}

/** Says whether the role has any. */
export function foldForks(
  role: Role,
  strands: ReadonlyMap<string, Role>,
  moves: ReadonlyMap<Exchange, Move>,
  calleeOf: (declaration: GlobalDeclaration) => Protocol,
): boolean {
  const wireOf = (transition: Transition | undefined): Wire | null | undefined =>
    transition && moves.get(transition.exchanges[0] as Exchange)?.wire;
  // The states change as the walk goes, so each fork is read off the transitions as they were.
  const original = new Map<LocalState, readonly Transition[]>();
  const firstOf = (state: LocalState): Transition | undefined =>
    (original.get(state) ?? state.transitions)[0];

  const armsFrom = (start: LocalState): Pick<LocalFork, "arms" | "next"> => {
    const arms: LocalState[] = [];
    let next = start;
    const par = parOf(wireOf(firstOf(start))?.control);
    for (const kind of ["fork", "join"])
      for (
        let wire = wireOf(firstOf(next));
        wire?.control?.kind === kind && parOf(wire.control) === par;
        wire = wireOf(firstOf(next))
      ) {
        if (kind === "fork") arms.push(firstOf((strands.get(wire.to) as Role).start)?.next as LocalState);
        next = firstOf(next)?.next as LocalState;
      }
    return { arms, next };
  };

  const states = new Map<Draft<LocalState>, boolean>([[role.start, false]]);
  let ids = 0;
  let forks = false;
  for (const [state, inArm] of states) {
    const [first] = state.transitions;
    const control = wireOf(first)?.control;
    original.set(state, state.transitions);
    Object.assign(state, { id: ids++, inArm });
    if (control?.kind === "join") Object.assign(state, { kind: "end", transitions: [], dormant: false });
    else if (first && (control?.kind === "fork" || control?.kind === "call")) {
      const join: Draft<LocalState> = { ...emptyLocalState(), id: ids++, kind: "join", inArm };
      const parts = control.kind === "fork" ? armsFrom(state) : { arms: [], next: first.next };
      join.fork = {
        ...parts,
        join,
        span: first.span,
        call: control.kind === "call" ? callOf(control, calleeOf) : null,
      };
      Object.assign(state, { kind: "fork", transitions: [], fork: join.fork });
      forks = true;
    } else
      state.transitions = state.transitions.map((transition) => {
        const { pair } = transition.exchanges[0] as Exchange;
        const renamed = { ...transition, pair, peer: state.kind === "send" ? pair.to : pair.from };
        return state.kind === "send" && pair.from === pair.to ? toItself(renamed) : renamed;
      });
    for (const arm of state.fork?.arms ?? []) states.set(arm, true);
    for (const next of successorsOf(state)) if (!states.has(next)) states.set(next, inArm);
  }
  const heads = loopHeads<Draft<LocalState>>(role.start, successorsOf);
  for (const state of states.keys()) state.loop = heads.has(state) ? (state.loop ?? UNNAMED_LOOP) : null;
  return forks;
}

function parOf(control: Control | null | undefined): unknown {
  return control && "arm" in control ? control.arm.par : undefined;
}

function toItself(send: Transition): Transition {
  const waiting: Draft<LocalState> = { ...emptyLocalState(), kind: "receive" };
  waiting.transitions = [{ ...send, source: waiting }];
  return { ...send, next: waiting };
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
