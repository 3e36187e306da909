// The values that a role has seen, by name.
import {
  type Action,
  actionsNewestFirst,
  bindingsOf,
  messageOf,
  monitorOf,
  type Site,
  type Value,
  valuesOf,
} from "../engine/index.js";
import { definitionOf, type Expression, freeVariables } from "../language/index.js";
import { compileExpression, evaluateWith, hasArms } from "../protocol/index.js";
import type { Situation } from "./situation.js";

const compiled = new WeakMap<
  Expression,
  { names: string[]; formula: ReturnType<typeof compileExpression> }
>();

/**
 * Whether a condition is true just after an action of the site, or without one now. It is not if it fails, or if
 * the role has seen no value for one of its names.
 */
export function holdsAfter(
  situation: Situation,
  condition: Expression,
  site: Site,
  last: Action | null,
): boolean {
  let known = compiled.get(condition);
  if (!known) {
    const names = [
      ...new Set(freeVariables(condition).flatMap((use) => (definitionOf(use) ? [] : use.name))),
    ];
    known = { names, formula: compileExpression(condition, names) };
    compiled.set(condition, known);
  }
  const values = new Map<string, Value>();
  for (const action of pastOf(situation, site, last)) {
    if (values.size === known.names.length) break;
    for (const [name, value] of namedValues(situation, action))
      if (known.names.includes(name) && !values.has(name)) values.set(name, value);
  }
  if (values.size < known.names.length) return false;
  return (
    evaluateWith(
      known.formula,
      known.names.map((name) => values.get(name)),
    ) === true
  );
}

/** Newest first, over all the role's arms. */
function* pastOf({ configuration }: Situation, site: Site, last: Action | null): Generator<Action> {
  if (hasArms(site.role)) {
    for (const action of actionsNewestFirst(configuration)) if (action.site.root === site) yield action;
    return;
  }
  for (let action = last ?? monitorOf(configuration, site).last; action; action = action.onMonitor)
    yield action;
}

/** By the names that the global type gives them, and then by those in the monitor's store. */
function namedValues({ path }: Situation, action: Action): [string, Value][] {
  const message = messageOf(action);
  if (!message) return [];
  const values = valuesOf(message);
  const named = path
    .exchangesOf(message)
    .flatMap(({ terms }) => terms)
    .flatMap(({ names = [] }) =>
      names.flatMap((name, at): [string, Value][] =>
        name && at < values.length ? [[name.name, values[at] as Value]] : [],
      ),
    );
  return action.kind === "receipt" ? [...named, ...bindingsOf(action)] : named;
}
