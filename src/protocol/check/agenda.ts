import type { Process } from "../../language/index.js";
import { Locals } from "./locals.js";
import { keyOfStanding, type Owned } from "./ownership.js";
import { type Range, widen } from "./ranges.js";
import {
  type Bindings,
  identityOf,
  mergeRanges,
  type Resource,
  rangesOf,
  sameRanges,
  signatureOf,
} from "./values.js";

export interface Body {
  readonly process: Process;
  readonly locals: Locals;
  readonly owned: Owned;
}

/**
 * The bodies of processes, loops and code values that are still to be checked. One that comes up again in
 * a situation already seen is taken to hold, which is what makes the check of loops coinductive.
 */
export class Agenda {
  /** How many bodies have been added, those already seen included. */
  asked = 0;
  private readonly waiting: Body[] = [];
  private readonly seen = new Map<string, readonly Range[]>();
  /** The branches of conditionals: null once checked. */
  private readonly branches = new Map<Process, Body | null>();

  /** The bindings must reach every resource that is owned. */
  add(process: Process, bindings: Bindings, owned: Owned): void {
    this.asked++;
    const names = new Map<Resource, string>();
    const nameOf = (resource: Resource): string => {
      const name =
        names.get(resource) ?? `${names.size}:${resource.role}:${keyOfStanding(owned.get(resource))}`;
      names.set(resource, name);
      return name;
    };
    const given = [...bindings.values()];
    const key = `${identityOf(process)} ${given.map((value) => signatureOf(value, nameOf))}`;
    const earlier = this.seen.get(key);
    const values = earlier ? mergeRanges(given, earlier, widen) : given;
    const ranges = rangesOf(values);
    if (earlier && sameRanges(earlier, ranges)) return;
    this.seen.set(key, ranges);
    const locals = new Locals([...bindings.keys()].map((binder, index) => [binder, values[index] ?? []]));
    this.waiting.push({ process, locals, owned });
  }

  /**
   * Whether to check a branch of a conditional now. One that the values rule out is not, so that a counter can keep
   * pace with a type. If they always rule it out, it is checked in the end as it was first met.
   */
  admits(process: Process, locals: Locals, owned: Owned, isRuledOut: boolean): boolean {
    if (!isRuledOut) this.branches.set(process, null);
    else if (!this.branches.has(process))
      this.branches.set(process, { process, locals: locals.copy(), owned });
    return !isRuledOut;
  }

  /** Oldest first, so that a loop's first round is the one that an error speaks of. */
  *[Symbol.iterator](): Iterator<Body> {
    const branches = this.branches.values();
    for (let next = 0; ; ) {
      while (next < this.waiting.length) yield this.waiting[next++] as Body;
      const { done, value: untried } = branches.next();
      if (done) return;
      if (untried) yield untried;
    }
  }
}
