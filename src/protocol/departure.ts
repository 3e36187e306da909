// Whether what the roles have done is still a run of the global type, up to reordering.
import { armAt, laterPairs, pastEndlessArm } from "./arms.js";
import type { Act, Exchange, GlobalState, Operation, Pair, Protocol, Role } from "./protocol.js";

/** Only the role, the direction, the peer and the label count. */
export type Deed = Pick<Act, "op" | "pair" | "label">;

/** A place of the global type, and by the index of each role what that role has done beyond it, oldest first. */
export interface Trail {
  readonly place: GlobalState;
  readonly ahead: readonly (readonly Deed[])[];
}

export function startOfTrail({ start, roles }: Pick<Protocol, "start" | "roles">): Trail {
  return { place: start, ahead: roles.map(() => []) };
}

/** Plain data, equal exactly for equal trails of one protocol. */
export function keyOfTrail({ place, ahead }: Trail): unknown {
  return [place.id, ahead.map((own) => own.map(({ pair, label }) => [pair.index, label]))];
}

export function actorOf({ op, pair }: Pick<Act, "op" | "pair">): Role {
  return op === "send" ? pair.from : pair.to;
}

const HALVES: readonly Operation[] = ["send", "receive"];

/** One role's deeds on one pair, as their positions among all of its deeds. */
interface Lane {
  readonly index: number;
  readonly pair: Pair;
  readonly positions: number[];
}

/** For each lane, how many of its deeds a path has accounted for. */
type Taken = number[];

/** A path takes parallel arms one after the other, so a role's deeds are matched out of order. Those of one pair never are. */
class Lanes {
  count = 0;
  private readonly byRole: readonly (readonly Lane[])[];

  constructor(private readonly ahead: Trail["ahead"]) {
    this.byRole = ahead.map((deeds) => {
      if (deeds.length === 0) return [];
      const lanes = new Map<Pair, Lane>();
      for (const [position, { pair }] of deeds.entries()) {
        const lane = lanes.get(pair) ?? { index: this.count++, pair, positions: [] };
        lanes.set(pair, lane);
        lane.positions.push(position);
      }
      return [...lanes.values()];
    });
  }

  nothingTaken(): Taken {
    return new Array<number>(this.count).fill(0);
  }

  /** The lanes whose next deeds are halves of the exchange, or null if one of its roles did something else. */
  halvesOf({ pair, label, arm }: Exchange, taken: Taken): Lane[] | null {
    const later = arm && laterPairs(arm);
    const halves: Lane[] = [];
    for (const op of HALVES) {
      const { index } = actorOf({ op, pair });
      let next: Lane | undefined;
      let earliest = Number.POSITIVE_INFINITY;
      for (const lane of this.byRole[index] ?? []) {
        // A role may send to itself, and then both halves are in one lane.
        const position = lane.positions[(taken[lane.index] ?? 0) + Number(lane === halves[0])];
        if (position === undefined || position > earliest || later?.has(lane.pair)) continue;
        next = lane;
        earliest = position;
      }
      if (!next) continue;
      if (next.pair !== pair || this.ahead[index]?.[earliest]?.label !== label) return null;
      halves.push(next);
    }
    return halves;
  }

  rest(taken: Taken): Trail["ahead"] {
    return this.ahead.map((deeds, role) => {
      const gone = new Set(
        this.byRole[role]?.flatMap(({ index, positions }) => positions.slice(0, taken[index])),
      );
      return gone.size === 0 ? deeds : deeds.filter((_, position) => !gone.has(position));
    });
  }
}

function take(taken: Taken, halves: readonly Lane[]): Taken {
  for (const { index } of halves) taken[index] = (taken[index] ?? 0) + 1;
  return taken;
}

/** Whether some path from the place has each role's deeds as the start of that role's part. */
export function followsGlobalType({ place: start, ahead }: Trail): boolean {
  const lanes = new Lanes(ahead);
  const total = ahead.reduce((sum, { length }) => sum + length, 0);
  const open = [{ place: start, taken: lanes.nothingTaken(), left: total }];
  const seen = new Set<string>();
  for (let walk = open.pop(); walk; walk = open.pop()) {
    const { place, taken, left } = walk;
    if (left === 0) return true;
    const options = place.exchanges.flatMap((exchange) => {
      const halves = lanes.halvesOf(exchange, taken);
      return halves ? { next: exchange.next, halves } : [];
    });
    const beside = pastEndlessArm(armAt(place));
    if (beside) options.unshift({ next: beside, halves: [] });
    if (options.length > 1 || place.loop !== null) {
      const key = `${place.id} ${taken}`;
      if (seen.has(key)) continue;
      seen.add(key);
    }
    for (const { next, halves } of options) {
      const after = take(options.length === 1 ? taken : [...taken], halves);
      open.push({ place: next, taken: after, left: left - halves.length });
    }
  }
  return false;
}

/** The same trail, from as late a place as every path that it can follow must pass. */
export function advanced({ place: start, ahead }: Trail): Trail {
  const lanes = new Lanes(ahead);
  const taken = lanes.nothingTaken();
  let place = start;
  for (;;) {
    const { exchanges } = place;
    const done = exchanges.find((exchange) => lanes.halvesOf(exchange, taken)?.length === HALVES.length);
    if (!done || exchanges.some(({ pair }) => pair.from !== done.pair.from)) break;
    take(taken, lanes.halvesOf(done, taken) ?? []);
    place = done.next;
  }
  return { place, ahead: place === start && !taken.some(Boolean) ? ahead : lanes.rest(taken) };
}

/** The trail after these further deeds, each role's in the order given. */
export function extended({ place, ahead }: Trail, deeds: readonly Deed[]): Trail {
  const longer = new Map<number, Deed[]>();
  for (const deed of deeds) {
    const { index } = actorOf(deed);
    const own = longer.get(index) ?? [...(ahead[index] ?? [])];
    own.push(deed);
    longer.set(index, own);
  }
  return { place, ahead: ahead.map((own, index) => longer.get(index) ?? own) };
}

/** The index of the first of the deeds that takes the trail out of the global type, or -1 if none does. */
export function firstDeparture(trail: Trail, deeds: readonly Deed[]): number {
  const follows = (length: number): boolean => followsGlobalType(extended(trail, deeds.slice(0, length)));
  if (follows(deeds.length)) return -1;
  let [inside, outside] = [0, deeds.length];
  while (outside - inside > 1) {
    const middle = (inside + outside) >> 1;
    if (follows(middle)) inside = middle;
    else outside = middle;
  }
  return outside - 1;
}
