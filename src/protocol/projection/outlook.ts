import type { Budget } from "./limits.js";
import type { Move, Place, PlaceGraph } from "./places.js";

/** What other roles' actions alone can lead to from one place. */
export interface Outlook {
  /** The role's own next moves, in source order. */
  readonly moves: readonly Move[];
  /** A place where the protocol can end. */
  readonly end: Place | null;
  /** A move that closes a loop without the role. */
  readonly spin: Move | null;
  /** The `rec` that the role is taken back to, or else the last that it enters. */
  readonly loop: string | null;
}

/** The global type as one role sees it: the moves of others are silent. */
export class RoleView {
  private readonly outlooks = new Map<Place, Outlook>();
  /** Per place: `2 * walk` while the walk is inside it, `2 * walk + 1` once it has left. */
  private readonly visits: Int32Array;
  private walk = 0;
  private readonly shortcuts: (Place | undefined)[];

  constructor(
    readonly graph: PlaceGraph,
    readonly role: number,
    readonly budget: Budget,
  ) {
    this.visits = new Int32Array(graph.size);
    this.shortcuts = new Array(graph.size);
  }

  owns(move: Move): boolean {
    return move.from === this.role || move.to === this.role;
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
    let place = start;
    while (!this.shortcuts[place.id]) {
      this.shortcuts[place.id] = place;
      const move = place.moves[0];
      if (!move || place.moves.length > 1 || place.ends || this.owns(move)) break;
      passed.push(place);
      place = move.next;
    }
    const last = this.shortcuts[place.id] ?? place;
    for (const { id } of passed) this.shortcuts[id] = last;
    return last;
  }

  /** The role's next moves from any of the places. */
  movesFrom(places: readonly Place[]): readonly Move[] {
    if (places.length === 1 && places[0]) return this.outlook(places[0]).moves;
    const moves = places.flatMap((place) => this.outlook(place).moves);
    this.budget.spend(4 * moves.length);
    return [...new Set(moves)];
  }

  private survey(start: Place): Outlook {
    const inside = 2 * ++this.walk;
    const moves: Move[] = [];
    let end = start.ends ? start : null;
    let spin: Move | null = null;
    let loop = start.loop;
    let jumps = false;
    const path = [start];
    const cursors = [0];
    this.visits[start.id] = inside;
    for (let place = path.at(-1); place; place = path.at(-1)) {
      const cursor = cursors[path.length - 1] ?? 0;
      const move = place.moves[cursor];
      cursors[path.length - 1] = cursor + 1;
      if (!move) {
        this.visits[place.id] = inside + 1;
        path.pop();
        cursors.pop();
        continue;
      }
      this.budget.spend(1);
      if (this.owns(move)) {
        moves.push(move);
        continue;
      }
      const { next } = move;
      if (!jumps && (move.jumps || moves.length === 0)) loop = next.loop ?? loop;
      jumps ||= move.jumps;
      const visit = this.visits[next.id] ?? 0;
      if (visit === inside) spin ??= move;
      if (visit >= inside) continue;
      if (next.ends) end ??= next;
      this.visits[next.id] = inside;
      path.push(next);
      cursors.push(0);
    }
    return { moves, end, spin, loop };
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
