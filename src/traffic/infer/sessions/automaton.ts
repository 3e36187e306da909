// From words to an automaton: a tree of their prefixes, in which states with the same future are then merged.
import { chanceOfAllAmong } from "../tally.js";
import { type Sign, type Word, widened } from "./words.js";

export interface DraftState {
  readonly edges: Map<Sign, Edge>;
  /** How many words end here. */
  ends: number;
  /** The message that first led here. */
  readonly entry: Sign | undefined;
}

export interface Edge {
  next: DraftState;
  runs: number;
  types: readonly string[] | undefined;
}

export interface Boldness {
  /** How many messages ahead two states are compared. With 0, none are merged. */
  readonly lookahead: number;
  /** Two states differ if chance would make them look so different less often than this. */
  readonly doubt: number;
  /** Whether a word may have been cut short, so that its last state is like one in the middle of another. */
  readonly hasCutWords: boolean;
}

/** From the most general to the tree itself. */
export const BOLDNESS: readonly Boldness[] = [
  { lookahead: 3, doubt: 0.01, hasCutWords: false },
  { lookahead: 8, doubt: 0.01, hasCutWords: false },
  { lookahead: 3, doubt: 0.01, hasCutWords: true },
  { lookahead: 8, doubt: 0.2, hasCutWords: false },
  { lookahead: 50, doubt: 0.6, hasCutWords: false },
  { lookahead: 0, doubt: 1, hasCutWords: false },
];

/** More would be no draft that anybody could read. */
const MOST_STATES = 500;
/** A choice that has been met this often may be given a branch that just one run took. */
const WELL_KNOWN = 5;

/** Undefined if it would be too large. */
export function automatonOf(words: ReadonlyMap<Word, number>, boldness: Boldness): DraftState | undefined {
  const start = prefixTree(words);
  const kept = new Set([start]);
  for (let edge = busiestWayOut(kept); edge; edge = busiestWayOut(kept)) {
    const { next } = edge;
    const scores = [...kept].map((state) => [state, likeness(state, next, boldness)] as const);
    const [twin, score = 0] = scores.sort((a, b) => b[1] - a[1])[0] ?? [];
    if (twin && score > 0) {
      edge.next = twin;
      fold(twin, next);
    } else if (kept.add(next).size > MOST_STATES) return undefined;
  }
  return start;
}

export function statesFrom(start: DraftState): DraftState[] {
  const states = new Set([start]);
  for (const { edges } of states) for (const { next } of edges.values()) states.add(next);
  return [...states];
}

export function visitsOf({ edges, ends }: DraftState): number {
  return [...edges.values()].reduce((sum, { runs }) => sum + runs, ends);
}

function prefixTree(words: ReadonlyMap<Word, number>): DraftState {
  const start: DraftState = { edges: new Map(), ends: 0, entry: undefined };
  for (const [word, runs] of words) {
    let state = start;
    for (const { sign, types } of word) {
      const edge = state.edges.get(sign) ?? {
        next: { edges: new Map(), ends: 0, entry: sign },
        runs: 0,
        types,
      };
      state.edges.set(sign, edge);
      absorb(edge, { runs, types });
      state = edge.next;
    }
    state.ends += runs;
  }
  return start;
}

export function absorb(edge: Omit<Edge, "next">, { runs, types }: Omit<Edge, "next">): void {
  edge.runs += runs;
  if (types !== edge.types)
    edge.types = edge.types?.map((type, at) => widened(type, types?.[at] ?? type)) ?? types;
}

function busiestWayOut(kept: ReadonlySet<DraftState>): Edge | undefined {
  let busiest: Edge | undefined;
  for (const { edges } of kept)
    for (const edge of edges.values())
      if (!kept.has(edge.next) && edge.runs > (busiest?.runs ?? 0)) busiest = edge;
  return busiest;
}

function fold(kept: DraftState, tree: DraftState): void {
  const pending = [[kept, tree] as const];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [state, other] = pair;
    state.ends += other.ends;
    for (const [sign, edge] of other.edges) {
      const own = state.edges.get(sign);
      if (own) {
        absorb(own, edge);
        pending.push([own.next, edge.next]);
      } else state.edges.set(sign, edge);
    }
  }
}

/** How much speaks for their being one state; 0 if anything speaks against it. */
function likeness(kept: DraftState, tree: DraftState, { lookahead, doubt, hasCutWords }: Boldness): number {
  const isLeaf = ({ edges }: DraftState): boolean => edges.size === 0;
  if (isLeaf(kept) && isLeaf(tree)) return hasCutWords ? 0.5 : 1;
  const hasOneEntry = kept.entry === tree.entry;
  if (lookahead === 0 || isLeaf(kept)) return 0;
  if (isLeaf(tree)) return Number(hasCutWords && hasOneEntry && !differ(kept, tree, doubt));
  let score = hasOneEntry ? 1 : 0;
  const pending: (readonly [DraftState, DraftState, number])[] = [[kept, tree, 0]];
  for (const [state, other, depth] of pending) {
    const shared = [...other.edges].filter(([sign, edge]) => agree(state.edges.get(sign), edge));
    const isRareBranch = state.edges.size > 1 && visitsOf(state) >= WELL_KNOWN && visitsOf(other) === 1;
    const mayDiverge = depth === 0 ? hasOneEntry && isRareBranch : hasOneEntry || isRareBranch;
    const meets =
      shared.length > 0 || (depth > 0 && (state.ends * other.ends > 0 || (hasCutWords && isLeaf(other))));
    if ((!meets && !mayDiverge) || differ(state, other, doubt)) return 0;
    score += shared.length;
    if (depth + 1 < lookahead)
      for (const [sign, { next }] of shared)
        pending.push([(state.edges.get(sign) as Edge).next, next, depth + 1]);
  }
  return score;
}

function agree(edge: Edge | undefined, { types = [] }: Edge): boolean {
  const fits = (type: string, at: number): boolean =>
    type === "any" || widened(type, types[at] ?? type) !== "any";
  return edge !== undefined && (edge.types ?? []).every(fits);
}

function differ(a: DraftState, b: DraftState, doubt: number): boolean {
  const isOddlyLacking = (state: DraftState, other: DraftState): boolean => {
    const lacking = [...state.edges].filter(([sign]) => !other.edges.has(sign));
    const runs = lacking.reduce((sum, [, edge]) => sum + edge.runs, other.ends > 0 ? 0 : state.ends);
    return chanceOfAllAmong(runs, visitsOf(state), visitsOf(other)) < doubt;
  };
  return isOddlyLacking(a, b) || isOddlyLacking(b, a);
}
