// When a global type is implementable. The first three conditions are those of Li, Stutz, Wies and Zufferey,
// "Complete Multiparty Session Type Projection with Automata" (CAV 2023).

import {
  type Conflict,
  clash,
  type Doing,
  doing,
  endOf,
  messageOf,
  missingFrom,
  type Prospect,
  payloadConflict,
  strandedIn,
  uncalledSend,
} from "./conflict.js";
import { groupBy, type RoleView } from "./outlook.js";
import { Overtaking } from "./overtaking.js";
import type { Move } from "./places.js";
import { MARKER } from "./strands.js";
import type { Automaton, Subset } from "./subsets.js";
import { isSend, isUntold, refuseUntold, waysOn } from "./untold-forks.js";

/** The first prospect is what the role may do, and the second what the global type has instead. */
export type Breach = Conflict &
  (
    | { readonly condition: "no-mixed-state" | "nobody-left-waiting" | "one-payload-per-label" }
    /** It `guesses` if each send was in reach after its last action, and only others' choices rule one out. */
    | { readonly condition: "send-validity"; readonly guesses: boolean }
    | {
        readonly condition: "receive-validity";
        readonly prospects: readonly [Doing, Doing];
        /** From the message that is due to the one that overtakes it. */
        readonly overtaking: readonly Move[];
      }
  );

/** The first breach of each sort in a role's automaton, with those that leave it no local type in front. */
export function breachesOf({ view, states }: Automaton, all: readonly Automaton[]): Breach[] {
  if (view.graph.strands?.[view.role] === MARKER) return [];
  const overtaking = new Overtaking(view);
  const found = new Map<string, Breach>();
  for (const subset of states) {
    const breach = isUntold(view, subset)
      ? untoldBreachAt(view, subset, overtaking, all)
      : breachAt(view, subset, overtaking);
    const sort = breach && `${breach.condition} ${breach.prospects[1].kind} ${leavesNoLocalType(breach)}`;
    if (breach && sort && !found.has(sort)) found.set(sort, breach);
  }
  return [...found.values()].sort((a, b) => gravity(b) - gravity(a));
}

/** A state of a local type sends, receives or ends, and knows a message by its label. */
export function leavesNoLocalType({ condition, prospects: [, instead] }: Breach): boolean {
  if (condition === "send-validity") return instead.kind === "end" && instead.place.moves.length > 0;
  return condition === "no-mixed-state" || condition === "one-payload-per-label";
}

/** Whether a run that leaves the role in this state for ever has gone wrong. Here alone optional roles are exempt. */
export function mustMoveOn(view: RoleView, subset: Subset): boolean {
  if (subset.edges.length === 0) return false;
  // A strand need not be started, and its role may wait for an endless arm.
  if (subset.edges.every(({ moves: [{ wire, to }] }) => wire?.control && to === view.role)) return false;
  if (!view.isOptional) return true;
  if (subset.id === 0) return false;
  const openings = view.outlook(view.graph.start).moves;
  const symbols = new Set(openings.map(({ symbol }) => symbol));
  const reconnects = ({ symbol, terms }: Move): boolean =>
    symbols.has(symbol) && terms.every(({ connects }) => connects);
  const isAtStart =
    symbols.size === subset.edges.length && subset.edges.every(({ moves }) => moves.every(reconnects));
  return !(view.graph.explicit && isAtStart);
}

function gravity(breach: Breach): number {
  if (leavesNoLocalType(breach)) return 3;
  if (breach.condition === "send-validity") return breach.guesses ? 1 : 2;
  return breach.condition === "receive-validity" ? 2 : 0;
}

function breachAt(view: RoleView, subset: Subset, overtaking: Overtaking): Breach | null {
  const payloads = payloadConflict(subset);
  if (payloads) return { condition: "one-payload-per-label", ...payloads };
  const exit = armExitOf(view, subset);
  const own = subset.edges.flatMap(({ moves: [move] }) => (move === exit ? [] : move));
  const send = own.find(({ from }) => from === view.role);
  const receipt = own.find(({ to }) => to === view.role);
  if (send && receipt) return { condition: "no-mixed-state", ...clash(subset, doing(send), doing(receipt)) };
  if (send && exit)
    return { condition: "send-validity", guesses: false, ...clash(subset, doing(send), doing(exit)) };
  if (send) return invalidSend(view, subset, send);
  if (!receipt) return null;
  if (exit) return { condition: "nobody-left-waiting", ...clash(subset, doing(receipt), doing(exit)) };
  return invalidReceipt(subset, overtaking) ?? leftWaiting(view, subset, doing(receipt));
}

/** The step with which a strand reports back, where it might also go on. */
function armExitOf({ role }: RoleView, { edges }: Subset): Move | undefined {
  if (edges.length < 2) return undefined;
  return edges.find(({ moves: [{ wire, from }] }) => wire?.control?.kind === "join" && from === role)
    ?.moves[0];
}

