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
import type { Act, Counterexample, Operation, Protocol, Role } from "../protocol.js";
import type { Breach } from "./conditions.js";
import { type Doing, messageOf } from "./conflict.js";
import type { GlobalGraph } from "./graphs.js";
import type { RoleView } from "./outlook.js";
import { pathTo, retrace } from "./paths.js";
import type { Move, Place, PlaceGraph } from "./places.js";
import { isHidden } from "./strands.js";

/** Acts looked at again, while those that have no bearing on a departure are left out. */
const PRUNING_WORK = 2_000_000;

export function endingOf({ condition, prospects: [, instead] }: Breach): Counterexample["ending"] {
  if (condition !== "nobody-left-waiting") return "departure";
  return instead.kind === "elsewhere" ? "starvation" : "deadlock";
}

export class Runs {
  private readonly start: Trail;
  private readonly roles: ReadonlyMap<string, Role>;

  constructor(
    private readonly graph: PlaceGraph,
    private readonly global: GlobalGraph,
    protocol: Pick<Protocol, "start" | "roles">,
  ) {
    this.start = startOfTrail(protocol);
    this.roles = new Map(protocol.roles.map((role) => [role.name, role]));
  }

  roleOf(strand: number | undefined): Role | undefined {
    return this.roles.get(this.graph.roles[strand ?? -1] ?? "");
  }

  /** It follows the global type to the place of the breach, where the role does what it must not. */
  of(view: RoleView, breach: Breach): Counterexample | null {
    const [deed, instead] = breach.prospects;
    const role = this.roleOf(view.role) as Role;
    const path = pathTo(view, breach.subset, instead);
    // The role's own move comes last, if it has one there. Its sender fixes the branch, unless that is the role.
    const own = instead.kind === "move" ? path.pop() : undefined;
    const acts = this.along(path);
    if (own?.to === view.role) acts.push(...this.acts("send", own));
    switch (breach.condition) {
      case "one-payload-per-label":
        return null;
      case "nobody-left-waiting":
        if (instead.kind === "elsewhere") return this.starvation(path, instead.place, role);
        return this.abandonment(view.role, path, own);
      case "send-validity":
      case "no-mixed-state": {
        if (deed.kind !== "move") return null;
        const meanwhile = instead.kind === "move" ? this.without(view.role, wayToOpening(instead)) : [];
        return this.departure([...acts, ...meanwhile, ...this.acts("send", messageOf(deed))]);
      }
      case "receive-validity": {
        const early = this.acts("receive", messageOf(breach.prospects[0]));
        return this.departure([...acts, ...this.without(view.role, breach.overtaking), ...early]);
      }
      default:
        return unreachable(breach);
    }
  }

  /** To a loop with no message in it, where whoever would hear next may wait for ever. */
  toEmptyLoop(place: Place): Counterexample | null {
    const role = this.roleOf(place.moves[0]?.to);
    const acts = this.along(wayBetween(this.graph.start, place));
    return role ? { acts, loop: [], ending: "starvation", role, shortest: false } : null;
  }

  /** A strand that waits where its arm is over never takes the `exit`, and the others go as far as they can. */
  private abandonment(strand: number, path: readonly Move[], exit: Move | undefined): Counterexample {
    const rest = exit ? wayToEnd(exit.source) : [];
    const stops =
      (rest.at(-1)?.next.ends ?? !exit) &&
      ![...path, ...rest].some(({ wire }) => wire?.control?.kind === "bypass");
    const acts = [...this.along(path), ...this.without(strand, rest)];
    const role = this.roleOf(strand) as Role;
    return { acts, loop: [], ending: stops ? "deadlock" : "starvation", role, shortest: false };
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

  /** None for a hidden step. */
  private acts(op: Operation, move: Move): Act[] {
    const { pair, label, payload } = this.global.exchangeOf(move);
    return isHidden(move) ? [] : [{ op, pair, label, payload }];
  }

  private along(path: readonly Move[]): Act[] {
    return path.flatMap((move) => [...this.acts("send", move), ...this.acts("receive", move)]);
  }

  /** As much of the path as can happen while one role does nothing. */
  private without(idle: number, path: readonly Move[]): Act[] {
    const blocked = new Set([idle]);
    const acts: Act[] = [];
    for (const move of path) {
      const to = move.wire?.control?.kind === "note" ? move.from : move.to;
      if (blocked.has(move.from)) blocked.add(to);
      else acts.push(...this.acts("send", move));
      if (!blocked.has(to)) acts.push(...this.acts("receive", move));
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

function wayBetween(from: Place, to: Place): Move[] {
  const reversed: Move[] = [];
  retrace(() => true, [from], to, reversed);
  return reversed.reverse();
}

/** None if there is no end in reach. */
function wayToEnd(from: Place): Move[] {
  const places = new Set([from]);
  for (const place of places) {
    if (place.ends) return wayBetween(from, place);
    for (const { next } of place.moves) places.add(next);
  }
  return [];
}

function wayToOpening({ move, opening }: Doing): Move[] {
  return opening ? [...wayBetween(move.source, opening.source), opening] : [];
}
