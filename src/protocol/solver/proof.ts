// A formula that holds of all runs, however often their loops go round. What holds at the head of a loop is found
// by Flanagan and Leino's Houdini: assume every claim, and drop those that some round breaks until none does.
import { Reasoner } from "./reasoner.js";
import { along, listIn, merged, OUTSET, type Runs } from "./runs.js";
import { holdsIn, type Script } from "./script.js";
import { type Claim, componentsOf, type Edge, headsOf, inOrder, type Node, successors } from "./system.js";
import { all, and, FALSE, not, or, some, type Term } from "./terms.js";
import { unknownOf } from "./unknowns.js";

interface Assumption<Label> {
  readonly head: Node<Label>;
  readonly claim: Claim;
  readonly isAssumed: Term;
}

/** For each question, a term that is true under some values if any run takes its edge. */
export function overAllRuns<Label>(
  script: Script,
  start: Node<Label>,
  asks: (edge: Edge<Label>) => boolean,
): Map<Edge<Label>, Term> {
  const questions = new Map<Edge<Label>, Term>();
  const arriving = new Map<Node<Label>, Runs[]>();
  const assumptions: Assumption<Label>[] = [];
  const reasoner = new Reasoner(script, "proof");
  arriving.set(start, [OUTSET]);
  for (const component of componentsOf(inOrder(start, successors), successors)) {
    const entries = component.flatMap((node) => arriving.get(node) ?? []);
    if (entries.length === 0) continue;
    const members = new Set(component);
    const heads = headsOf(component, successors);
    const inside = component.flatMap(({ edges }) => edges.filter(({ next }) => next && members.has(next)));
    const changed = new Set(inside.flatMap(({ writes }) => writes));
    const atHead = (head: Node<Label>): Runs => {
      const entry = merged(script, entries, head.types);
      const values = head.types.map((type, slot) =>
        type && changed.has(slot) ? unknownOf(script, type) : entry.values[slot],
      );
      const claims = [...(heads.size > 1 ? [(): Term => FALSE] : []), ...head.claims(changed)];
      const held = claims.map((claim) => {
        const isAssumed = script.unknown("Bool");
        assumptions.push({ head, claim, isAssumed });
        return or(not(isAssumed), claim(reasoner, values));
      });
      return { reached: script.flag(and(entry.reached, all(held))), values };
    };
    for (const node of component) {
      const arrivals = arriving.get(node);
      if (!arrivals && !heads.has(node)) continue;
      const front = heads.has(node) ? atHead(node) : merged(script, arrivals ?? [], node.types);
      for (const edge of node.edges) {
        const arrival = edge.next || asks(edge) ? along(script, "proof", front, edge) : null;
        if (arrival && edge.next) listIn(arriving, edge.next).push(arrival);
        else if (arrival) questions.set(edge, arrival.reached);
      }
    }
  }
  if (questions.size > 0) keepInductive(script, assumptions, arriving);
  return questions;
}

function keepInductive<Label>(
  script: Script,
  assumptions: readonly Assumption<Label>[],
  arriving: ReadonlyMap<Node<Label>, readonly Runs[]>,
): void {
  const reasoner = new Reasoner(script, "proof");
  let kept = assumptions.map(({ head, claim, isAssumed }) => {
    const breaks = (arriving.get(head) ?? []).map(({ reached, values }) =>
      and(reached, not(claim(reasoner, values))),
    );
    return { isAssumed, isBroken: script.flag(some(breaks)) };
  });
  while (kept.length > 0) {
    const assumed = all(kept.map(({ isAssumed }) => isAssumed));
    const model = script.solve(and(assumed, some(kept.map(({ isBroken }) => isBroken))));
    if (model === null) {
      script.assume(assumed);
      return;
    }
    const left = model === "unknown" ? [] : kept.filter(({ isBroken }) => !holdsIn(model, isBroken));
    kept = left.length < kept.length ? left : [];
  }
}
