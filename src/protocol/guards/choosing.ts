// The values that a generated role sends where guards have a say.
import { subexpressionsOf, type ValueType } from "../../language/index.js";
import type { Json } from "../../support/index.js";
import { evaluateWith, type Watcher } from "../data/evaluate.js";
import { Failure } from "../data/failure.js";
import { constantPath } from "../data/formula.js";
import type { Path } from "../data/places.js";
import { sampleOf } from "../data/samples.js";
import { attempts, type Trial } from "../data/search.js";
import { fitAll } from "../data/types.js";
import { type Datum, fromJson, toJson, type Value } from "../data/value.js";
import { brokenPart, isKnown, type Slots } from "./conditions.js";
import { foresee } from "./foresight.js";
import { type Heading, type Knowledge, keyOfKnowledge, learn, learnAgain, pointsFor } from "./knowledge.js";
import type { Flow, MessagePoint } from "./points.js";
import { solvedValues } from "./solving.js";

type Message = Heading & { readonly payload: readonly ValueType[] };

type Chosen<Own> = readonly (Own | Datum)[];

const ATTEMPTS_TO_SATISFY = 200;
const ATTEMPTS_AT_EDGES = 120;
const MAX_EDGES = 24;
const MAX_REMEMBERED = 4096;

interface Choices {
  /** A step asks for its values several times. */
  last?: { readonly knowledge: Knowledge; readonly values: Chosen<Value> | null };
  /** By what the sender knows. */
  readonly searched: Map<string, Chosen<Value> | null>;
}

const choices = new WeakMap<Message, Choices>();
const paths = new WeakMap<MessagePoint, Path[]>();
const satisfied = new WeakMap<MessagePoint, boolean>();

/** Where guards read into the values of a message. */
function pathsRead({ points }: Flow, point: MessagePoint): Path[] {
  let found = paths.get(point);
  if (found) return found;
  const { names = [] } = point.term;
  const guards = [point, ...points].flatMap((each) =>
    each.kind === "message" && each.guard?.reads.some((slot) => point.binds.includes(slot))
      ? each.guard.expression
      : [],
  );
  found = [...new Set(guards)].flatMap((guard) =>
    [...subexpressionsOf(guard)].flatMap((term) => {
      const { target, keys } = constantPath(term);
      const at = target.kind === "variable" ? names.findIndex((each) => each?.name === target.name) : -1;
      return at >= 0 && keys.length > 0 ? [[at, ...keys]] : [];
    }),
  );
  paths.set(point, found);
  return found;
}

/** What has not been changed stays the value that it was, which may be code. */
function valuesLike<Own extends Value>(
  start: readonly Own[],
  json: readonly Json[],
  from: readonly Json[],
): Chosen<Own> {
  return json.map((each, at) => (each === from[at] ? (start[at] as Own) : fromJson(each)));
}

function withValues({ binds }: MessagePoint, before: Slots, values: readonly Value[]): (Value | undefined)[] {
  return before.map((value, slot) => (binds.includes(slot) ? values[binds.lastIndexOf(slot)] : value));
}

/** Whether a search finds values that satisfy the guard, which reads no others. */
export function isSatisfiedAlone(flow: Flow, point: MessagePoint): boolean {
  const { guard, binds, term } = point;
  if (!guard) return true;
  if (!satisfied.has(point) && guard.reads.every((slot) => binds.includes(slot))) {
    const none = flow.names.map(() => undefined);
    const run: Trial["run"] = (json, watch) =>
      !brokenPart(guard, withValues(point, none, json.map(fromJson)), watch);
    const trial = { payload: term.payload, paths: pathsRead(flow, point), run };
    satisfied.set(point, firstPassing(trial, term.payload.map(sampleOf)) !== null);
  }
  return satisfied.get(point) ?? false;
}

function firstPassing(trial: Trial, start: readonly Json[]): readonly Json[] | null {
  for (const { values, passes } of attempts(trial, start, ATTEMPTS_TO_SATISFY)) if (passes) return values;
  return null;
}

