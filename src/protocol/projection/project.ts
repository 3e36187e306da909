import type { GlobalDeclaration } from "../../language/index.js";
import { type Diagnostic, InputError, isError } from "../../support/index.js";
import { MERGES, type Merge, type Pair, type Protocol, type Role } from "../protocol.js";
import { explain, explainGuess } from "./explain.js";
import { emptyLocalState, fillLocalGraph, globalGraph, type PairOf } from "./graphs.js";
import { Budget } from "./limits.js";
import { automatonConflict, type Conflict, fullConflict, plainConflict, variableConflict } from "./merge.js";
import { RoleView } from "./outlook.js";
import { placeGraph } from "./places.js";
import { type Subset, subsets } from "./subsets.js";

/**
 * Every merge gives a role the same automaton, the determinised one of its own actions. They differ in which
 * of its states they allow.
 */
export function projectProtocol(declaration: GlobalDeclaration, merge: Merge): Protocol {
  if (declaration.diagnostics.some(isError)) throw new InputError(declaration.diagnostics.filter(isError));
  for (const body of declaration.unreachable ?? [])
    projectProtocol({ ...declaration, body, unreachable: [] }, "automaton");
  const budget = new Budget(declaration);
  const graph = placeGraph(declaration, budget);
  if (graph.errors.length > 0) throw new InputError(graph.errors);

  const roles = graph.roles.map((name, index) => ({ index, name, start: emptyLocalState() }));
  const pairs = new Map<number, Pair>();
  const pairOf: PairOf = ({ from, to }) => {
    let pair = pairs.get(from * roles.length + to);
    if (!pair) {
      pair = { index: pairs.size, from: roles[from] as Role, to: roles[to] as Role };
      pairs.set(from * roles.length + to, pair);
    }
    return pair;
  };
  const start = globalGraph(graph.start, pairOf, budget);

  const errors: Diagnostic[] = [];
  const warnings: Diagnostic[] = [];
  let weakest: Merge = "plain";
  for (const role of roles) {
    const view = new RoleView(graph, role.index, budget);
    const { automaton, conflicts, guess } = determinise(view);
    const sufficient = MERGES.find((each) => !conflicts[each]) ?? null;
    const conflict = conflicts[merge];
    if (conflict) errors.push(explain(view, conflict, sufficient));
    else fillLocalGraph(role.start, view, automaton, pairOf);
    if (guess) warnings.push(explainGuess(view, guess));
    if (sufficient && MERGES.indexOf(sufficient) > MERGES.indexOf(weakest)) weakest = sufficient;
  }
  if (errors.length > 0) throw new InputError(errors);
  return {
    name: declaration.name,
    span: declaration.span,
    roles,
    pairs: [...pairs.values()],
    start,
    merge: weakest,
    warnings,
  };
}

interface Determinised {
  readonly automaton: readonly Subset[];
  /** The first reason for which each merge refuses it. */
  readonly conflicts: Record<Merge, Conflict | null>;
  /** Two branches in which the role must send different messages, though it cannot know which was taken. */
  readonly guess: Conflict | null;
}

function determinise(view: RoleView): Determinised {
  const automaton: Subset[] = [];
  let plain: Conflict | null = null;
  let full: Conflict | null = null;
  let guess: Conflict | null = null;
  for (const subset of subsets(view.graph.start, view, view.budget)) {
    const fatal = automatonConflict(view, subset);
    if (fatal) return { automaton, conflicts: { plain: fatal, full: fatal, automaton: fatal }, guess };
    automaton.push(subset);
    const unlike = plainConflict(view, subset);
    if (subset.edges[0]?.moves[0].from === view.role) guess ??= unlike;
    full ??= fullConflict(view, subset, unlike);
    plain ??= full ?? unlike;
  }
  if (plain) full ??= variableConflict(view, automaton);
  return { automaton, conflicts: { plain, full, automaton: null }, guess };
}
