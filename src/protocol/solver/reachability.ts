// Whether some run takes an edge: no by a proof, yes by a run that has been taken again, and otherwise unknown.
import { overAllRuns } from "./proof.js";
import { Reasoner } from "./reasoner.js";
import type { Arrival } from "./runs.js";
import { Script } from "./script.js";
import type { Edge, Node, Values } from "./system.js";
import { and, some, type Term, TRUE } from "./terms.js";
import { unknownOf } from "./unknowns.js";
import { LARGE_SCRIPT, unrolled, type Witness, witnessOf } from "./witness.js";
import type { Solver } from "./z3.js";

const ROUNDS = [1, 2, 4, 16, 128, 4096];

/** Whether no values at all can take the edges in turn, whatever led to the first. That is quick, and mostly settles it. */
export function isImpossible<Label>(
  solver: Solver,
  { types }: Node<Label>,
  edges: readonly Edge<Label>[],
): boolean {
  const script = new Script(solver);
  let values: Values = types.map((type) => type && unknownOf(script, type));
  let condition = TRUE;
  for (const edge of edges) {
    const taken = edge.take(new Reasoner(script, "proof"), values);
    [condition, values] = [and(condition, taken.condition), taken.values];
  }
  const question = script.question(condition);
  if (!solver.impossible.has(question)) solver.impossible.set(question, script.solve(condition) === null);
  return solver.impossible.get(question) === true;
}

/** Those of the questions that no proof rules out. */
export function unrefuted<Label>(
  solver: Solver,
  start: Node<Label>,
  questions: ReadonlySet<Edge<Label>>,
): Set<Edge<Label>> {
  if (questions.size === 0) return new Set();
  const script = new Script(solver);
  return new Set(script.solveEach(overAllRuns(script, start, (edge) => questions.has(edge))).keys());
}

/**
 * Settles what a proof has left open. A question that is missing from the result has been ruled out after all,
 * since the loops always end. The search stops at the first depth with a witness.
 */
export function witnesses<Label>(
  solver: Solver,
  start: Node<Label>,
  questions: ReadonlySet<Edge<Label>>,
  mostRounds = Number.POSITIVE_INFINITY,
): Map<Edge<Label>, Witness<Label> | "unknown"> {
  const answers = new Map<Edge<Label>, Witness<Label> | "unknown">(
    [...questions].map((edge) => [edge, "unknown"]),
  );
  const asks = (edge: Edge<Label>): boolean => questions.has(edge);
  for (const rounds of questions.size > 0 ? ROUNDS.filter((each) => each <= mostRounds) : []) {
    const script = new Script(solver);
    const ways = unrolled(script, start, asks, rounds, "witness");
    const arrivals = [...ways.questions.values()].flat();
    const goals = new Map(arrivals.map((arrival) => [arrival, arrival.reached]));
    const models = script.solveEach(goals, ({ edge }) => edge);
    for (const [arrival, model] of models) {
      const witness = model !== "unknown" && witnessOf(solver, arrival, model);
      if (witness) answers.set(arrival.edge, witness);
    }
    if ([...answers.values()].some((answer) => answer !== "unknown")) break;
    if ([...models.values()].includes("unknown") || (script.size >= LARGE_SCRIPT && ways.beyond.length > 0))
      break;
    if (script.solve(anyOf(ways.beyond)) !== null) continue;
    // A witness asks for more than a fault does, so its absence proves nothing by itself.
    const whole = new Script(solver);
    const every = unrolled(whole, start, asks, rounds, "proof");
    if (whole.solve(anyOf(every.beyond)) !== null) continue;
    const open = whole.solveEach(new Map([...every.questions].map(([edge, each]) => [edge, anyOf(each)])));
    return new Map([...open.keys()].map((edge) => [edge, "unknown"]));
  }
  return answers;
}

function anyOf<Label>(arrivals: readonly Arrival<Label>[]): Term {
  return some(arrivals.map(({ reached }) => reached));
}