/** `preferred` if the guards allow it, or else other values that they do. Null if there are none. */
export function satisfying<Own extends Value>(
  knowledge: Knowledge,
  message: Message,
  preferred: readonly Own[],
): Chosen<Own> | null {
  const own: Choices = choices.get(message) ?? { searched: new Map() };
  if (own.last?.knowledge === knowledge) return own.last.values as Chosen<Own> | null;
  if (learnAgain(knowledge, message, preferred)) return preferred;
  choices.set(message, own);
  own.last = { knowledge, values: chosen(knowledge, message, preferred, own.searched) };
  return own.last.values as Chosen<Own> | null;
}

/** The cheapest way first: what the equations dictate, then a search near the samples, and then the solver. */
function chosen(
  knowledge: Knowledge,
  message: Message,
  preferred: readonly Value[],
  searched: Choices["searched"],
): Chosen<Value> | null {
  const { flow } = knowledge.view;
  const passes = (values: readonly Value[] | null): boolean =>
    values !== null && fitAll(values, message.payload) && learnAgain(knowledge, message, values) !== null;
  const open = pointsFor(knowledge, message).filter(([point, slots]) => !isRuledOut(point, slots));
  const dictated = open.map(([point, slots]) => dictatedValues(point, slots, preferred)).find(passes);
  if (dictated || open.length === 0) return dictated ?? null;
  const key = keyOfKnowledge(knowledge);
  if (searched.has(key)) return searched.get(key) ?? null;
  const start = preferred.map(toJson);
  const run: Trial["run"] = (json, watch) =>
    learn(knowledge, message, valuesLike(preferred, json, start), { watch }) !== null;
  const near = firstPassing(
    { payload: message.payload, paths: open.flatMap(([point]) => pathsRead(flow, point)), run },
    start,
  );
  const solved = ([point, slots]: (typeof open)[number]): Value[] | null =>
    solvedValues(flow, point, slots)?.map((value, at) =>
      point.binds[at] === -1 ? (preferred[at] as Value) : value,
    ) ?? null;
  const values = near ? valuesLike(preferred, near, start) : (open.map(solved).find(passes) ?? null);
  if (searched.size === MAX_REMEMBERED) searched.clear();
  searched.set(key, values);
  return values;
}

/** Whether a part of the guard is false whatever the message carries. */
function isRuledOut(point: MessagePoint, before: Slots): boolean {
  return point.guard !== null && brokenPart(point.guard, withValues(point, before, [])) !== null;
}

function dictatedValues(point: MessagePoint, before: Slots, preferred: readonly Value[]): Value[] {
  const values = [...preferred];
  for (const { slot, value } of point.guard?.equations ?? []) {
    const slots = withValues(point, before, values);
    const result =
      point.binds.includes(slot) && isKnown(value, slots) ? evaluateWith(value.formula, slots) : undefined;
    if (result !== undefined && !(result instanceof Failure)) values[point.binds.lastIndexOf(slot)] = result;
  }
  return values;
}

/**
 * Other values that the guards allow, on each side of each comparison: those of this guard and of later ones, and
 * those that `meet` shows its watcher.
 */
export function boundaryValues<Own extends Value>(
  knowledge: Knowledge | null,
  message: Message,
  usual: readonly Own[],
  meet: (values: Chosen<Own>, watch: Watcher) => void,
  named: readonly Path[] = [],
): Chosen<Own>[] {
  const start = usual.map(toJson);
  const points = knowledge ? pointsFor(knowledge, message).map(([point]) => point) : [];
  const own = points.flatMap(({ binds }) => binds);
  const run: Trial["run"] = (json, watch) => {
    const values = valuesLike(usual, json, start);
    const learnt = knowledge && learn(knowledge, message, values, { watch });
    if (knowledge && !learnt) return false;
    if (learnt) foresee(learnt, own, watch);
    meet(values, watch);
    return true;
  };
  const read = knowledge ? points.flatMap((point) => pathsRead(knowledge.view.flow, point)) : [];
  const trial = { payload: message.payload, paths: [...read, ...named], run };
  const covered = new Map<object, Set<string>>();
  const found: Chosen<Own>[] = [];
  for (const { values, passes, sides } of attempts(trial, start, ATTEMPTS_AT_EDGES)) {
    const fresh = passes ? sides.filter(({ site, side }) => !covered.get(site)?.has(side)) : [];
    for (const { site, side } of fresh) covered.set(site, (covered.get(site) ?? new Set<string>()).add(side));
    if (fresh.length > 0 && values !== start && found.push(valuesLike(usual, values, start)) === MAX_EDGES)
      break;
  }
  return found;
}
