import { type Answer, type Location, type Step, supplyAnswer } from "../../engine/index.js";
import { advance, type Moment } from "../moment.js";

/** What live code said it would do next, after an event. */
export type Answers = readonly (readonly [Location, Answer])[];

/** States are a cache of the log: one is kept every so many events, and the rest are folded from those. */
export const CHECKPOINT_SPACING = 128;

/** A state and the steps after it. One array of all steps would be copied whole each time it grew. */
interface Checkpoint {
  readonly moment: Moment;
  readonly steps: Step[];
}

/** How many different steps of one location are looked through for one to share. */
const SHARED_STEPS = 32;

export function withAnswers(moment: Moment, answers: Answers | undefined): Moment {
  if (!answers) return moment;
  let { configuration } = moment;
  for (const [location, answer] of answers) configuration = supplyAnswer(configuration, location, answer);
  return { configuration, cursors: moment.cursors, ledger: moment.ledger };
}

/** What a branch was played from. It is another conversation, so it shares no event with that one. */
export interface Played {
  readonly branch: Branch;
  /** The event of the message that was changed; 0 if none was. */
  readonly event: number;
  /** In words: `as it was`, `without ping (id 3)`. */
  readonly change: string;
}

/** A line of events. Its first `base` events are its parent's; events count from 1, and 0 is the start. */
export class Branch {
  /** The ancestor that has no parent. All the branches of one root are of the same program or recording. */
  readonly root: Branch;
  private ownEvents = 0;
  private readonly answers = new Map<number, Answers>();
  private readonly checkpoints: Checkpoint[];
  private readonly recent: Step[][] = [];

  constructor(
    readonly id: number,
    readonly parent: Branch | null,
    readonly base: number,
    start: Moment,
    readonly played: Played | null = null,
  ) {
    this.root = parent?.root ?? this;
    this.checkpoints = [{ moment: start, steps: [] }];
  }

  get length(): number {
    return this.base + this.ownEvents;
  }

  /** The branch, this one or an ancestor, on which the event happened. */
  ownerOf(event: number): Branch {
    let branch: Branch = this;
    while (branch.parent && event <= branch.base) branch = branch.parent;
    return branch;
  }

  stepAt(event: number): Step {
    const owner = this.ownerOf(event);
    const index = event - owner.base - 1;
    return owner.checkpointAt(index).steps[index % CHECKPOINT_SPACING] as Step;
  }

  answersAt(event: number): Answers | undefined {
    return this.ownerOf(event).answers.get(event);
  }

  /** The state after the event, in constant time. */
  momentAt(event: number): Moment {
    const owner = this.ownerOf(event);
    const index = event - owner.base;
    let { moment } = owner.checkpointAt(index);
    for (let next = event - (index % CHECKPOINT_SPACING) + 1; next <= event; next++)
      moment = owner.fold(moment, next);
    return moment;
  }

  /** Applies an event to the state before it. */
  fold(before: Moment, event: number): Moment {
    return withAnswers(advance(before, this.stepAt(event)), this.answersAt(event));
  }

  append(step: Step, answers: Answers | undefined, after: Moment): void {
    this.checkpointAt(this.ownEvents++).steps.push(this.shared(step));
    if (answers) this.answers.set(this.length, answers);
    if (this.ownEvents % CHECKPOINT_SPACING === 0) this.checkpoints.push({ moment: after, steps: [] });
  }

  /** The last checkpoint at or before that many of the branch's own events. */
  private checkpointAt(ownEvents: number): Checkpoint {
    return this.checkpoints[Math.floor(ownEvents / CHECKPOINT_SPACING)] as Checkpoint;
  }

  /** A loop takes the same few steps over and over, so an event need only cost a pointer. */
  private shared(step: Step): Step {
    if (step.values || step.accepts) return step;
    const { slot } = step.actor;
    this.recent[slot] ??= [];
    const known = this.recent[slot];
    for (const other of known)
      if (other.transition === step.transition && other.rule === step.rule && other.partner === step.partner)
        return other;
    if (known.length < SHARED_STEPS) known.push(step);
    return step;
  }
}
