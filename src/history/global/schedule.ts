// Which forward step comes next, if the run is to follow the order of the global type.
import {
  addHeldEndpoints,
  awaitedPairs,
  type Configuration,
  contenders,
  forkingSteps,
  forwardSteps,
  initSteps,
  intentOf,
  isWaiting,
  type Mode,
  monitorOf,
  NO_STEPS,
  type Session,
  type Site,
  type Step,
  type Thread,
  threadAt,
  threadSteps,
} from "../../engine/index.js";
import { type Exchange, type GlobalState, laterArms, type Pair } from "../../protocol/index.js";
import { cursorOf, type Moment } from "../moment.js";
import { begunAt, type Cursor, cursorsOf, hasLeftArm } from "./cursor.js";
import { pathAhead } from "./path.js";

/** How far along the path to look for an exchange that can go ahead of a blocked cursor. */
const LOOK_AHEAD = 256;

/**
 * The next step, or several where the program leaves a choice: of label, of partners, or between racing threads.
 * Where atomic mode has no step, these are decoupled ones.
 */
export function nextSteps(moment: Moment, mode: Mode): readonly Step[] {
  const { configuration } = moment;
  const { requests } = configuration.system;
  if (configuration.sessions.length < requests.length || configuration.system.hasForks)
    for (const request of requests) {
      const inits = isWaiting(configuration, request) ? initSteps(configuration, request) : NO_STEPS;
      if (inits.length > 0) return inits;
    }
  const { sessions } = configuration;
  const alone =
    sessions.length === 1
      ? stepsAtCursor(configuration, cursorOf(moment, sessions[0] as Session), mode)
      : NO_STEPS;
  if (alone.length > 0) return alone;
  const cursors = sessions.map((session) => cursorOf(moment, session));
  // The session that is furthest behind goes first, so that an endless one does not starve the others.
  cursors.sort((a, b) => a.length - b.length);
  for (const cursor of cursors) {
    const steps = stepsAtCursor(configuration, cursor, mode);
    if (steps.length > 0) return steps;
  }
  const steps = forwardSteps(configuration, mode);
  return earliest(
    configuration,
    cursors,
    steps.length > 0 ? steps : forwardSteps(configuration, "decoupled"),
  );
}

/** Arms take turns, so that an endless one does not starve the others. */
function stepsAtCursor(configuration: Configuration, cursor: Cursor, mode: Mode): readonly Step[] {
  if (cursor.beside.length === 0) return stepsAt(configuration, cursor, mode);
  const arms = cursorsOf(cursor).filter((arm) => !hasLeftArm(arm));
  // A message in flight is seen through first, so that both modes take the arms in one order.
  const turn = Math.max(
    0,
    arms.findIndex((arm) => isBegun(configuration, arm)),
  );
  const first = configuration.pending > 0 ? turn : nextTurn(configuration, arms);
  for (let tried = 0; tried < arms.length; tried++) {
    const steps = stepsAt(configuration, arms[(first + tried) % arms.length] as Cursor, mode);
    if (steps.length > 0) return steps;
  }
  return NO_STEPS;
}

function isBegun(configuration: Configuration, { session, place, counts }: Cursor): boolean {
  return configuration.pending > 0 && begunAt(configuration, session, place, counts) !== null;
}

/** The first arm that is written after that of the newest message. */
function nextTurn({ newest }: Configuration, arms: readonly Cursor[]): number {
  let past = newest;
  while (past && past.kind !== "receipt") past = past.before;
  const last = past?.transition.exchanges[0]?.arm;
  const later = last ? laterArms(last) : [];
  const next =
    later.length > 0 && arms.findIndex(({ within }) => later.some(({ arm }) => arm === within?.arm));
  return Math.max(0, Number(next));
}

function stepsAt(configuration: Configuration, cursor: Cursor, mode: Mode): readonly Step[] {
  const { session, place, counts } = cursor;
  const begun = configuration.pending > 0 ? begunAt(configuration, session, place, counts) : null;
  const first = begun?.exchange ?? place.exchanges[0];
  if (!first) return NO_STEPS;
  if (configuration.system.hasForks)
    return stepsInArm(configuration, session, begun?.exchange ?? place, mode);
  const site = session.sites[(begun ? first.pair.to : first.pair.from).index] as Site;
  let steps = preparingSteps(configuration, site);
  if (!begun)
    for (const { pair } of place.exchanges)
      if (steps.length === 0) steps = preparingSteps(configuration, session.sites[pair.to.index] as Site);
  return steps.length > 0 ? steps : endpointSteps(configuration, site, mode);
}

