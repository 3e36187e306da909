// Turns the breach of a condition into a run that goes wrong.
import { unreachable } from "../../support/index.js";
import {
  actorOf,
  extended,
  firstDeparture,
  followsGlobalType,
  startOfTrail,
  type Trail,
} from "../departure.js";
import type { Act, Counterexample, Operation, Role } from "../protocol.js";
import type { Breach } from "./conditions.js";
import type { GlobalGraph } from "./graphs.js";
import type { RoleView } from "./outlook.js";
import { pathTo, retrace } from "./paths.js";
import type { Move, Place, PlaceGraph } from "./places.js";

/** Acts looked at again, while those that have no bearing on a departure are left out. */
const PRUNING_WORK = 2_000_000;

export function endingOf({ condition, prospects: [, instead] }: Breach): Counterexample["ending"] {
  if (condition !== "nobody-left-waiting") return "departure";
  return instead.kind === "end" ? "deadlock" : "starvation";
}

export class Runs {
  readonly start: Trail;

  constructor(
    private readonly global: GlobalGraph,
    readonly roles: readonly Role[],
  ) {
    this.start = startOfTrail({ start: global.start, roles });
  }

  act(op: Operation, move: Move): Act {
    const { pair, label, payload } = this.global.exchangeOf(move);
    return { op, pair, label, payload };
  }

  /** It follows the global type to the place of the breach, where the role does what it must not. */
  of(view: RoleView, breach: Breach): Counterexample | null {
    const [deed, instead] = breach.prospects;
    const role = this.roles[view.role] as Role;
    const path = pathTo(view, breach.subset, instead);
    // The role's own move comes last, if it has one there. Its sender fixes the branch, unless that is the role.
    const own = instead.kind === "move" ? path.pop() : undefined;
    const acts = this.along(path);
    if (own?.to === view.role) acts.push(this.act("send", own));
    switch (breach.condition) {
      case "one-payload-per-label":
        return null;
      case "nobody-left-waiting":
        if (instead.kind !== "elsewhere")
          return { acts, loop: [], ending: "deadlock", role, shortest: false };
        return this.starvation(path, instead.place, role);
      case "send-validity":
      case "no-mixed-state":
        return deed.kind === "move" ? this.departure([...acts, this.act("send", deed.move)]) : null;
      case "receive-validity": {
        const early = this.act("receive", breach.prospects[0].move);
        return this.departure([...acts, ...this.without(view.role, breach.overtaking), early]);
      }
      default:
        return unreachable(breach);
    }
  }

  /** To a loop with no message in it, where whoever would hear next may wait for ever. */
  toEmptyLoop(graph: PlaceGraph, place: Place): Counterexample | null {
    const role = this.roles[place.moves[0]?.to ?? -1];
    const reversed: Move[] = [];
    retrace(() => true, [graph.start], place, reversed);
    return role
      ? { acts: this.along(reversed.reverse()), loop: [], ending: "starvation", role, shortest: false }
      : null;
  }

  /** Every way on from a stranded place comes to a loop, and none to a move of the role's. */
  private starvation(path: readonly Move[], stranded: Place, role: Role): Counterexample {
    const moves = [...path];
    const positions = new Map<Place, number>();
    let place = stranded;
    for (let move = place.moves[0]; move && !positions.has(place); move = place.moves[0]) {
      positions.set(place, moves.push(move) - 1);
      place = move.next;
    }
    const loop = moves.splice(positions.get(place) ?? moves.length);
    // The stranded place may be some way round the loop already.
    while (loop.length > 0 && moves.at(-1) === loop.at(-1)) {
      loop.pop();
      loop.unshift(...moves.splice(-1));
    }
    return { acts: this.along(moves), loop: this.along(loop), ending: "starvation", role, shortest: false };
  }

  private along(path: readonly Move[]): Act[] {
    return path.flatMap((move) => [this.act("send", move), this.act("receive", move)]);
  }

  /** As much of the path as can happen while one role does nothing. */
  private without(idle: number, path: readonly Move[]): Act[] {
    const blocked = new Set([idle]);
    const acts: Act[] = [];
    for (const move of path) {
      if (blocked.has(move.from)) blocked.add(move.to);
      else acts.push(this.act("send", move));
      if (!blocked.has(move.to)) acts.push(this.act("receive", move));
    }
    return acts;
  }

  private departure(whole: readonly Act[]): Counterexample | null {
    const acts = this.pruned(whole.slice(0, firstDeparture(this.start, whole) + 1));
    const last = acts.at(-1);
    return last ? { acts, loop: [], ending: "departure", role: actorOf(last), shortest: false } : null;
  }

  /** Leaves out, from the end, each act that nothing depends on and without which the run still departs. */
  private pruned(acts: readonly Act[]): readonly Act[] {
    const kept: Act[] = [];
    const busy = new Set<Role>();
    // For each pair, its sends less its receipts among the acts that are still in the run.
    const inFlight = new Map<Act["pair"], number>();
    const count = ({ op, pair }: Act, by: number): void => {
      inFlight.set(pair, (inFlight.get(pair) ?? 0) + (op === "send" ? by : -by));
    };
    for (const act of acts) count(act, 1);
    let work = PRUNING_WORK;
    for (let at = acts.length - 1; at >= 0; at--) {
      const act = acts[at] as Act;
      const isLast = !busy.has(actorOf(act)) && (act.op === "receive" || (inFlight.get(act.pair) ?? 0) > 0);
      if (isLast) work -= acts.length;
      const rest = isLast && work > 0 && [...acts.slice(0, at), ...kept.toReversed()];
      if (rest && !followsGlobalType(extended(this.start, rest))) count(act, -1);
      else {
        kept.push(act);
        busy.add(actorOf(act));
      }
    }
    return kept.reverse();
  }
}
