import { Ints } from "./ints.js";
import { Tuples } from "./tuples.js";

/** Equal exactly for configurations with the same future. */
export type Key = readonly [number, number, number, number];

/** The states that one search reached, numbered as they were found. It keeps no configuration, only how to reach each. */
export class Graph {
  private readonly keys = new Tuples();
  private readonly parents = new Ints();
  /** Which of its parent's steps leads to each state. */
  private readonly choices = new Ints();
  /** Where each state's edges start in `targets`, or -1 while they are not known. */
  private readonly firstEdges = new Ints();
  /** For each state, the targets of its edges and then -1. */
  private readonly targets = new Ints();

  get size(): number {
    return this.parents.length;
  }

  get bytes(): number {
    return this.keys.bytes + 3 * this.parents.bytes + this.targets.bytes;
  }

  /** The number of the state with this key. It is `size` for a new one, which must be added before any other. */
  numberOf(key: Key): number {
    return this.keys.idOf(key[0], key[1], key[2], key[3]);
  }

  add(parent: number, choice: number): void {
    this.parents.push(parent);
    this.choices.push(choice);
    this.firstEdges.push(-1);
  }

  /** The edges of one state are given in a row, and count once `closeEdges` follows. */
  addEdge(target: number): void {
    this.targets.push(target);
  }

  closeEdges(state: number, count: number): void {
    this.firstEdges.set(state, this.targets.length - count);
    this.targets.push(-1);
  }

  isExpanded(state: number): boolean {
    return this.firstEdges.at(state) >= 0;
  }

  /** Where an expanded state's n-th edge leads, or -1 for the one after its last. */
  target(state: number, n: number): number {
    return this.targets.at(this.firstEdges.at(state) + n);
  }

  /** -1 for the root. */
  parentOf(state: number): number {
    return this.parents.at(state);
  }

  choiceOf(state: number): number {
    return this.choices.at(state);
  }
}
