import type { Place, PlaceGraph } from "./places.js";

/** Places that follow one another whatever is chosen, with no way in but the first and no way out but the last. */
interface Stretch {
  readonly places: Place[];
  /** For each role that acts in it, the positions where it does, in order. */
  readonly stops: Map<number, number[]>;
}

/** Lets a role pass over what only others do in one jump, so that it pays for its own part and not for the whole type. */
export class Stretches {
  private readonly positions: { readonly stretch: Stretch; readonly at: number }[] = [];

  constructor(readonly graph: PlaceGraph) {
    const entrances = new Int32Array(graph.places.length);
    entrances[graph.start.id] = 1;
    for (const { moves } of graph.places)
      for (const { id } of new Set(moves.map(({ next }) => next))) entrances[id] = (entrances[id] ?? 0) + 1;
    // Nearer places come first, so the first of a stretch is met before the rest.
    for (const first of graph.places) {
      if (this.positions[first.id]) continue;
      const stretch: Stretch = { places: [], stops: new Map() };
      for (let place: Place | undefined = first; place; ) {
        this.add(stretch, place);
        const next: Place | undefined = soleSuccessor(place);
        place = next && entrances[next.id] === 1 && next.loop === null ? next : undefined;
      }
    }
  }

  /** The first place from here on where the role acts, or else the last of the stretch. */
  firstStop(place: Place, role: number): Place {
    const position = this.positions[place.id];
    if (!position) return place;
    const { places, stops } = position.stretch;
    const own = stops.get(role) ?? [];
    let [low, high] = [0, own.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((own[middle] ?? 0) < position.at) low = middle + 1;
      else high = middle;
    }
    return places[own[low] ?? places.length - 1] ?? place;
  }

  private add(stretch: Stretch, place: Place): void {
    const at = stretch.places.push(place) - 1;
    this.positions[place.id] = { stretch, at };
    for (const { from, to } of place.moves)
      for (const role of [from, to]) {
        const stops = stretch.stops.get(role);
        if (!stops) stretch.stops.set(role, [at]);
        else if (stops.at(-1) !== at) stops.push(at);
      }
  }
}

function soleSuccessor({ moves, ends }: Place): Place | undefined {
  const next = moves[0]?.next;
  return !ends && moves.every((move) => move.next === next) ? next : undefined;
}