/** The same where roles have arms: only what serves the exchanges at the cursor, not their other arms. */
function stepsInArm(
  configuration: Configuration,
  { sites }: Session,
  due: Exchange | GlobalState,
  mode: Mode,
): readonly Step[] {
  const isSent = "pair" in due;
  const pairs = isSent ? [due.pair] : due.exchanges.map(({ pair }) => pair);
  const movers = pairs.flatMap(({ from, to }) => (isSent ? [to] : [from, to]));
  const players = [...new Set(movers)].map(({ index }) => sites[index] as Site);
  for (const site of players) {
    const steps = preparingSteps(configuration, site);
    if (steps.length > 0) return steps;
  }
  const isDue = ({ transition }: Step): boolean => !transition || pairs.includes(transition.pair);
  return endpointSteps(configuration, players[0] as Site, mode, pairs).filter(isDue);
}

/** A step that passes no message, of a thread that holds the site's endpoint. */
export function preparingSteps(configuration: Configuration, site: Site): readonly Step[] {
  for (const location of contenders(configuration, site)) {
    const thread = threadAt(configuration, location);
    const { kind } = intentOf(thread);
    const isMessage = kind === "send" || kind === "receive";
    const isAtFork =
      isMessage && configuration.system.hasForks && monitorOf(configuration, location.site).type.fork;
    if ((isMessage && !isAtFork) || !holds(configuration, thread, site)) continue;
    const steps = isMessage
      ? forkingSteps(configuration, location)
      : threadSteps(configuration, thread, "decoupled");
    if (steps.length > 0) return steps;
  }
  return NO_STEPS;
}

/** An arm that has let go of the endpoint must still end before its role goes on. */
function holds(configuration: Configuration, { location, code, environment }: Thread, site: Site): boolean {
  if (location.site.outer && location.site.root === site) return true;
  return !configuration.system.sharesEndpoints || addHeldEndpoints(code, environment, new Set()).has(site);
}

/** The enabled sends or receipts on the site's endpoint. With `pairs`, arms that are at none of them are left out. */
export function endpointSteps(
  configuration: Configuration,
  site: Site,
  mode: Mode,
  pairs?: readonly Pair[],
): readonly Step[] {
  let steps = NO_STEPS;
  for (const location of contenders(configuration, site)) {
    const thread = threadAt(configuration, location);
    const intent = intentOf(thread);
    if ((intent.kind !== "send" && intent.kind !== "receive") || intent.site.root !== site) continue;
    const type = pairs && monitorOf(configuration, intent.site).type;
    if (type && !type.fork && !type.transitions.some(({ pair }) => pairs.includes(pair))) continue;
    const own = threadSteps(configuration, thread, mode);
    steps = steps.length === 0 ? own : [...steps, ...own];
  }
  return steps;
}

/** With every cursor blocked: the steps of the thread whose exchange comes soonest in the type. */
function earliest(
  configuration: Configuration,
  cursors: readonly Cursor[],
  steps: readonly Step[],
): readonly Step[] {
  const ranks = new Map<Pair | undefined, number>([[undefined, -1]]);
  for (const cursor of steps.length > 1 ? cursors : []) {
    let rank = 0;
    for (const { exchange, progress } of pathAhead(configuration, cursor)) {
      if (progress !== "done" && !ranks.has(exchange.pair)) ranks.set(exchange.pair, rank);
      if (++rank > LOOK_AHEAD) break;
    }
  }
  const rankOf = (step: Step): number => ranks.get(pairOf(configuration, step)) ?? LOOK_AHEAD + 1;
  const [best] = steps.toSorted((a, b) => rankOf(a) - rankOf(b));
  return steps.filter((step) => step.actor === best?.actor);
}

function pairOf(configuration: Configuration, { actor, transition }: Step): Pair | undefined {
  const intent = intentOf(threadAt(configuration, actor));
  if (transition || intent.kind !== "receive") return transition?.pair;
  return awaitedPairs(monitorOf(configuration, intent.site).type)[0];
}
