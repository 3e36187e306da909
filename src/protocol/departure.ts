// Whether what the roles have done is still a run of the global type, up to reordering.
import type { Act, Exchange, GlobalState, Protocol, Role } from "./protocol.js";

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

function isHalfOf(deed: Deed | undefined, { pair, label }: Exchange): boolean {
  return deed !== undefined && deed.pair === pair && deed.label === label;
}

/** Whether some path from the place has each role's deeds as the start of that role's part. */
export function followsGlobalType({ place: start, ahead }: Trail): boolean {
  const total = ahead.reduce((sum, { length }) => sum + length, 0);
  const open = [{ place: start, taken: ahead.map(() => 0), left: total }];
  const seen = new Set<string>();
  for (let walk = open.pop(); walk; walk = open.pop()) {
    const { place, taken, left } = walk;
    if (left === 0) return true;
    const nextOf = ({ index }: Role): Deed | undefined => ahead[index]?.[taken[index] ?? 0];
    const options = place.exchanges.filter((exchange) =>
      [nextOf(exchange.pair.from), nextOf(exchange.pair.to)].every(
        (deed) => !deed || isHalfOf(deed, exchange),
      ),
    );
    if (options.length > 1 || place.loop !== null) {
      const key = `${place.id} ${taken}`;
      if (seen.has(key)) continue;
      seen.add(key);
    }
    for (const { pair, next } of options) {
      const actors = [pair.from, pair.to].filter(nextOf);
      const after = options.length === 1 ? taken : [...taken];
      for (const { index } of actors) after[index] = (after[index] ?? 0) + 1;
      open.push({ place: next, taken: after, left: left - actors.length });
    }
  }
  return false;
}

/** The same trail, from as late a place as every path that it can follow must pass. */
export function advanced(trail: Trail): Trail {
  const { ahead } = trail;
  const taken = ahead.map(() => 0);
  const nextOf = ({ index }: Role): Deed | undefined => ahead[index]?.[taken[index] ?? 0];
  let { place } = trail;
  for (;;) {
    const { exchanges } = place;
    const done = exchanges.find(
      (exchange) =>
        isHalfOf(nextOf(exchange.pair.from), exchange) && isHalfOf(nextOf(exchange.pair.to), exchange),
    );
    if (!done || exchanges.some(({ pair }) => pair.from !== done.pair.from)) break;
    for (const { index } of [done.pair.from, done.pair.to]) taken[index] = (taken[index] ?? 0) + 1;
    place = done.next;
  }
  return { place, ahead: ahead.map((deeds, index) => (taken[index] ? deeds.slice(taken[index]) : deeds)) };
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
