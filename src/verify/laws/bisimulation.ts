// The paper's weak barbed back-and-forth bisimulation, between the atomic and the decoupled semantics.
import { type Configuration, type Mode, threadAt, threadSteps } from "../../engine/index.js";
import { violations } from "../../history/index.js";
import type { Law } from "./law.js";
import type { Node, StateSpace } from "./space.js";

/** A state of either semantics, with the states that one step leads to. */
export interface Vertex {
  /** The roles that are ready to send or select. */
  readonly barbs: readonly string[];
  readonly forward: Vertex[];
  readonly backward: Vertex[];
}

export const bisimulation: Law = {
  name: "Back-and-forth bisimulation",
  ofWholeSpace(space) {
    const [atomic, decoupled] = [graphOf(space, "atomic"), graphOf(space, "decoupled")];
    const classOf = bisimilarity([...atomic.values(), ...decoupled.values()]);
    const apart = [...atomic].find(
      ([node, vertex]) => classOf.get(vertex) !== classOf.get(decoupled.get(node) as Vertex),
    );
    if (!apart) return null;
    const seen = new Set([...atomic.values()].flatMap(({ barbs }) => barbs));
    const [node, vertex] =
      [...decoupled].find(([, { barbs }]) => barbs.some((barb) => !seen.has(barb))) ?? apart;
    const barb = vertex.barbs.find((one) => !seen.has(one));
    return {
      node,
      reason: barb
        ? `only decoupled steps get ${barb} ready to send`
        : "the two semantics can be told apart here",
      // The paper's processes have no expressions, so none of them is stopped by a failing one.
      isExcused: [...decoupled.keys()].some(({ configuration }) => violations(configuration).length > 0),
    };
  },
};

function barbsOf(configuration: Configuration): string[] {
  const sends = configuration.active
    .flatMap((location) => threadSteps(configuration, threadAt(configuration, location), "decoupled"))
    .filter(({ rule }) => rule === "Out" || rule === "Sel");
  return sends.map(({ transition }) => transition?.pair.from.name ?? "");
}

function graphOf(space: StateSpace, mode: Mode): Map<Node, Vertex> {
  const vertices = new Map<Node, Vertex>();
  const vertexOf = (node: Node): Vertex => {
    const vertex = vertices.get(node) ?? { barbs: barbsOf(node.configuration), forward: [], backward: [] };
    vertices.set(node, vertex);
    return vertex;
  };
  vertexOf(space.first);
  for (const [node, vertex] of vertices)
    for (const { forward, target } of space.stepsFrom(node, mode))
      (forward ? vertex.forward : vertex.backward).push(vertexOf(target));
  return vertices;
}

/**
 * The classes of the largest such bisimulation, by refining a partition. A barb may be matched after any steps, and
 * a step by any number of steps in its own direction.
 */
export function bisimilarity(vertices: readonly Vertex[]): Map<Vertex, string> {
  const barbs = gathered(
    vertices,
    ({ barbs }) => barbs,
    ({ forward, backward }) => [...forward, ...backward],
  );
  let classOf = barbs;
  for (;;) {
    const numbers = new Map([...new Set(classOf.values())].map((name, number) => [name, String(number)]));
    const own = (vertex: Vertex): string[] => [numbers.get(classOf.get(vertex) as string) as string];
    const ahead = gathered(vertices, own, ({ forward }) => forward);
    const behind = gathered(vertices, own, ({ backward }) => backward);
    classOf = new Map(
      vertices.map((vertex) => [vertex, `${own(vertex)} ${ahead.get(vertex)} ${behind.get(vertex)}`]),
    );
    if (new Set(classOf.values()).size === numbers.size) return classOf;
  }
}

/** For each vertex, the names that it or any vertex reached from it has, as one text. */
function gathered(
  vertices: readonly Vertex[],
  namesOf: (vertex: Vertex) => readonly string[],
  successors: (vertex: Vertex) => readonly Vertex[],
): Map<Vertex, string> {
  const names = new Map(vertices.map((vertex) => [vertex, new Set(namesOf(vertex))]));
  const predecessors = new Map(vertices.map((vertex): [Vertex, Vertex[]] => [vertex, []]));
  for (const vertex of vertices) for (const next of successors(vertex)) predecessors.get(next)?.push(vertex);
  const changed = new Set(vertices);
  for (const vertex of changed) {
    changed.delete(vertex);
    for (const earlier of predecessors.get(vertex) ?? []) {
      const known = names.get(earlier) as Set<string>;
      const { size } = known;
      for (const name of names.get(vertex) ?? []) known.add(name);
      if (known.size > size) changed.add(earlier);
    }
  }
  return new Map(Array.from(names, ([vertex, all]) => [vertex, JSON.stringify([...all].sort())]));
}
