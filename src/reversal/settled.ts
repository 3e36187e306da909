import { type Action, actionsNewestFirst, type Site } from "../engine/index.js";
import { causesOf } from "./causality.js";
import { type Spent, spentAmong } from "./limits.js";
import type { Situation } from "./situation.js";

/** What can no longer be undone: the spent actions, and all that they depend on. It looks only as far back as asked. */
export class Settled {
  /** It is a prefix of each monitor, so the time of its last action there stands for it. */
  private readonly times = new Map<Site, number>();
  private readonly found: Spent[] = [];
  private readonly unvisited: Iterator<Action>;
  private visited = 0;
  private reached = Number.POSITIVE_INFINITY;

  constructor(private readonly situation: Situation) {
    const { configuration, ledger } = situation;
    this.unvisited = ledger.isMarked ? actionsNewestFirst(configuration) : [].values();
  }

  has(action: Action): boolean {
    while (!this.isKnown(action) && this.reached > action.time && this.visitAnother());
    return this.isKnown(action);
  }

  /** The spent actions on which no other spent one depends, newest first, among the newest `most` actions at least. */
  frontier(most = Number.POSITIVE_INFINITY): readonly Spent[] {
    while (this.visited < most && this.visitAnother());
    return this.found;
  }

  private isKnown({ site, time }: Action): boolean {
    return time <= (this.times.get(site) ?? 0);
  }

  private visitAnother(): boolean {
    const { done, value: action } = this.unvisited.next();
    if (done) return false;
    this.visited++;
    this.reached = action.time;
    if (!this.isKnown(action)) {
      const spent = spentAmong(this.situation, [action]);
      if (!spent) return true;
      this.found.push(spent);
    }
    for (const one of [action, ...causesOf(this.situation.configuration, action)])
      if (!this.isKnown(one)) this.times.set(one.site, one.time);
    return true;
  }
}
