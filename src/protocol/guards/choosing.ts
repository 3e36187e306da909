// The values that a generated role sends where guards have a say.
import { subexpressionsOf, type ValueType } from "../../language/index.js";
import type { Json } from "../../support/index.js";
import type { Watcher } from "../data/evaluate.js";
import { constantPath } from "../data/formula.js";
import type { Path } from "../data/places.js";
import { attempts, type Trial } from "../data/search.js";
import { type Datum, fromJson, toJson, type Value } from "../data/value.js";
import { type Heading, isHeadingOf, type Knowledge, learn, learnAgain } from "./knowledge.js";
import type { MessagePoint } from "./points.js";

type Message = Heading & { readonly payload: readonly ValueType[] };

type Chosen<Own> = readonly (Own | Datum)[];

const ATTEMPTS_TO_SATISFY = 600;
const ATTEMPTS_AT_EDGES = 120;
const MAX_EDGES = 24;

/** The last search for each message. A step asks for its values several times. */
const choices = new WeakMap<
  Message,
  { readonly knowledge: Knowledge; readonly values: Chosen<Value> | null }
>();
const paths = new WeakMap<Message, Path[]>();

/** Where the guard of a message reads into its values. */
export function pathsRead({ term: { guard, names = [] } }: MessagePoint): Path[] {
  return (guard ? [...subexpressionsOf(guard)] : []).flatMap((term) => {
    const { target, keys } = constantPath(term);
    const at = target.kind === "variable" ? names.findIndex((each) => each?.name === target.name) : -1;
    return at >= 0 && keys.length > 0 ? [[at, ...keys]] : [];
  });
}

function pathsOf({ view }: Knowledge, message: Message): Path[] {
  let found = paths.get(message);
  found ??= view.flow.points.flatMap((point) =>
    point.kind === "message" && isHeadingOf(message, point) ? pathsRead(point) : [],
  );
  paths.set(message, found);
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

/** `preferred` if the guards allow it, or else values near it that they do. Null if the search finds none. */
export function satisfying<Own extends Value>(
  knowledge: Knowledge,
  message: Message,
  preferred: readonly Own[],
): Chosen<Own> | null {
  if (learnAgain(knowledge, message, preferred)) return preferred;
  let choice = choices.get(message);
  if (choice?.knowledge !== knowledge) choice = { knowledge, values: search(knowledge, message, preferred) };
  choices.set(message, choice);
  return choice.values as Chosen<Own> | null;
}

function search<Own extends Value>(
  knowledge: Knowledge,
  message: Message,
  preferred: readonly Own[],
): Chosen<Own> | null {
  const start = preferred.map(toJson);
  const trial: Trial = {
    payload: message.payload,
    paths: pathsOf(knowledge, message),
    run: (json, watch) => learn(knowledge, message, valuesLike(preferred, json, start), { watch }) !== null,
  };
  for (const { values, passes } of attempts(trial, start, ATTEMPTS_TO_SATISFY))
    if (passes) return valuesLike(preferred, values, start);
  return null;
}

/**
 * Other values that the guards allow, on each side of each comparison: those of the message's guard, and those
 * that `meet` shows its watcher.
 */
export function boundaryValues<Own extends Value>(
  knowledge: Knowledge | null,
  message: Message,
  usual: readonly Own[],
  meet: (values: Chosen<Own>, watch: Watcher) => void,
  named: readonly Path[] = [],
): Chosen<Own>[] {
  const start = usual.map(toJson);
  const run: Trial["run"] = (json, watch) => {
    const values = valuesLike(usual, json, start);
    if (knowledge && !learn(knowledge, message, values, { watch })) return false;
    meet(values, watch);
    return true;
  };
  const trial = {
    payload: message.payload,
    paths: [...(knowledge ? pathsOf(knowledge, message) : []), ...named],
    run,
  };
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
