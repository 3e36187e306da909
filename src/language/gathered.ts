// Which variables of a `par`'s arms the process after it can use.
import { type Recursion, recurse, unreachable } from "../support/index.js";
import type { Identifier, Process } from "./terms.js";

export interface Gathered {
  readonly arm: number;
  /** A binder of its own, placed at one of those in the arm. */
  readonly variable: Identifier;
}

/** Null where no path ends. A path that ends in other code forgets its variables, and is `lost`. */
type Bound = ReadonlyMap<string, Identifier> | null | "lost";

const known = new WeakMap<Process, readonly Gathered[]>();

/** The names that an arm binds on every way to its end. Of two arms that bind one name, the later counts. */
export function gatheredBy(par: Extract<Process, { kind: "par" }>): readonly Gathered[] {
  let gathered = known.get(par);
  if (!gathered) {
    const byName = new Map<string, Gathered>();
    for (const [arm, process] of par.arms.entries()) {
      const bound = recurse(boundBy(process));
      if (bound && bound !== "lost")
        for (const [name, binder] of bound) byName.set(name, { arm, variable: { ...binder } });
    }
    gathered = [...byName.values()].filter(({ variable }) => variable.name !== "_");
    known.set(par, gathered);
  }
  return gathered;
}

function* boundBy(process: Process): Recursion<Bound> {
  if (process.kind === "inaction") return new Map();
  if (process.kind === "apply" || process.kind === "parallel") return "lost";
  let common: Exclude<Bound, "lost"> = null;
  for (const [variables, next] of waysOn(process)) {
    const later = yield boundBy(next);
    if (later === "lost") return later;
    if (!later) continue;
    const own = new Map([...variables.map((binder) => [binder.name, binder] as const), ...later]);
    const earlier: ReadonlyMap<string, Identifier> = common ?? own;
    common = new Map([...earlier].filter(([name]) => own.has(name)));
  }
  return common;
}

/** What a process may go on as, each with the variables that are bound on the way. */
function waysOn(
  process: Exclude<Process, { kind: "inaction" | "apply" | "parallel" }>,
): (readonly [readonly Identifier[], Process])[] {
  switch (process.kind) {
    case "send":
      return process.offers.map(({ next }) => [[], next]);
    case "receive":
      return process.cases.map(({ variables, next }) => [variables, next]);
    case "par":
      return [[gatheredBy(process).map(({ variable }) => variable), process.next]];
    case "rec":
      return [[process.parameters.map(({ variable }) => variable), process.body]];
    case "if":
      return [process.whenTrue, process.whenFalse].map((next) => [[], next]);
    case "assert":
      return [[[], process.next]];
    case "let":
    case "new":
      return [[[process.variable], process.next]];
    case "continue":
      return [];
    default:
      return unreachable(process);
  }
}
