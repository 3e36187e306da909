// Recovery from a crash: the role goes back to its last `[undo 0]` exchange, and takes along all that depends on it.
import { type Action, actionsNewestFirst, type Site } from "../engine/index.js";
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

export function planRecovery(situation: Situation, site: Site): Recovery {
  const lost: Action[] = [];
  let since: Action | null = null;
  for (const action of actionsNewestFirst(situation.configuration)) {
    // What its threads did for other roles is lost with them.
    if (action.site.root !== site && action.location.site.root !== site) continue;
    if (allowanceOf(situation, action)?.limit === 0) {
      since = action;
      break;
    }
    lost.push(action);
  }
  const actions = causalFuture(situation.configuration, lost);
  return { plan: undoing(actions), since, blockedBy: spentAmong(situation, actions) };
}
