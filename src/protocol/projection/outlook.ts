import type { Budget } from "./limits.js";
import type { Move, Place, PlaceGraph } from "./places.js";
import type { Stretches } from "./stretches.js";

/** What other roles' actions alone can lead to from one place. */
export interface Outlook {
  /** The role's own next moves, in source order. */
  readonly moves: readonly Move[];
  /** A place where the protocol can end. */
  readonly end: Place | null;
  /** A move that closes a loop without the role. */
  readonly spin: Move | null;
  /** A place from which the others go on for ever, and never to a move of the role's. */
  readonly stranded: Place | null;
  /** The `rec` that the role is taken back to, or else the last that it enters. */
  readonly loop: string | null;
}

/** The global type as one role sees it: the moves of others are silent. */
export class RoleView {
  private readonly outlooks = new Map<Place, Outlook>();
  private readonly shortcuts = new Map<Place, Place>();
  readonly graph: PlaceGraph;
  readonly isOptional: boolean;

  constructor(
    private readonly stretches: Stretches,
    readonly role: number,
    readonly budget: Budget,
  ) {
    this.graph = stretches.graph;
    this.isOptional = this.graph.optional.has(role);
  }

  owns(move: Move): boolean {
    return move.from === this.role || move.to === this.role;
  }

  /** An arm that may never end hides nothing from the roles of later arms, who pass it by. */
  private follows(move: Move): boolean {
    const control = move.wire?.control;
    if (move.source.moves.length === 1 || (control?.kind !== "enter" && control?.kind !== "bypass"))
      return true;
    return control.arm.strands.has(this.graph.strands?.[this.role] ?? "") === (control.kind === "enter");
  }

  outlook(place: Place): Outlook {
    let outlook = this.outlooks.get(place);
    if (!outlook) {
      outlook = this.survey(place);
      this.outlooks.set(place, outlook);
    }
    return outlook;
  }

  /** Where other roles must take the type from here before anyone has a choice. The role sees no difference. */
  shortcut(start: Place): Place {
    const passed: Place[] = [];
    let place = this.skip(start);
    while (!this.shortcuts.has(place)) {
      this.shortcuts.set(place, place);
      const move = place.moves[0];
      if (!move || place.moves.length > 1 || place.ends || this.owns(move)) break;
      passed.push(place);
      place = this.skip(move.next);
    }
    const last = this.shortcuts.get(place) ?? place;
    for (const each of passed) this.shortcuts.set(each, last);
    return last;
  }

  /** The role's next moves from any of the places. */
  movesFrom(places: readonly Place[]): readonly Move[] {
    if (places.length === 1 && places[0]) return this.outlook(places[0]).moves;
    const moves = places.flatMap((place) => this.outlook(place).moves);
    this.budget.spend(4 * moves.length);
    return [...new Set(moves)];
  }

  private skip(place: Place): Place {
    return this.stretches.firstStop(place, this.role);
  }

  private survey(start: Place): Outlook {
    const first = this.skip(start);
    const moves: Move[] = [];
    let end = first.ends ? first : null;
    let spin: Move | null = null;
    let loop = start.loop;
    let jumps = false;
    const path = [{ place: first, cursor: 0 }];
    const onPath = new Map([[first, true]]);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const move = top.place.moves[top.cursor++];
      if (!move) {
        onPath.set(top.place, false);
        path.pop();
        continue;
      }
      this.budget.spend(2);
      if (!this.follows(move)) continue;
      if (this.owns(move)) {
        moves.push(move);
        continue;
      }
      if (!jumps && (move.jumps || moves.length === 0)) loop = move.next.loop ?? loop;
      jumps ||= move.jumps;
      const next = this.skip(move.next);
      if (onPath.get(next)) spin ??= move;
      if (onPath.has(next)) continue;
      if (next.ends) end ??= next;
      onPath.set(next, true);
      path.push({ place: next, cursor: 0 });
    }
    return { moves, end, spin, stranded: spin && this.strandedAmong([...onPath.keys()], moves), loop };
  }

  /** One of the places, which are closed under silent moves, that leads neither to these moves nor to an end. */
  private strandedAmong(places: readonly Place[], own: readonly Move[]): Place | null {
    const silent = places.flatMap(({ moves }) => moves.filter((move) => !this.owns(move)));
    const entrances = groupBy(silent, ({ next }) => this.skip(next));
    const leading = new Set([...own.map(({ source }) => source), ...places.filter(({ ends }) => ends)]);
    for (const place of leading) for (const { source } of entrances.get(place) ?? []) leading.add(source);
    return places.find((place) => !leading.has(place)) ?? null;
  }
}

/** Groups in order of first appearance. */
export function groupBy<Item, Key>(
  items: readonly Item[],
  keyOf: (item: Item) => Key,
): Map<Key, [Item, ...Item[]]> {
  const groups = new Map<Key, [Item, ...Item[]]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
