// Rearranging and Shortening, tested by carrying out their proofs on runs of atomic steps.
import { isStable } from "../../engine/index.js";
import { actionsOnlyIn } from "../../history/index.js";
import type { Law } from "./law.js";
import { concurrent, paperSteps } from "./reversibility.js";
import type { Edge, Node, StateSpace } from "./space.js";

/** Each state is tried with every run of two steps, and with this many longer ones. */
const WANDERINGS = 3;
const WANDERING_STEPS = 12;

interface Trace {
  readonly start: Node;
  readonly edges: Edge[];
}

export const rearranging: Law = {
  name: "Rearranging",
  always: (space, node) =>
    faultOf(
      space,
      node,
      (trace) => !rearrange(space, trace),
      "cannot be put as backward steps and then forward ones",
    ),
};

export const shortening: Law = {
  name: "Shortening",
  always: (space, node) =>
    faultOf(
      space,
      node,
      (trace) => endsFurtherOn(trace) && rearrange(space, trace) && !shorten(space, trace),
      "ends where forward steps would, but cannot be shortened to them",
    ),
};

function faultOf(
  space: StateSpace,
  start: Node,
  fails: (trace: Trace) => boolean,
  what: string,
): string | null {
  const failing = runsFrom(space, start).find((edges) => fails({ start, edges: [...edges] }));
  return failing ? `the run ${failing.map(({ name }) => name).join(" · ")} ${what}` : null;
}

function runsFrom(space: StateSpace, start: Node): Edge[][] {
  if (!isStable(start.configuration)) return [];
  const runs = paperSteps(space, start).flatMap((one) =>
    paperSteps(space, one.target).map((two) => [one, two]),
  );
  for (let wandering = 0; wandering < WANDERINGS; wandering++) {
    const edges: Edge[] = [];
    for (let node = start; edges.length < WANDERING_STEPS; ) {
      const options = paperSteps(space, node);
      // The digests are the dice, so a state always gets the same runs.
      const dice = Number.parseInt(node.digest.slice(edges.length + wandering).slice(0, 4), 16);
      const edge = options[dice % options.length];
      if (!edge) break;
      edges.push(edge);
      node = edge.target;
    }
    runs.push(edges);
  }
  return runs;
}

const sourceOf = ({ start, edges }: Trace, at: number): Node => edges[at - 1]?.target ?? start;

/** Takes out the steps at `at` and after it, if one undoes the other. */
function cancel(trace: Trace, at: number): boolean {
  const cancels = trace.edges[at + 1]?.target === sourceOf(trace, at);
  if (cancels) trace.edges.splice(at, 2);
  return cancels;
}

/** Lets the steps at `at` and after it change places, if they are concurrent. */
function swap(space: StateSpace, trace: Trace, at: number): boolean {
  const [one, two] = trace.edges.slice(at, at + 2) as [Edge, Edge];
  const source = sourceOf(trace, at);
  const first = paperSteps(space, source).find(({ name }) => name === two.name);
  const second = first && paperSteps(space, first.target).find(({ name }) => name === one.name);
  if (!first || second?.target !== two.target || !concurrent(source, one, first)) return false;
  trace.edges.splice(at, 2, first, second);
  return true;
}

function rearrange(space: StateSpace, trace: Trace): boolean {
  for (;;) {
    const at = trace.edges.findIndex(
      ({ forward }, index) => forward && trace.edges[index + 1]?.forward === false,
    );
    if (at < 0) return true;
    if (!cancel(trace, at) && !swap(space, trace, at)) return false;
  }
}

/** In a rearranged trace, the newest backward step is moved on until it meets the step that does its action again. */
function shorten(space: StateSpace, trace: Trace): boolean {
  for (;;) {
    const last = trace.edges.findLastIndex(({ forward }) => !forward);
    if (last < 0) return true;
    for (let at = last; !cancel(trace, at); at++)
      if (at + 1 === trace.edges.length || !swap(space, trace, at)) return false;
  }
}

/** Whether the end has every session and action of the start, which is when forward steps alone lead there. */
function endsFurtherOn({ start: { configuration: start }, edges }: Trace): boolean {
  const end = edges.at(-1)?.target.configuration ?? start;
  const isKept = ({ sites }: (typeof start.sessions)[number]): boolean =>
    end.sessions.some((other) => other.sites.every((site, at) => site === sites[at]));
  return start.sessions.every(isKept) && actionsOnlyIn(start, end).length === 0;
}
