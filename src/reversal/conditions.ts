// `[unless Role: condition]`: once the role has done its part of the branch, a true condition undoes the selection.
import {
  type Action,
  type Configuration,
  channelOf,
  messageOf,
  monitorOf,
  offerIndex,
  type Send,
  type SendIntent,
  type Session,
  type Site,
  sessionOf,
} from "../engine/index.js";
import { printExpression } from "../language/index.js";
import { hasArms, marksOf, showExchange } from "../protocol/index.js";
import { placeOf } from "../support/index.js";
import { attemptsAt } from "./attempts.js";
import { involves, type WatchedBranch, watchedBranches } from "./branches.js";
import { causalFuture } from "./causality.js";
import { spentAmong } from "./limits.js";
import { undoing } from "./plan.js";
import { holdsAfter } from "./seen.js";
import type { Due, Placed, Situation } from "./situation.js";

/** The global path on either side of where the session's cursor stood before the step. */
export interface Surroundings {
  readonly ahead: Iterable<Placed>;
  readonly behindNearestFirst: () => Iterable<Placed>;
}

/** The rollback that the newest action sets off, if any. Of nested branches, the inner one is judged first. */
export function dueAfter(
  situation: Situation,
  around: (session: Session) => readonly Surroundings[],
): Due | null {
  const { configuration } = situation;
  const { newest } = configuration;
  const message = newest && newest.kind !== "Init" && messageOf(newest);
  const branches = message ? watchedBranches(message.site.protocol) : [];
  if (!message || branches.length === 0) return null;
  const session = sessionOf(configuration, message);
  for (const surroundings of around(session)) {
    const due = dueAmong(situation, session, branches, stopsToJudge(branches, message, surroundings));
    if (due) return due;
  }
  return null;
}

/** All that is ahead of the cursor, and behind it the branches that may just have been finished. */
function stopsToJudge(
  branches: readonly WatchedBranch[],
  message: Send,
  { ahead, behindNearestFirst }: Surroundings,
): Placed[] {
  const stops: Placed[] = [];
  const later = [...ahead];
  const moved = [
    ...message.transition.exchanges,
    ...later.flatMap((stop) => (stop.message ? stop.exchange : [])),
  ];
  let open = branches.filter(({ finishing }) => moved.some((exchange) => finishing.has(exchange)));
  for (const stop of open.length > 0 ? behindNearestFirst() : []) {
    stops.push(stop);
    open = open.filter(
      ({ selection, exchanges }) => stop.exchange !== selection && exchanges.has(stop.exchange),
    );
    if (open.length === 0) break;
  }
  return [...stops.reverse(), ...later];
}

function dueAmong(
  situation: Situation,
  session: Session,
  branches: readonly WatchedBranch[],
  stops: readonly Placed[],
): Due | null {
  const { configuration } = situation;
  for (let at = stops.length - 1; at >= 0; at--) {
    const { exchange, message: selection } = stops[at] as Placed;
    const branch = branches.find((one) => one.selection === exchange);
    if (!branch || !selection || !hasAlternative(situation, selection)) continue;
    const last = lastActionIn(configuration, session, branch, stops, at);
    const site = session.sites[branch.role.index] as Site;
    if (last === undefined || !holdsAfter(situation, branch.mark.condition, site, last)) continue;
    const actions = causalFuture(configuration, selection);
    if (!spentAmong(situation, actions)) return { selection, exchange, plan: undoing(actions) };
  }
  return null;
}

/** The last branch left stands. */
function hasAlternative({ ledger }: Situation, selection: Send): boolean {
  const rejected = attemptsAt(ledger, selection).flatMap((one) =>
    one.isRejected ? one.selection.transition : [],
  );
  return selection.transition.source.transitions.some(
    (other) =>
      other !== selection.transition &&
      !rejected.includes(other) &&
      offerIndex(selection.code as SendIntent["code"], other) >= 0,
  );
}

/**
 * The role's last action in the branch that starts at `stops[first]`: undefined until it is done, and null
 * if it has none, or no one last action because it has arms.
 */
function lastActionIn(
  configuration: Configuration,
  session: Session,
  { role, unfinished }: WatchedBranch,
  stops: readonly Placed[],
  first: number,
): Action | null | undefined {
  let latest: Send | null = null;
  for (let at = first; at < stops.length; at++) {
    const { exchange, message } = stops[at] as Placed;
    if (involves(exchange, role)) {
      const { pair } = exchange;
      if (!message || (pair.to === role && channelOf(configuration, session, pair).received < message.depth))
        return undefined;
      latest = message;
    }
    if (unfinished.has(exchange.next)) continue;
    if (hasArms(role)) return null;
    if (!latest || latest.transition.pair.from === role) return latest;
    let receipt = monitorOf(configuration, session.sites[role.index] as Site).lastReceipt;
    while (receipt && receipt.message !== latest) receipt = receipt.earlierReceipt;
    return receipt;
  }
  return undefined;
}

export function describeDue({ exchange }: Due): string {
  const { unless } = marksOf(exchange);
  const mark =
    unless &&
    `[unless ${unless.role.name}: ${printExpression(unless.condition, 60)}] holds at ${placeOf(unless.span)}`;
  return `${mark}, so ${showExchange(exchange)} is rolled back first`;
}
