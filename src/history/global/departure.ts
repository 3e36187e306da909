// The step with which a run leaves its global type. Only the roles of a rejected protocol can take one.
import {
  type Action,
  type Configuration,
  earlierOn,
  monitorsOf,
  type Receipt,
  type Send,
  type Session,
  type Site,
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
  /** For each role and each arm, the newest action that it holds. */
  readonly newest: ReadonlyMap<Site, Action | null>;
  /** A shorter part, for when some of this one is undone. */
  readonly earlier: Checked | null;
}

/** A cache, so that a step costs what the roles have done ahead of each other and not the whole run. */
const checked = new WeakMap<Session, Checked>();

export function departureOf(configuration: Configuration, session: Session): Send | Receipt | null {
  const { protocol } = session.request;
  if (!protocol.rejection) return null;
  const newest = new Map(monitorsOf(configuration, session).map(({ site, last }) => [site, last]));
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
function actionsSince(known: Checked | null, newest: Checked["newest"]): (Send | Receipt)[] | null {
  if (known && [...known.newest.keys()].some((site) => !newest.has(site))) return null;
  const actions: (Send | Receipt)[] = [];
  for (const [site, last] of newest) {
    const stop = known?.newest.get(site) ?? null;
    for (let action = last; action !== stop; action = earlierOn(site, action)) {
      if (!action || (stop && action.time < stop.time)) return null;
      if (action.kind === "send" || action.kind === "receipt") actions.push(action);
    }
  }
  return actions.sort((a, b) => a.time - b.time);
}

function deedOf({ kind, transition: { pair, label } }: Send | Receipt): Deed {
  return { op: kind === "send" ? "send" : "receive", pair, label };
}
