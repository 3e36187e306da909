// What holds of each name at each point, whichever way leads there: that it is bound, its type, and who knows it.
import type { ValueType } from "../../language/index.js";
import { samePayload } from "../equality.js";
import type { Computation } from "./conditions.js";
import type { AssignPoint, Flow, MessagePoint, ParPoint, Point, Update } from "./points.js";

export interface Fact {
  readonly type: ValueType;
  /** Null if every role does. */
  readonly knownTo: readonly string[] | null;
}

/** By slot; undefined where some way leaves the name unbound. */
export type Facts = readonly (Fact | undefined)[];

/** The type of a loop variable that has none written. */
export type Inference = (update: Update, facts: Facts) => ValueType;

function common(a: Fact["knownTo"], b: Fact["knownTo"]): Fact["knownTo"] {
  return a && b ? a.filter((role) => b.includes(role)) : (a ?? b);
}

function knowersOf({ reads }: Computation, facts: Facts): Fact["knownTo"] {
  return reads.reduce<Fact["knownTo"]>((roles, slot) => common(roles, facts[slot]?.knownTo ?? null), null);
}

export function knows(role: string, fact: Fact | undefined): boolean {
  return fact?.knownTo?.includes(role) ?? true;
}

/** The facts with the message's own values among them. */
export function withMessage(point: MessagePoint, before: Facts): Facts {
  const { term, binds, isCopy } = point;
  const facts = [...before];
  for (const [at, type] of term.payload.entries())
    if ((binds[at] ?? -1) >= 0) facts[binds[at] as number] = { type, knownTo: [term.from, term.to] };
  return isCopy ? withDeductions(point, facts) : facts;
}

export function withUpdates({ updates }: AssignPoint, before: Facts, infer: Inference): Facts {
  const facts = [...before];
  for (const update of updates)
    facts[update.slot] = {
      type: update.variable.type ?? infer(update, before),
      knownTo: knowersOf(update.value, before),
    };
  return facts;
}

function withDeductions({ guard }: MessagePoint, before: Facts): Facts {
  const facts = [...before];
  for (const { slot, value } of guard?.equations ?? []) {
    const fact = facts[slot];
    const others = knowersOf(value, facts);
    if (fact)
      facts[slot] = {
        ...fact,
        knownTo: fact.knownTo && others && [...new Set([...fact.knownTo, ...others])],
      };
  }
  return facts;
}

/** `first` itself, if it claims no more than `second`. */
function meet(first: Fact | undefined, second: Fact | undefined): Fact | undefined {
  if (first === second || !first || !second) return first && second;
  const isAny = first.type.kind === "base" && first.type.name === "any";
  const keepsType = isAny || samePayload([first.type], [second.type]);
  const knownTo = common(first.knownTo, second.knownTo);
  if (keepsType && knownTo?.length === first.knownTo?.length) return first;
  return { type: keepsType ? first.type : { kind: "base", name: "any", span: first.type.span }, knownTo };
}

/** The facts on arriving at each point that can be reached, nearest first. */
export function factsOf(flow: Flow, infer: Inference, deduces = false): Map<Point, Facts> {
  const arriving = new Map<Point, Facts>([[flow.start, flow.names.map(() => undefined)]]);
  const armEnds = new Map<object, Facts>();
  const joined = ({ arms }: ParPoint): Facts | undefined => {
    const ends = arms.map((arm) => armEnds.get(arm));
    if (ends.includes(undefined)) return undefined;
    return flow.names.map((_, slot) => {
      const given = ends.filter((_, at) => arms[at]?.binds.has(slot)).map((facts) => facts?.[slot]);
      return given.length > 0 ? given.reduce(meet) : ends[0]?.[slot];
    });
  };
  const leaving = (point: Point, facts: Facts): Facts | undefined => {
    if (point.kind === "assign") return withUpdates(point, facts, infer);
    if (point.kind === "armEnd") {
      armEnds.set(point.arm, facts);
      return joined(point.next[0] as ParPoint);
    }
    if (point.kind !== "message") return facts;
    const own = withMessage(point, facts);
    return deduces ? withDeductions(point, own) : own;
  };
  const pending = new Set([flow.start]);
  for (const point of pending) {
    pending.delete(point);
    const after = leaving(point, arriving.get(point) as Facts);
    for (const next of after ? point.next : []) {
      const earlier = arriving.get(next);
      const met = earlier?.map((fact, slot) => meet(fact, after?.[slot])) ?? (after as Facts);
      if (earlier?.every((fact, slot) => fact === met[slot])) continue;
      arriving.set(next, met);
      pending.add(next);
    }
  }
  return arriving;
}
