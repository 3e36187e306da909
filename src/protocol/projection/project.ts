import type { GlobalDeclaration } from "../../language/index.js";
import { type Diagnostic, InputError, isError } from "../../support/index.js";
import { reconsidered } from "../guards/judging/judgement.js";
import { firstKnowledge } from "../guards/knowledge.js";
import { wellFormedFlow } from "../guards/well-formed.js";
import {
  type Counterexample,
  type Fault,
  type LocalState,
  MERGES,
  type Merge,
  type Protocol,
  type Rejection,
  type Role,
} from "../protocol.js";
import { type Assembled, assemble, movesByExchange } from "./assemble.js";
import { type Breach, breachesOf, leavesNoLocalType } from "./conditions.js";
import { endingOf, Runs } from "./counterexample.js";
import { determinise } from "./determinise.js";
import { explain, explainBreach, explainEmptyLoop } from "./explain.js";
import { emptyLocalState, fillLocalGraph, type GlobalGraph, globalGraph } from "./graphs.js";
import { Budget } from "./limits.js";
import { foldForks, type Strands } from "./local-forks.js";
import { localProtocol } from "./local-set.js";
import { mergeConflicts } from "./merge.js";
import { RoleView } from "./outlook.js";
import { type PlaceGraph, placeGraph } from "./places.js";
import { canTake, shortestRun } from "./shortest.js";
import { MARKER } from "./strands.js";
import { Stretches } from "./stretches.js";
import { nameSubProtocols } from "./sub-protocols.js";
import { type Automaton, subsets } from "./subsets.js";
import { isUntold, refuseUntoldCall } from "./untold-forks.js";

/** Runs are built from this many breaches at most, and the shortest is kept. */
const BREACHES_TRIED = 8;

export interface Judgement {
  /** Null if some role has no local type. */
  readonly protocol: Protocol | null;
  readonly rejection: Rejection | null;
  /** Where there is no protocol, what a run can still name. */
  readonly parties?: Pick<Protocol, "roles" | "pairs">;
}

/** A protocol whose roles can be generated, though it may be rejected. */
export function projectProtocol(declaration: GlobalDeclaration, merge: Merge): Protocol {
  for (const body of declaration.unreachable ?? [])
    projectProtocol({ ...declaration, body, unreachable: [] }, "automaton");
  const { protocol, rejection } = reconsidered(declaration, judgeProtocol(declaration, merge));
  if (protocol) return protocol;
  throw new InputError(rejection?.faults.map(({ diagnostic }) => diagnostic) ?? []);
}

/**
 * Every merge gives a role the same automaton, the determinised one of its own actions. `plain` and `full` throw
 * where they cannot merge, and `automaton` decides whether the global type is implementable.
 */
export function judgeProtocol(declaration: GlobalDeclaration, merge: Merge): Judgement {
  if (declaration.diagnostics.some(isError)) throw new InputError(declaration.diagnostics.filter(isError));
  if (declaration.locals) return { protocol: localProtocol(declaration), rejection: null };
  const budget = new Budget(declaration);
  const written = placeGraph(declaration, budget);
  if (written.errors.length > 0) throw new InputError(written.errors);
  const flow = wellFormedFlow(declaration);
  const graph = determinise(written, budget);
  const automata = automataOf(graph, budget);
  const breaches = automata.map((automaton) => breachesOf(automaton, automata));
  if (graph.strands) automata.forEach(refuseUntoldCall);
  const weakest = weakestMerge(graph === written ? automata : automataOf(written, budget), merge, breaches);

  const roles = graph.roles.map((name, index) => ({
    index,
    name,
    optional: graph.optional.has(index),
    ...(flow && { knowledge: firstKnowledge(flow, name) }),
    start: emptyLocalState(),
  }));
  const global = globalGraph(graph, roles);
  const untold = new Set<LocalState>();
  for (const { index, start } of roles) {
    const { view, states } = automata[index] as Automaton;
    const stateOf = fillLocalGraph(start, view, states, global);
    for (const subset of states) if (isUntold(view, subset)) untold.add(stateOf(subset));
  }
  const shape: Shape = graph.strands
    ? withForks(graph, global, roles, untold, merge)
    : { roles, pairs: global.pairs, start: global.start };
  const isJudged = merge === "automaton" || graph.strands !== null;
  const rejection = isJudged
    ? reject(graph, automata, breaches, new Runs(graph, global, shape), shape)
    : null;
  if (rejection && breaches.flat().some(leavesNoLocalType))
    return { protocol: null, rejection, parties: shape };
  const protocol = { name: declaration.name, span: declaration.span, ...shape, merge: weakest, rejection };
  nameSubProtocols(declaration, protocol);
  return { protocol, rejection };
}

