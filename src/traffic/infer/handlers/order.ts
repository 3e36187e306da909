// Which places come before which, and which run side by side.
import { entryIn, Tally } from "../tally.js";
import type { Call, Places, Sample } from "./sample.js";

/** A span may end a little after the next call starts. Overlapping more often than this is meant. */
const MEANT_OVERLAP = 0.25;

/** What the samples say of one place against another. All are counts of runs. */
interface Relation {
  together: number;
  /** It cannot have waited for the other. */
  before: number;
  /** It seems to end before the other starts, though the clock may be too coarse to tell. */
  seemsBefore: number;
  /** It is before the other and after it in one run, as in a loop. */
  around: number;
  overlapping: number;
  /** It starts after the other, and ends first or cannot have waited for it. */
  inside: number;
  /** It is the last to end before the other starts. */
  leadsTo: number;
}

const UNRELATED: Relation = {
  together: 0,
  before: 0,
  seemsBefore: 0,
  around: 0,
  overlapping: 0,
  inside: 0,
  leadsTo: 0,
};

export class Order {
  private readonly runs = new Tally<string>();
  private readonly relations = new Map<string, Map<string, Relation>>();

  constructor(samples: readonly Sample[]) {
    for (const sample of samples) this.study(sample);
  }

  areConcurrent(a: string, b: string): boolean {
    const [ab, ba] = [this.between(a, b), this.between(b, a)];
    if (ab.together === 0) return false;
    const isEitherWay = ab.before > 0 && ba.before > 0 && ab.around === 0;
    return isEitherWay || ab.inside + ba.inside > 0 || ab.overlapping >= MEANT_OVERLAP * ab.together;
  }

  isAlone(place: string): boolean {
    return [...this.runs.keys()].every((other) => !this.areConcurrent(place, other));
  }

  /** The smallest sets of places such that every run goes through them in this order. */
  stages(): Places[] {
    const places = this.runs.ranked;
    const next = new Map(places.map((a) => [a, this.successorsOf(a)]));
    const reach = new Map(
      places.map((place) => {
        const reached = new Set([place]);
        for (const each of reached) for (const other of next.get(each) ?? []) reached.add(other);
        return [place, reached];
      }),
    );
    const reaches = (a: string, b: string): boolean => reach.get(a)?.has(b) === true;
    const stages: Places[] = [];
    for (let left = places; left.length > 0; ) {
      const first = left.find((a) => left.every((b) => !reaches(b, a) || reaches(a, b))) as string;
      const stage = new Set(left.filter((other) => reaches(other, first)));
      stages.push(stage);
      left = left.filter((place) => !stage.has(place));
    }
    return stages;
  }

  /** Chains of places that never overlap. Any split into arms would accept the runs, and this one is tight. */
  arms(): Places[] {
    const arms: string[][] = [];
    for (const place of this.runs.ranked) {
      const isFree = (other: string): boolean =>
        !this.areConcurrent(place, other) && this.between(place, other).overlapping === 0;
      const pull = (arm: readonly string[]): number =>
        arm.reduce(
          (sum, other) => sum + this.between(place, other).leadsTo + this.between(other, place).leadsTo,
          0,
        );
      const [arm] = arms.filter((each) => each.every(isFree)).sort((a, b) => pull(b) - pull(a));
      if (arm) arm.push(place);
      else arms.push([place]);
    }
    return (arms.length > 1 ? arms : arms.flat().map((place) => [place])).map((arm) => new Set(arm));
  }

  private successorsOf(place: string): string[] {
    const leads = (other: string): boolean => {
      const [ab, ba] = [this.between(place, other), this.between(other, place)];
      return (
        ab.before > 0 ||
        (ba.before === 0 && ab.seemsBefore > ba.seemsBefore) ||
        this.areConcurrent(place, other)
      );
    };
    return [...(this.relations.get(place)?.keys() ?? [])].filter(leads);
  }

  private between(a: string, b: string): Relation {
    return this.relations.get(a)?.get(b) ?? UNRELATED;
  }

  private relation(a: string, b: string): Relation {
    const ofFirst = entryIn(this.relations, a, () => new Map<string, Relation>());
    return entryIn(ofFirst, b, () => ({ ...UNRELATED }));
  }

  private study({ calls, weight }: Sample): void {
    const extents = new Map<
      string,
      { firstEnd: number; lastStart: number; lastEnd: number; firstStart: number; middle: number }
    >();
    const overlaps = new Set<Relation>();
    for (const call of calls) {
      const { place, start, end } = call;
      let leader: Pick<Call, "place" | "end"> | undefined;
      for (const [other, { lastEnd, middle }] of extents) {
        if (other === place) continue;
        if (lastEnd > start) overlaps.add(this.relation(place, other)).add(this.relation(other, place));
        else if (!leader || lastEnd > leader.end) leader = { place: other, end: lastEnd };
        // A message with no reply takes no time, so it may fall in the tail of any call.
        if (start < middle || (lastEnd > end && end > start)) this.relation(place, other).inside += weight;
      }
      if (leader) this.relation(leader.place, place).leadsTo += weight;
      const { firstEnd = end, lastEnd = end, firstStart = start, middle = 0 } = extents.get(place) ?? {};
      extents.set(place, {
        firstEnd: Math.min(firstEnd, end),
        lastStart: start,
        lastEnd: Math.max(lastEnd, end),
        firstStart,
        middle: Math.max(middle, call.middle),
      });
    }
    for (const relation of overlaps) relation.overlapping += weight;
    for (const [a, first] of extents) {
      this.runs.add(a, weight);
      for (const [b, second] of extents) {
        if (a === b) continue;
        const relation = this.relation(a, b);
        const isBefore = first.firstStart < second.middle;
        relation.together += weight;
        if (isBefore) relation.before += weight;
        if (first.firstEnd < second.lastStart) relation.seemsBefore += weight;
        if (isBefore && second.firstStart < first.middle) relation.around += weight;
      }
    }
  }
}
