import {
  interleaved,
  type KnowledgeByArm,
  knowledgeAfter,
  type LocalState,
  mayRest,
  movesOf,
  type Pair,
  type Protocol,
  type Role,
  startOfTrail,
  type Transition,
  transitionFor,
} from "../../protocol/index.js";
import { type Json, Queue, sameJsonValues } from "../../support/index.js";
import { Following } from "./following.js";
import { departure, mismatch, refusal, type SessionProblem } from "./problems.js";
import type { Entry } from "./record.js";

interface Message {
  readonly label: string | null;
  readonly values: readonly Json[] | undefined;
  /** The record that tells of it: its send, or if that is inferred its receipt. A hidden message has none. */
  readonly witness: Entry | undefined;
  next: Message | undefined;
}

/** Where one role of a session stands. */
export interface ReplayedRole {
  readonly role: Role;
  state: LocalState;
  /** What its guards can read. A role with no records loses it once its actions are guessed. */
  knowledge: KnowledgeByArm | undefined;
  /** Its entries that cannot be played yet. The first is a receipt whose send has not been read. */
  backlog: Queue<Entry>;
  /** Its newest entry; none if it has logged nothing. */
  newest: Entry | undefined;
}

/** Told of each entry and message that starts or stops taking up memory. */
export type OpenCounter = (role: Role, change: number) => void;

/**
 * One session played against its monitors, without history. Each role goes as far as the others' records let it,
 * so the order in which different roles' records come makes no difference.
 */
export class Replay {
  readonly players: ReplayedRole[];
  /** By the index of the pair; made on first use. */
  readonly flights: (Queue<Message> | undefined)[] = [];
  problem: SessionProblem | undefined;
  /** How many entries have been played. */
  played = 0;
  private unfinished: number;
  private inFlight = 0;
  private following: Following | undefined;

  constructor(
    readonly protocol: Protocol,
    private readonly count: OpenCounter = () => {},
  ) {
    this.players = protocol.roles.map((role) => ({
      role,
      state: interleaved(role.start),
      knowledge: role.knowledge,
      backlog: new Queue(),
      newest: undefined,
    }));
    this.unfinished = this.players.filter(({ state }) => !mayRest(state)).length;
    if (protocol.rejection) this.following = new Following(startOfTrail(protocol));
  }

  get isDone(): boolean {
    return this.unfinished === 0 && this.inFlight === 0 && this.players.every(({ backlog }) => !backlog.head);
  }

  player(role: Role): ReplayedRole {
    return this.players[role.index] as ReplayedRole;
  }

  oldest(pair: Pair): Message | undefined {
    return this.flights[pair.index]?.head;
  }

  /** A receipt whose message is first in its queue. */
  dueTo({ state }: ReplayedRole): Transition | undefined {
    for (const receipt of movesOf(state, "receive"))
      if (this.oldest(receipt.pair)?.label === receipt.label) return receipt;
    return undefined;
  }

  add(entry: Entry): void {
    const player = this.player(entry.role);
    const isWaiting = player.backlog.head !== undefined;
    player.newest = entry;
    player.backlog.push(entry);
    this.count(entry.role, 1);
    if (!isWaiting) this.advance(player);
  }

  /** Plays all the entries that the player, and those it sends to, now can. */
  advance(first: ReplayedRole): void {
    let woken: ReplayedRole[] | undefined;
    for (let player: ReplayedRole | undefined = first; player; player = woken?.pop()) {
      for (let entry = player.backlog.head; entry && !this.problem; entry = player.backlog.head) {
        const transition =
          entry.op === "send" ? this.playSend(player, entry) : this.playReceipt(player, entry);
        if (!transition) break;
        player.backlog.drop();
        this.played++;
        this.count(entry.role, -1);
        if (this.following) this.follow(this.following, transition, entry);
        const peer = this.player(transition.peer);
        if (entry.op === "send" && peer.backlog.head && woken?.at(-1) !== peer) {
          woken ??= [];
          woken.push(peer);
        }
      }
    }
  }

  send(
    player: ReplayedRole,
    transition: Transition,
    values: Message["values"],
    witness: Entry | undefined,
  ): void {
    this.enqueue(transition.pair.index, { label: transition.label, values, witness, next: undefined });
    this.count(player.role, 1);
    this.move(player, interleaved(transition.next));
  }

  receive(player: ReplayedRole, transition: Transition): void {
    this.flights[transition.pair.index]?.drop();
    this.inFlight--;
    this.count(transition.peer, -1);
    this.move(player, interleaved(transition.next));
  }

  /** Holds to the global type the records whose check has been put off. */
  settle(): void {
    const checked = this.following?.checked();
    if (!checked || checked instanceof Following) this.following = checked;
    else this.problem ??= departure(checked, this.protocol);
  }

