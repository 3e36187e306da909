// Recovery from a crash: the role goes back to its last `[undo 0]` exchange, and takes along all that depends on it.
import { type Action, actionsNewestFirst, type Configuration, type Site } from "../engine/index.js";
import { causalFuture } from "./causality.js";
import { allowanceOf, type Spent, spentAmong } from "./limits.js";
import { type Rollback, undoing } from "./plan.js";
import type { Situation } from "./situation.js";

export interface Recovery {
  readonly plan: Rollback;
  /** The role's newest action that is safe for good, if it has one. */
  readonly since: Action | null;
  /** What makes the recovery impossible. */
  readonly blockedBy: Spent | null;
}

/** Who is behind each site. A role is behind its arms, and behind its part in a session that was called. */
export function playersIn(configuration: Configuration): (site: Site) => Site {
  const players = new Map<Site, Site>();
  const hasCalls = configuration.sessions.some(({ invitations }) => invitations);
  for (const action of hasCalls ? actionsNewestFirst(configuration) : []) {
    const call = action.kind === "Fork" && action.type.fork?.call;
    const part = call && action.others.find(({ site }) => site.role.index === call.plays);
    if (part) players.set(part.site, action.site.root);
  }
  return (site) => {
    let player = site.root;
    for (let outer = players.get(player); outer; outer = players.get(player)) player = outer;
    return player;
  };
}

export function planRecovery(situation: Situation, site: Site): Recovery {
  const playerOf = playersIn(situation.configuration);
  const lost: Action[] = [];
  let since: Action | null = null;
  for (const action of actionsNewestFirst(situation.configuration)) {
    // What its threads did for other roles is lost with them.
    if (playerOf(action.site) !== site && playerOf(action.location.site) !== site) continue;
    if (allowanceOf(situation, action)?.limit === 0) {
      since = action;
      break;
    }
    lost.push(action);
  }
  const actions = causalFuture(situation.configuration, lost);
  return { plan: undoing(actions), since, blockedBy: spentAmong(situation, actions) };
}