type Shape = Assembled & Pick<Protocol, "hasForks">;

function withForks(
  graph: PlaceGraph,
  global: GlobalGraph,
  roles: readonly Role[],
  untold: ReadonlySet<LocalState>,
  merge: Merge,
): Shape {
  const strands: Strands = {
    byKey: new Map(graph.strands?.map((key, index) => [key, roles[index] as Role])),
    moves: movesByExchange(graph, global),
    untold,
    calleeOf: (callee) => calleeOf(callee, merge),
  };
  const assembled = assemble(graph, global, roles);
  return { ...assembled, hasForks: assembled.roles.map((role) => foldForks(role, strands)).includes(true) };
}

const callees = new WeakMap<GlobalDeclaration, Partial<Record<Merge, Protocol>>>();

/** Projected when it is first asked for, since protocols may call each other. */
function calleeOf(declaration: GlobalDeclaration, merge: Merge): Protocol {
  const known = callees.get(declaration) ?? {};
  callees.set(declaration, known);
  known[merge] ??= projectProtocol(declaration, merge);
  return known[merge];
}

function automataOf(graph: PlaceGraph, budget: Budget): Automaton[] {
  const stretches = new Stretches(graph);
  return graph.roles.map((_, role) => {
    const view = new RoleView(stretches, role, budget);
    // What marks the arms has no local type to speak of.
    const start = graph.strands?.[role] === MARKER ? { ...graph.start, id: -1, moves: [] } : graph.start;
    return { view, states: [...subsets(start, view, budget)] };
  });
}

/** Throws if the `allowed` one does not suffice. */
function weakestMerge(automata: readonly Automaton[], allowed: Merge, breaches: readonly Breach[][]): Merge {
  const errors: Diagnostic[] = [];
  let weakest = 0;
  for (const { view, states } of automata) {
    if (view.graph.strands?.[view.role]?.includes(MARKER)) continue;
    const conflicts = { ...mergeConflicts(view, states), automaton: null };
    const sufficient = MERGES.find((each) => !conflicts[each]) ?? "automaton";
    weakest = Math.max(weakest, MERGES.indexOf(sufficient));
    const conflict = conflicts[allowed];
    const isHopeless = sufficient === "automaton" && breaches[view.role]?.length !== 0;
    if (conflict) errors.push(explain(view, conflict, isHopeless ? null : sufficient));
  }
  if (errors.length > 0) throw new InputError(errors);
  return MERGES[weakest] ?? "automaton";
}

function reject(
  graph: PlaceGraph,
  automata: readonly Automaton[],
  breaches: readonly Breach[][],
  runs: Runs,
  shape: Shape,
): Rejection | null {
  const faults = automata.flatMap(({ view }): Fault[] => {
    const [first] = breaches[view.role] ?? [];
    const role = runs.roleOf(view.role) ?? null;
    return first ? [{ condition: first.condition, role, diagnostic: explainBreach(view, first) }] : [];
  });
  const idle = graph.places.find(({ emptyLoop }) => emptyLoop);
  if (idle?.emptyLoop)
    faults.push({ condition: "no-empty-loop", role: null, diagnostic: explainEmptyLoop(idle.emptyLoop) });
  if (faults.length === 0) return null;
  const known = badRun(automata, breaches, runs, (run) => !shape.hasForks || canTake(shape, run));
  const mustSearch = known || (graph.strands && !idle);
  return { faults, run: mustSearch ? shortestRun(shape, known) : idle ? runs.toEmptyLoop(idle) : null };
}

/** A role that is left waiting is sure to stay so only if no other leaves the global type, so those come first. */
function badRun(
  automata: readonly Automaton[],
  breaches: readonly Breach[][],
  runs: Runs,
  isReal: (run: Counterexample) => boolean,
): Counterexample | null {
  const all = automata.flatMap(({ view }) => breaches[view.role]?.map((breach) => ({ view, breach })) ?? []);
  for (const ending of ["departure", "deadlock", "starvation"] as const) {
    const [best] = all
      .filter(({ breach }) => endingOf(breach) === ending)
      .slice(0, BREACHES_TRIED)
      .flatMap(({ view, breach }) => runs.of(view, breach) ?? [])
      .filter(isReal)
      .sort((a, b) => a.acts.length - b.acts.length);
    if (best) return best;
  }
  return null;
}
