import { expect } from "vitest";
import type { Session, Site } from "../../src/engine/index.js";
import { cursorOf, type Moment, queueLengths, situationOf } from "../../src/history/index.js";
import { planRecovery, playersIn, type RecoveryRow } from "../../src/reversal/index.js";

/** A crash touches only roles that the table names, and is blocked only where it says so. Gives the half that applied. */
export function expectWithinTable(moment: Moment, session: Session, site: Site, table: RecoveryRow[]) {
  const { plan, blockedBy } = planRecovery(situationOf(moment), site);
  const { place, length } = cursorOf(moment, session);
  const entry = table.find((row) => row.place === place).entries[site.role.index];
  const { pending, received } = queueLengths(moment.configuration, session);
  const isInOrder = pending === 0 && received === length;
  const { roles, blockers } = isInOrder ? entry.inOrder : entry.ahead;
  const touched = plan.actions.map(({ site }) => site).map(playersIn(moment.configuration));
  const unforeseen = touched.filter((one) => session.sites.includes(one) && !roles.has(one.role));
  expect(unforeseen.map(({ name }) => `${site.name} takes ${name} along`)).toEqual([]);
  if (blockedBy?.limit === 0) expect(blockers.size).toBeGreaterThan(0);
  return isInOrder ? "in order" : "ahead";
}
