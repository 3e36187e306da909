// Where the names in a protocol's guards got their values: from a role's earlier messages, or round a loop.
import {
  type Action,
  knowledgeBefore,
  type Monitor,
  messageOf,
  sameValues,
  type Value,
} from "../../engine/index.js";
import { freeVariables } from "../../language/index.js";
import { type Knowledge, pointsFor, type Update, valuesKnown } from "../../protocol/index.js";
import { WHOLE } from "./fields.js";
import type { Lead } from "./leads.js";

/** The values of the action's message that have a wanted name, which is then wanted no more. */
function takeNamed(action: Action, wanted: Set<string>): Lead[] {
  const message = messageOf(action);
  const receipt = action.kind === "receipt" ? action : null;
  return (message?.transition.names ?? []).flatMap((own, index): Lead[] =>
    message && own && wanted.delete(own.name)
      ? [{ kind: "value", message, index, receipt, path: WHOLE }]
      : [],
  );
}

/** The messages whose values changed a loop's variable, newest first. */
function roundLeads({ last, knowledge }: Monitor, updates: readonly Update[]): Lead[] {
  const { slot, variable } = updates[0] as Update;
  const wanted = new Set<string>();
  const leads: Lead[] = [];
  let after = knowledge?.slots[slot];
  for (let action = last; action && (after !== undefined || wanted.size > 0); action = action.onMonitor) {
    if (action.kind !== "send" && action.kind !== "receipt") continue;
    const known = knowledgeBefore(action);
    const [, slots] = (known && pointsFor(known, action.transition)[0]) ?? [];
    const before = after === undefined ? undefined : slots?.[slot];
    if (after !== undefined && (before === undefined || !sameValues([before], [after]))) {
      const made = before === undefined ? [variable.initial] : updates.map(({ value }) => value.expression);
      for (const { name } of made.flatMap(freeVariables)) wanted.add(name);
    }
    leads.push(...takeNamed(action, wanted));
    after = before;
  }
  return leads;
}

function updatesOf({ view }: Knowledge, name: string): Update[] {
  return view.flow.points
    .flatMap((point) => (point.kind === "assign" ? point.updates : []))
    .filter(({ variable }) => variable.name === name);
}

export function guardLeads(monitor: Monitor): Lead[] {
  const { type, last, knowledge } = monitor;
  const guards = type.transitions.flatMap(({ exchanges }) => exchanges.flatMap(({ guard }) => guard ?? []));
  const wanted = new Set(guards.flatMap(freeVariables).map(({ name }) => name));
  for (const { names = [] } of type.transitions) for (const own of names) wanted.delete(own?.name ?? "");
  const leads: Lead[] = [];
  for (let action = last; action && wanted.size > 0; action = action.onMonitor)
    leads.push(...takeNamed(action, wanted));
  if (!knowledge) return leads;
  const known = new Map(valuesKnown(knowledge));
  for (const name of wanted) {
    const updates = updatesOf(knowledge, name);
    if (updates.length > 0)
      leads.push({
        kind: "loop",
        name,
        value: known.get(name) as Value | undefined,
        updates,
        rounds: roundLeads(monitor, updates),
      });
  }
  return leads;
}
