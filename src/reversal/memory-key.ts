import { actionName, actionsNewestFirst, findAction, monitorsOf } from "../engine/index.js";
import { get } from "../support/index.js";
import { type Discipline, triedAt } from "./disciplines.js";
import type { Situation } from "./situation.js";

/** What, beside its configuration, decides how a run can go on under a discipline. Empty if nothing does. */
export function memoryKey(situation: Situation, discipline: Discipline): string {
  const { configuration, ledger } = situation;
  const facts = new Set<string>();
  for (let undoing = ledger.undoings; undoing; undoing = undoing.previous)
    facts.add(`${undoing.slot} undone ${get(ledger.undone, undoing.slot)}`);
  for (const { site } of configuration.sessions.flatMap((session) => monitorsOf(configuration, session)))
    for (let attempt = get(ledger.attempts, site.index); attempt; attempt = attempt.previous) {
      const { selection } = attempt;
      const { location, ordinal, onThread, onMonitor, transition } = selection;
      if (findAction(configuration, location, ordinal - 1) !== onThread) continue;
      if (
        !triedAt(situation, selection, discipline).some(
          (one) => one.isForgotten && one.transition === transition,
        )
      )
        continue;
      const branch = transition.source.transitions.indexOf(transition);
      facts.add(`forgot ${branch} at ${actionName(selection)} after ${onMonitor && actionName(onMonitor)}`);
    }
  const sorted = [...facts].sort();
  if (ledger.due) sorted.push(`due ${actionName(ledger.due.selection)}`);
  if (discipline === "backtrack") {
    const openings = configuration.sessions.map(({ time, request }) => ({ time, name: request.name }));
    const actions = Array.from(actionsNewestFirst(configuration), (one) => ({
      time: one.time,
      name: actionName(one),
    }));
    sorted.push(...[...openings, ...actions].sort((a, b) => a.time - b.time).map(({ name }) => name));
  }
  return sorted.join("\n");
}