  /** A copy to try a guess on. It shares the entries, so no more may be added to either. */
  fork(): Replay {
    const copy = new Replay(this.protocol);
    for (const { role, state, knowledge, backlog, newest } of this.players) {
      const player = copy.player(role);
      player.state = state;
      player.knowledge = knowledge;
      player.backlog = backlog.share();
      player.newest = newest;
    }
    for (const { index, from, to } of this.protocol.pairs) {
      const flight = this.flights[index];
      // Guesses differ only in what silent roles send, and a role whose log has ended never reads on.
      if (this.player(from).newest) copy.flights[index] = flight?.share();
      else
        for (let message = flight?.head; message; message = this.player(to).newest ? undefined : message.next)
          copy.enqueue(index, { ...message, next: undefined });
    }
    copy.inFlight = this.inFlight;
    copy.played = this.played;
    copy.following = this.following;
    copy.unfinished = this.unfinished;
    return copy;
  }

  /** Takes back all that it has counted as open. */
  release(): void {
    for (const { role, backlog } of this.players)
      for (let entry = backlog.head; entry; entry = entry.next) this.count(role, -1);
    for (const pair of this.protocol.pairs)
      for (let message = this.oldest(pair); message; message = message.next) this.count(pair.from, -1);
  }

  private follow(following: Following, { pair, label }: Transition, entry: Entry): void {
    this.following = following.after({ op: entry.op, pair, label }, entry);
    if (this.following.isDue) this.settle();
  }

  private playSend(player: ReplayedRole, entry: Entry): Transition | undefined {
    const transition = transitionFor(player.state, "send", entry.peer, entry.label ?? null, entry.values);
    if (!this.admits(player, transition, entry, entry.label ?? null, entry.values)) return undefined;
    this.send(player, transition, entry.values, entry);
    return transition;
  }

  private playReceipt(player: ReplayedRole, entry: Entry): Transition | undefined {
    const pair = this.pairOf(player.state, entry);
    if (!pair) {
      this.problem = refusal(entry, player.state);
      return undefined;
    }
    const message = this.oldest(pair);
    if (!message) return undefined;
    if (!agrees(entry, message)) {
      this.problem = mismatch(entry, message);
      return undefined;
    }
    // Values that the send recorded were checked there.
    const values = message.values ? undefined : entry.values;
    const transition = transitionFor(player.state, "receive", entry.peer, message.label, values);
    if (!this.admits(player, transition, entry, message.label, message.values ?? entry.values))
      return undefined;
    this.receive(player, transition);
    return transition;
  }

  /** The queue that a recorded receipt takes from. Arms that hear from the same peer have one each. */
  private pairOf(state: LocalState, entry: Entry): Pair | undefined {
    let best: Pair | undefined;
    for (const { peer, pair, label } of movesOf(state, "receive")) {
      if (peer.name !== entry.peer) continue;
      if (label === entry.label) return pair;
      if (!best || (pair !== best && this.rank(pair, entry) < this.rank(best, entry))) best = pair;
    }
    return best;
  }

  /** For a record with no label: the first message sent that it agrees with, or else one that is still to come. */
  private rank(pair: Pair, entry: Entry): number {
    const message = this.oldest(pair);
    if (!message) return Number.MAX_VALUE;
    return agrees(entry, message) ? (message.witness?.line ?? 0) : Number.POSITIVE_INFINITY;
  }

  /** Lets the player learn from a message that its type has and its guards allow; any other is the problem. */
  private admits(
    player: ReplayedRole,
    transition: Transition | undefined,
    entry: Entry,
    label: string | null,
    values: Message["values"],
  ): transition is Transition {
    const knowledge = transition && player.knowledge && knowledgeAfter(player.knowledge, transition, values);
    if (transition && knowledge !== null) {
      player.knowledge = knowledge;
      return true;
    }
    this.problem = refusal(entry, player.state, player.knowledge, {
      op: entry.op,
      peer: entry.peer,
      label,
      values,
    });
    return false;
  }

  private enqueue(index: number, message: Message): void {
    this.flights[index] ??= new Queue();
    this.flights[index].push(message);
    this.inFlight++;
  }

  private move(player: ReplayedRole, state: LocalState): void {
    this.unfinished += Number(mayRest(player.state)) - Number(mayRest(state));
    player.state = state;
  }
}

/** The peers that a player waits for: that of its next record, or else all that it may hear from. */
export function sendersAwaitedBy({ state, backlog: { head } }: ReplayedRole): Role[] {
  const peers = new Set(movesOf(state, "receive").map(({ peer }) => peer));
  return [...peers].filter(({ name }) => !head || name === head.peer);
}

/** Only what both records say is compared. */
function agrees({ label, values }: Entry, message: Message): boolean {
  if (label !== undefined && label !== message.label) return false;
  return !values || !message.values || sameJsonValues(values, message.values);
}
