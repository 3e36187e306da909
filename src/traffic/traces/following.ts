import { advanced, type Deed, extended, firstDeparture, type Trail } from "../../protocol/index.js";
import type { Entry } from "./record.js";

/** A check costs all that the roles have done ahead of each other, so it waits until this share of that is new. */
const NEW_SHARE = 1 / 16;

interface Unchecked {
  readonly deed: Deed;
  readonly entry: Entry;
  readonly earlier: Unchecked | undefined;
}

/** Holds the records of a rejected protocol to its global type, which its monitors do not. It never changes. */
export class Following {
  constructor(
    private readonly trail: Trail,
    private readonly ahead = 0,
    private readonly newest?: Unchecked,
    private readonly unchecked = 0,
  ) {}

  get isDue(): boolean {
    return this.unchecked >= this.ahead * NEW_SHARE;
  }

  after(deed: Deed, entry: Entry): Following {
    return new Following(this.trail, this.ahead, { deed, entry, earlier: this.newest }, this.unchecked + 1);
  }

  /** With every record checked, or else the first that leaves the global type. */
  checked(): Following | Entry {
    const fresh: Unchecked[] = [];
    for (let each = this.newest; each; each = each.earlier) fresh.push(each);
    if (fresh.length === 0) return this;
    const deeds = fresh.reverse().map(({ deed }) => deed);
    const departure = fresh[firstDeparture(this.trail, deeds)];
    if (departure) return departure.entry;
    const trail = advanced(extended(this.trail, deeds));
    return new Following(
      trail,
      trail.ahead.reduce((sum, { length }) => sum + length, 0),
    );
  }
}
