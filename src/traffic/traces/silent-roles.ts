// A role that logged nothing is taken to have done whatever explains its peers' records.
import {
  byArm,
  describeRefusedMessage,
  inItsArm,
  knowledgeAfter,
  type LocalState,
  labelsBeside,
  movesOf,
  type Transition,
  transitionFor,
} from "../../protocol/index.js";
import type { Entry } from "./record.js";
import type { Replay, ReplayedRole } from "./replay.js";

/** The inferred actions so far, newest first. */
export interface Inferred {
  readonly transition: Transition;
  /** The peer's record of the same message. */
  readonly witness: Entry | undefined;
  readonly earlier: Inferred | undefined;
}

/** One way that the silent roles may have acted. */
export class Guess {
  inferred: Inferred | undefined;
  /** How many recorded sends the silent roles have received. */
  private absorbed = 0;

  constructor(
    readonly replay: Replay,
    readonly silent: readonly ReplayedRole[],
  ) {}

  /** How much of the records it explains. */
  get progress(): number {
    return this.replay.played + this.absorbed;
  }

  fork(): Guess {
    const replay = this.replay.fork();
    const copy = new Guess(
      replay,
      this.silent.map(({ role }) => replay.player(role)),
    );
    // Guesses that differ only in values count as one, so values must not rule one out.
    for (const player of copy.silent) player.knowledge = undefined;
    copy.inferred = this.inferred;
    copy.absorbed = this.absorbed;
    return copy;
  }

  /** Takes the actions that the records leave no doubt about, whatever records may follow. */
  takeCertain(): void {
    for (let moved = true; moved; ) {
      moved = false;
      for (const player of this.silent)
        while (!this.replay.problem && (this.receive(player) || this.sendWitnessed(player))) moved = true;
    }
  }

  /** Also lets the silent roles send each other what they have no choice about, each message once. */
  takeForced(): void {
    this.takeCertain();
    if (this.silent.length < 2) return;
    const visited = new Set<LocalState>();
    const isForced = ([only, other]: readonly Transition[]): boolean =>
      only !== undefined &&
      other === undefined &&
      !visited.has(inItsArm(only).source) &&
      this.silent.some(({ role }) => role === only.peer);
    for (let moved = true; moved && !this.replay.problem; ) {
      moved = false;
      for (const player of this.silent) {
        const [only] = byArm(movesOf(player.state, "send")).find(isForced) ?? [];
        if (!only) continue;
        visited.add(inItsArm(only).source);
        this.send(only);
        this.takeCertain();
        moved = true;
      }
    }
  }

  send(transition: Transition): void {
    const witness = this.receiptOf(transition);
    const sender = this.replay.player(transition.pair.from);
    this.holdToGuards(sender, transition, witness?.values, witness);
    this.replay.send(sender, transition, witness?.values, witness);
    this.inferred = { transition, witness, earlier: this.inferred };
    this.replay.advance(this.replay.player(transition.peer));
  }

  /** The record with which the receiver waits for the pair's next message. */
  receiptOf(transition: Transition): Entry | undefined {
    const { from, to } = transition.pair;
    const entry = this.replay.player(to).backlog.head;
    if (entry?.peer !== from.name) return undefined;
    return entry.label !== undefined && labelsBeside(transition).has(entry.label) ? undefined : entry;
  }

  /** Whether the receiver's record could be of this message. */
  isWitnessed(transition: Transition): boolean {
    const entry = this.receiptOf(transition);
    if (!entry || (entry.label !== undefined && entry.label !== transition.label)) return false;
    return (
      transitionFor(transition.source, "send", transition.peer.name, transition.label, entry.values) !==
      undefined
    );
  }

  /** What a silent role has seen may be in the records of several others, none of whom could judge its guard. */
  private holdToGuards(
    player: ReplayedRole,
    transition: Transition,
    values: Entry["values"],
    witness: Entry | undefined,
  ): void {
    const { role, state, knowledge } = player;
    const learnt = knowledge && knowledgeAfter(knowledge, transition, values);
    player.knowledge = learnt ?? undefined;
    if (learnt !== null || !witness) return;
    const sent = { op: "send", peer: transition.peer.name, label: transition.label, values } as const;
    const message = describeRefusedMessage(role, state, sent, knowledge);
    this.replay.problem ??= { kind: "violation", message, entry: witness };
  }

  private receive(player: ReplayedRole): boolean {
    const transition = this.replay.dueTo(player);
    const message = transition && this.replay.oldest(transition.pair);
    if (!message) return false;
    this.holdToGuards(player, transition, message.values, undefined);
    this.replay.receive(player, transition);
    this.inferred = { transition, witness: message.witness, earlier: this.inferred };
    if (message.witness) this.absorbed++;
    return true;
  }

  private sendWitnessed({ state }: ReplayedRole): boolean {
    return byArm(movesOf(state, "send")).some((choice) => this.sendOnlyWitnessed(choice));
  }

  private sendOnlyWitnessed(choice: readonly Transition[]): boolean {
    let only: Transition | undefined;
    for (const transition of choice) {
      if (!this.receiptOf(transition)) return false;
      if (!this.isWitnessed(transition)) continue;
      if (only) return false;
      only = transition;
    }
    if (only) this.send(only);
    return only !== undefined;
  }
}
