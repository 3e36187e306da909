import type { RoleView } from "./outlook.js";
import type { Move, Place } from "./places.js";

/** A path on which some roles are held up, because they depend on a receipt that has not happened. */
interface Lead {
  readonly place: Place;
  /** One bit for each role. */
  readonly blocked: bigint;
  readonly last: { readonly move: Move; readonly lead: Lead } | null;
}

/** Finds what other senders can have put in a role's queues while the role still waits for an earlier message. */
export class Overtaking {
  private readonly known = new Map<number, ReadonlyMap<number, Lead>>();

  constructor(private readonly view: RoleView) {}

  /** Moves from `place` on that end with a message like `rival` at the head of its queue; null if none do. */
  pathFrom(place: Place, rival: Move): Move[] | null {
    const key = rival.queue * this.view.graph.places.length + place.id;
    let available = this.known.get(key);
    if (!available) {
      available = this.search(place, rival);
      this.known.set(key, available);
    }
    const path: Move[] = [];
    for (let last = available.get(rival.symbol)?.last; last; last = last.lead.last) path.push(last.move);
    return path.length > 0 ? path.reverse() : null;
  }

  /** By symbol, the sender's messages that can be first in the queue. */
  private search(start: Place, { from: sender, queue }: Move): Map<number, Lead> {
    const { role, budget, graph } = this.view;
    const available = new Map<number, Lead>();
    const leads: Lead[] = [{ place: start, blocked: bit(role), last: null }];
    const visits = new Map([[start, [bit(role)]]]);
    for (const lead of leads)
      for (const move of lead.place.moves) {
        const { from, to, next, symbol } = move;
        const isHeldUp = (lead.blocked & bit(from)) !== 0n;
        // Another strand of the sender may still use its queue.
        if (isHeldUp && to === sender && !graph.strands) continue;
        const blocked = isHeldUp ? lead.blocked | bit(to) : lead.blocked;
        const onward: Lead = { place: next, blocked, last: { move, lead } };
        if (move.queue === queue) {
          if (!isHeldUp && !available.has(symbol)) available.set(symbol, onward);
          continue;
        }
        const earlier = visits.get(next) ?? [];
        budget.spend(4 + earlier.length);
        // With fewer roles blocked, all the same messages are available.
        if (earlier.some((fewer) => (fewer & blocked) === fewer)) continue;
        earlier.push(blocked);
        visits.set(next, earlier);
        leads.push(onward);
      }
    return available;
  }
}

function bit(role: number): bigint {
  return 1n << BigInt(role);
}
