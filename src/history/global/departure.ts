// The step with which a run leaves its global type. Only the roles of a rejected protocol can take one.
import {
  type Action,
  type Configuration,
  monitorOf,
  type Receipt,
  type Send,
  type Session,
} from "../../engine/index.js";
import {
  advanced,
  type Deed,
  extended,
  firstDeparture,
  startOfTrail,
  type Trail,
} from "../../protocol/index.js";

/** A part of a run that is known to follow the global type. */
interface Checked {
  readonly trail: Trail;
  /** By role, the newest action that it holds. */
  readonly newest: readonly (Action | null)[];
  /** A shorter part, for when some of this one is undone. */
  readonly earlier: Checked | null;
}

/** A cache, so that a step costs what the roles have done ahead of each other and not the whole run. */
const checked = new WeakMap<Session, Checked>();

export function departureOf(configuration: Configuration, session: Session): Send | Receipt | null {
  const { protocol } = session.request;
  // A trail takes each role's actions in one order, which those of its arms do not have.
  if (!protocol.rejection || protocol.hasForks) return null;
  const newest = session.sites.map((site) => monitorOf(configuration, site).last);
  let known = checked.get(session) ?? null;
  let fresh = actionsSince(known, newest);
  while (!fresh) {
    known = known?.earlier ?? null;
    fresh = actionsSince(known, newest);
  }
  if (fresh.length === 0) return null;
  const trail = known?.trail ?? startOfTrail(protocol);
  const deeds = fresh.map(deedOf);
  const departure = fresh[firstDeparture(trail, deeds)];
  if (departure) return departure;
  checked.set(session, { trail: advanced(extended(trail, deeds)), newest, earlier: known });
  return null;
}

/** Oldest first; null if the part that was checked is no longer all in the run. */
function actionsSince(known: Checked | null, newest: readonly (Action | null)[]): (Send | Receipt)[] | null {
  const actions: (Send | Receipt)[] = [];
  for (const [role, last] of newest.entries()) {
    const stop = known?.newest[role] ?? null;
    for (let action = last; action !== stop; action = action.onMonitor) {
      if (!action || (stop && action.time < stop.time)) return null;
      if (action.kind === "send" || action.kind === "receipt") actions.push(action);
    }
  }
  return actions.sort((a, b) => a.time - b.time);
}

function deedOf({ kind, transition: { pair, label } }: Send | Receipt): Deed {
  return { op: kind === "send" ? "send" : "receive", pair, label };
}
