// A protocol that is given as local types, with no global type.
import type { GlobalDeclaration } from "../../language/index.js";
import { type Diagnostic, error, InputError } from "../../support/index.js";
import { firstKnowledge } from "../guards/knowledge.js";
import { wellFormedFlow } from "../guards/well-formed.js";
import type { Exchange, GlobalState, Pair, Protocol, Role } from "../protocol.js";
import { determinise } from "./determinise.js";
import { explainEmptyLoop } from "./explain.js";
import { emptyLocalState, fillLocalGraph, type GlobalGraph, globalGraph } from "./graphs.js";
import { Budget } from "./limits.js";
import { RoleView } from "./outlook.js";
import { type Move, type PlaceGraph, placeGraph } from "./places.js";
import { Stretches } from "./stretches.js";
import { type Subset, subsets } from "./subsets.js";

const NO_GLOBAL_TYPE: GlobalState = { id: 0, exchanges: [], loop: null };

/**
 * Each local type is read as a global type in which its role takes part in every exchange, and projected on that
 * role. Projected on a peer that has no type, it gives the peer one that mirrors it.
 */
export function localProtocol(declaration: GlobalDeclaration): Protocol {
  const budget = new Budget(declaration);
  const { name, span, optional } = declaration;
  const roles = (declaration.roles ?? []).map((role, index) => ({
    index,
    name: role,
    optional: optional?.includes(role) ?? false,
    start: emptyLocalState(),
    knowledge: undefined as Role["knowledge"],
  }));
  const graphs = new Map<Role, PlaceGraph>();
  const written = new Map<PlaceGraph, GlobalDeclaration>();
  for (const role of roles) {
    const local = declaration.locals?.get(role.name);
    if (!local) continue;
    const own = { ...declaration, ...local };
    const graph = determinise(placeGraph(own, budget), budget);
    graphs.set(role, graph);
    written.set(graph, own);
  }
  const errors = [...graphs].flatMap(([role, graph]) => faultsOf(role, graph));
  if (errors.length > 0) throw new InputError(errors);

  const pairs = new Map<number, Pair>();
  const views: GlobalState[] = [];
  for (const role of roles) {
    const graph = graphs.get(role) ?? onlyMentionOf(role, graphs.values());
    if (!graph) continue;
    const view = new RoleView(new Stretches(graph), role.index, budget);
    const automaton = [...subsets(graph.start, view, budget)];
    if (automaton.some((subset) => isMixed(subset, role))) continue;
    const flow = wellFormedFlow(written.get(graph) as GlobalDeclaration);
    if (flow) role.knowledge = firstKnowledge(flow, role.name);
    const exchanges = globalGraph(graph, roles);
    views.push(exchanges.start);
    fillLocalGraph(role.start, view, automaton, withSharedPairs(exchanges, pairs, roles.length));
  }
  const untyped = roles.filter((role) => !graphs.has(role));
  const whole = { name, span, roles, start: NO_GLOBAL_TYPE, merge: "plain", rejection: null } as const;
  return { ...whole, pairs: [...pairs.values()], local: { views, untyped } };
}

function faultsOf({ index, name }: Role, { places }: PlaceGraph): Diagnostic[] {
  return places.flatMap(({ moves, ends, emptyLoop, span }) => {
    if (emptyLoop) return explainEmptyLoop(emptyLoop);
    const sends = moves.filter(({ from }) => from === index).length;
    const message =
      sends > 0 && sends < moves.length
        ? `${name} may both send and receive here`
        : ends && moves.length > 0 && `${name} may both stop and go on here`;
    const hint = "the branches of a local type all begin with a send, or all with a receipt";
    return message ? error("mixed-choice", message, span, hint) : [];
  });
}

function onlyMentionOf({ index }: Role, graphs: Iterable<PlaceGraph>): PlaceGraph | undefined {
  const [first, second] = [...graphs].filter(({ places }) =>
    places.some(({ moves }) => moves.some(({ from, to }) => from === index || to === index)),
  );
  return second ? undefined : first;
}

function isMixed({ edges }: Subset, { index }: Role): boolean {
  return new Set(edges.map(({ moves }) => moves[0].from === index)).size > 1;
}

/** The sender's graph and the receiver's must name one queue. */
function withSharedPairs(graph: GlobalGraph, pairs: Map<number, Pair>, size: number): GlobalGraph {
  const exchangeOf = (move: Move): Exchange => {
    const exchange = graph.exchangeOf(move);
    const key = move.from * size + move.to;
    const pair = pairs.get(key) ?? { ...exchange.pair, index: pairs.size };
    pairs.set(key, pair);
    return { ...exchange, pair };
  };
  return { ...graph, exchangeOf };
}
