import type { Prospect } from "./conflict.js";
import type { RoleView } from "./outlook.js";
import type { Move, Place } from "./places.js";
import type { Subset } from "./subsets.js";

/** A run of the global type that leads to the prospect. All those of one state look the same to the role. */
export function pathTo(view: RoleView, last: Subset, prospect: Prospect): Move[] {
  const reversed: Move[] = [];
  let target: Place;
  let starts = last.places;
  let subset: Subset | undefined = last;
  if ("place" in prospect) target = prospect.place;
  else {
    reversed.push(prospect.move);
    target = prospect.move.source;
    if (prospect.after) starts = [prospect.after];
    if (prospect.kind === "jump" && view.owns(prospect.move)) {
      subset = last.origin?.subset;
      starts = subset?.places ?? [];
    }
  }
  while (subset) {
    const start = retrace((move) => !view.owns(move), starts, target, reversed);
    const arrival = subset.origin?.moves.find((move) => move.next === start);
    if (!arrival) break;
    reversed.push(arrival);
    target = arrival.source;
    subset = subset.origin?.subset;
    starts = subset?.places ?? [];
  }
  return reversed.reverse();
}

/** Adds, last first, a shortest run of allowed moves from one of `starts` to `target`; gives its start. */
export function retrace(
  allows: (move: Move) => boolean,
  starts: readonly Place[],
  target: Place,
  reversed: Move[],
): Place {
  const arrivals = new Map<Place, Move | null>(starts.map((place) => [place, null]));
  for (const place of arrivals.keys()) {
    if (place === target) break;
    for (const move of place.moves)
      if (allows(move) && !arrivals.has(move.next)) arrivals.set(move.next, move);
  }
  let place = target;
  for (let move = arrivals.get(place); move; move = arrivals.get(place)) {
    reversed.push(move);
    place = move.source;
  }
  return place;
}
