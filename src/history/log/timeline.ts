import type { Step } from "../../engine/index.js";
import type { Moment, Move } from "../moment.js";
import { type Answers, Branch, type Played } from "./branch.js";

export interface Position {
  readonly branch: Branch;
  readonly event: number;
}

/** The event log: a tree of events with a cursor. The state is the fold of the events up to the cursor. */
export class Timeline {
  readonly branches: Branch[];
  readonly marks = new Map<string, Position>();
  /** The line that the cursor is on. */
  branch: Branch;
  event = 0;
  moment: Moment;
  private previous: Moment | null = null;

  constructor(start: Moment) {
    this.branch = new Branch(1, null, 0, start);
    this.branches = [this.branch];
    this.moment = start;
  }

  get position(): Position {
    return { branch: this.branch, event: this.event };
  }

  /** The event at the cursor. */
  get lastMove(): Move | null {
    return (
      this.previous && { before: this.previous, step: this.branch.stepAt(this.event), after: this.moment }
    );
  }

  /** Adds an event at the cursor. Anywhere but at the end of the line, that starts a branch. */
  append(step: Step, answers: Answers | undefined, after: Moment): void {
    if (this.event < this.branch.length) this.fork();
    this.branch.append(step, answers, after);
    this.event++;
    this.previous = this.moment;
    this.moment = after;
  }

  /** Starts a branch at the cursor, and moves onto it. */
  fork(): void {
    this.branch = new Branch(
      this.branches.length + 1,
      this.branch.ownerOf(this.event),
      this.event,
      this.moment,
    );
    this.branches.push(this.branch);
  }

  /** Starts a branch with a start of its own, and moves onto it. */
  plant(start: Moment, played: Played): void {
    const branch = new Branch(this.branches.length + 1, null, 0, start, played);
    this.branches.push(branch);
    this.travel({ branch, event: 0 });
  }

  /** Moves the cursor. It adds no event. */
  travel({ branch, event }: Position): void {
    this.branch = branch;
    this.event = event;
    this.previous = event === 0 ? null : branch.momentAt(event - 1);
    this.moment = this.previous ? branch.fold(this.previous, event) : branch.momentAt(0);
  }

  /** The names of the marks at an event of the present line. */
  marksAt(event: number): string[] {
    const owner = this.branch.ownerOf(event);
    return [...this.marks].flatMap(([name, at]) =>
      at.event === event && at.branch.ownerOf(event) === owner ? name : [],
    );
  }

  /** The other branches that leave the present line, or that it left, just after an event. */
  forksAt(event: number): Branch[] {
    const owner = this.branch.ownerOf(event);
    const followed = event < this.branch.length ? this.branch.ownerOf(event + 1) : null;
    const children = this.branches.filter((branch) => branch.parent === owner && branch.base === event);
    const plays = this.branches.filter(({ played }) => played?.branch === owner && played.event === event);
    return [...(owner.length > event ? [owner] : []), ...children, ...plays].filter(
      (branch) => branch !== followed,
    );
  }
}

/** The events of a line from `first` to `last`, each with its states. */
export function* movesAlong(
  branch: Branch,
  first: number,
  last: number,
): Generator<Move & { readonly event: number }> {
  let before = branch.momentAt(first - 1);
  for (let event = first; event <= last; event++) {
    const after = branch.fold(before, event);
    yield { event, before, step: branch.stepAt(event), after };
    before = after;
  }
}