/** The role cannot start its arms by itself, so it offers their first messages beside its others. */
function untoldBreachAt(
  view: RoleView,
  subset: Subset,
  overtaking: Overtaking,
  all: readonly Automaton[],
): Breach | null {
  const payloads = payloadConflict(subset);
  if (payloads) return { condition: "one-payload-per-label", ...payloads };
  const ways = waysOn(view, subset, all);
  const sends = (offer: Doing): boolean => isSend(view, offer);
  const [send, receipt] = [ways.flat().find(sends), ways.flat().find((offer) => !sends(offer))];
  if (!send)
    return receipt
      ? (overtakenWay(view, subset, ways, overtaking) ?? leftWaiting(view, subset, receipt))
      : null;
  const waiting = ways.find((offers) => !offers.some(sends))?.[0];
  if (waiting) return { condition: "no-mixed-state", ...clash(subset, send, waiting) };
  const breach = invalidSend(view, subset, send.move);
  const isMixed = receipt !== undefined && ways.length > 1;
  if (!breach)
    return isMixed ? refuseUntold(view, receipt, "it both sends and receives first in them") : null;
  const meant = (prospect: Prospect): Prospect => {
    const offer =
      prospect.kind === "move" && ways.flat().find((each) => each.move === prospect.move && sends(each));
    return offer ? { ...prospect, ...offer } : prospect;
  };
  const conflict = clash(subset, meant(breach.prospects[0]), meant(breach.prospects[1]));
  return isMixed ? { condition: "no-mixed-state", ...conflict } : { ...breach, ...conflict };
}

function overtakenWay(
  view: RoleView,
  subset: Subset,
  ways: readonly (readonly Doing[])[],
  overtaking: Overtaking,
): Breach | null {
  for (const way of ways)
    for (const due of way)
      for (const rival of ways.flatMap((other) => (other === way ? [] : other))) {
        const early = messageOf(rival);
        const isBehind = !due.opening && due.move.queue === early.queue;
        const path = isBehind
          ? null
          : overtaking.pathFrom(due.opening ? due.move.source : due.move.next, early);
        if (!path) continue;
        const { roles } = view.graph;
        const isOfSamePair = ({ from, to, queue }: Move): boolean =>
          queue !== early.queue && roles[from] === roles[early.from] && roles[to] === roles[early.to];
        // One connection would keep the two in order, but arms that share a pair have a queue each.
        if ([messageOf(due), ...path].some(isOfSamePair))
          refuseUntold(
            view,
            due.opening ? due : rival,
            `it must go by the order of ${roles[early.from]}'s messages`,
          );
        return { condition: "receive-validity", subset, prospects: [rival, due], overtaking: path };
      }
  return null;
}

function leftWaiting(view: RoleView, subset: Subset, receipt: Doing): Breach | null {
  const silence = mustMoveOn(view, subset) ? (endOf(view, subset) ?? strandedIn(view, subset)) : null;
  return silence && { condition: "nobody-left-waiting", ...clash(subset, receipt, silence) };
}

/** Every place silently reaches every send if each reaches some send, and each place that sends reaches them all. */
function invalidSend(
  view: RoleView,
  subset: Subset,
  send: Move,
): Extract<Breach, { guesses: boolean }> | null {
  const condition = "send-validity";
  const sources = groupBy(view.movesFrom(subset.places), ({ source }) => source);
  for (const [place, [own]] of sources)
    if (place.ends)
      return { condition, guesses: false, ...clash(subset, doing(own), { kind: "end", place }) };
  const uncalled = uncalledSend(view, subset);
  if (uncalled) return { condition, guesses: false, ...uncalled };
  for (const [place, [own]] of sources) {
    const missing = missingFrom(view.outlook(place).moves, subset);
    if (missing) return { condition, guesses: true, ...clash(subset, doing(missing), doing(own)) };
  }
  const stranded = strandedIn(view, subset);
  return stranded && { condition, guesses: true, ...clash(subset, doing(send), stranded) };
}

function invalidReceipt(subset: Subset, overtaking: Overtaking): Breach | null {
  const { edges } = subset;
  if (edges.every(({ moves }) => moves[0].wire?.control)) return null;
  if (edges.every(({ moves }) => moves[0].queue === edges[0]?.moves[0].queue)) return null;
  const byTarget = groupBy(
    edges.flatMap(({ moves }) => moves),
    ({ next }) => next,
  );
  for (const [target, arrivals] of byTarget)
    for (const { moves } of edges) {
      const [rival] = moves;
      const due = arrivals.find(({ queue }) => queue !== rival.queue);
      const path = due && overtaking.pathFrom(target, rival);
      if (due && path)
        return {
          condition: "receive-validity",
          subset,
          prospects: [doing(rival), doing(due)],
          overtaking: path,
        };
    }
  return null;
}
