// Reads frames from the links that a role waits on, and keeps each until the call that it is for.
import {
  byArm,
  type LocalState,
  labelsBeside,
  type Role,
  receiptsOf,
  type Transition,
} from "../protocol/index.js";
import { excerpt, Queue } from "../support/index.js";
import { decodeFrame } from "./frames.js";
import { FRAME_OVERHEAD, MAX_UNREAD_CHARACTERS, tooMuchUnread } from "./inbox.js";
import type { Link } from "./links.js";
import type { Transport } from "./transport.js";

interface Message {
  readonly kind: "message";
  readonly peer: string;
  readonly label: string | null;
  readonly values: unknown[];
}

interface Arrived extends Message {
  readonly ordinal: number;
  readonly size: number;
  next: Arrived | undefined;
}

/** Why no more will come from a peer. */
type Ending = { readonly peer: string } & (
  | { readonly kind: "closed"; readonly cause: unknown }
  | { readonly kind: "flaw"; readonly flaw: string }
);

interface Sender {
  readonly link: Link;
  /** A queue for each label, so that one arm's backlog costs another arm nothing. */
  readonly held: Map<string | null, Queue<Arrived>>;
  count: number;
  unread: number;
  ending: Ending | undefined;
}

export class Arrivals {
  private readonly senders = new Map<string, Sender>();
  private readonly reading = new Set<Link>();
  private sleepers: (() => void)[] = [];
  private ordinal = 0;
  private everReceived: readonly Transition[] | undefined;

  constructor(
    private readonly role: Role,
    links: ReadonlyMap<string, Link>,
    private readonly maxFrameBytes: number,
  ) {
    for (const [peer, link] of links)
      this.senders.set(peer, { link, held: new Map(), count: 0, unread: 0, ending: undefined });
  }

  /** Takes the oldest message that one of the receipts allows, or else gives what shows that none will come. */
  next(
    receipts: readonly Transition[],
    allows: (receipt: Transition, values: unknown[]) => boolean,
  ): Message | Ending | undefined {
    let due: Arrived | undefined;
    let isObstructed = false;
    for (const receipt of receipts) {
      const first = this.firstFor(receipt);
      if (first?.kind !== "message" || first.label !== receipt.label) isObstructed ||= first !== undefined;
      else if (!allows(receipt, first.values)) isObstructed = true;
      else if (!due || first.ordinal < due.ordinal) due = first;
    }
    const outcome = due ?? (isObstructed ? this.obstacle(receipts) : undefined);
    if (outcome?.kind === "message") this.drop(outcome);
    return outcome;
  }

  /** Reads on from the receipts' senders, and resolves when anything has come. */
  change(receipts: readonly Transition[], state: LocalState): Promise<void> {
    for (const receipt of receipts)
      if (!this.firstFor(receipt)) this.read(receipt.peer.name, receipts, state);
    return new Promise((resolve) => this.sleepers.push(resolve));
  }

  /**
   * Outside arms and with one sender, nothing else can come between a call and that sender's next frame. The call
   * may then read this transport itself, which spares the frame a queue and two promises.
   */
  directLine(peer: string): Transport | undefined {
    const { link, count, ending } = this.sender(peer);
    const isClear = count === 0 && !ending && this.reading.size === 0;
    return isClear ? link.transport : undefined;
  }

  /** The message that a direct line gave, if it is the sender's. Anything else is kept for `next`. */
  fromDirectLine(text: string | undefined, cause: unknown, state: LocalState): Message | undefined {
    const peer = (state.transitions[0] as Transition).peer.name;
    const frame = text === undefined ? "" : decodeFrame(text, this.maxFrameBytes, state);
    if (
      typeof frame !== "string" &&
      (frame.from ?? peer) === peer &&
      (frame.to ?? this.role.name) === this.role.name
    )
      return { kind: "message", peer, label: frame.label ?? null, values: frame.values ?? [] };
    this.file(text, cause, peer, state.transitions, state);
    return undefined;
  }

  wake(): void {
    const { sleepers } = this;
    this.sleepers = [];
    for (const resolve of sleepers) resolve();
  }

  /** What is first in the receipt's own queue. */
  private firstFor(receipt: Transition): Arrived | Ending | undefined {
    const { held, count, ending } = this.sender(receipt.peer.name);
    if (count === 0) return ending;
    const overtaken = labelsBeside(receipt);
    let first: Arrived | undefined;
    for (const { head } of held.values())
      if (head && !overtaken.has(head.label) && (!first || head.ordinal < first.ordinal)) first = head;
    return first ?? ending;
  }

  /** Where several may send, one of them may be ahead, or finished, while another's message is due. */
  private obstacle(receipts: readonly Transition[]): Arrived | Ending | undefined {
    const firstsByArm = byArm(receipts).map((arm) => arm.map((receipt) => this.firstFor(receipt)));
    const hopeless = firstsByArm.flat().find((first) => first && this.isHopeless(first));
    if (hopeless) return hopeless;
    const firsts = firstsByArm.find((each) => !each.includes(undefined));
    return firsts?.find((first) => first?.kind === "message") ?? firsts?.[0];
  }

  private isHopeless(first: Arrived | Ending): boolean {
    if (first.kind !== "message") return first.kind === "flaw" || first.cause !== undefined;
    this.everReceived ??= receiptsOf(this.role);
    return !this.everReceived.some(({ peer, label }) => peer.name === first.peer && label === first.label);
  }

  private read(peer: string, receipts: readonly Transition[], state: LocalState): void {
    const { link } = this.sender(peer);
    if (this.reading.has(link)) return;
    this.reading.add(link);
    const settle = (text: string | undefined, cause?: unknown): void => {
      this.reading.delete(link);
      this.file(text, cause, peer, receipts, state);
      this.wake();
    };
    try {
      Promise.resolve(link.transport.receive()).then(settle, (cause) => settle(undefined, cause));
    } catch (cause) {
      queueMicrotask(() => settle(undefined, cause));
    }
  }

  /** Keeps what a read gave: a frame, or the end of the peer's link. */
  private file(
    text: string | undefined,
    cause: unknown,
    peer: string,
    receipts: readonly Transition[],
    state: LocalState,
  ): void {
    const sender = this.sender(peer);
    const flaw = text === undefined ? null : this.sort(text, peer, receipts, state);
    if (flaw) sender.ending ??= { kind: "flaw", peer, flaw };
    if (text === undefined)
      for (const each of sender.link.peers)
        this.sender(each).ending ??= { kind: "closed", peer: each, cause };
  }

  /** Keeps a frame, or says what is wrong with it. One that names no sender is from the peer that was `awaited`. */
  private sort(
    text: string,
    awaited: string,
    receipts: readonly Transition[],
    state: LocalState,
  ): string | null {
    const { link } = this.sender(awaited);
    const frame = decodeFrame(text, this.maxFrameBytes, state);
    if (typeof frame === "string") return frame;
    const { from = awaited, to = this.role.name, label = null, values = [] } = frame;
    // On a bus, everybody hears every frame.
    if (to !== this.role.name) return null;
    if (this.senders.get(from)?.link !== link) return `a frame that claims to be from ${excerpt(from)}`;
    const isRival = ({ peer }: Transition): boolean => peer.name !== from && link.peers.includes(peer.name);
    if (frame.from === undefined && receipts.some(isRival))
      return 'a frame with no "from", on a transport that several senders share';
    this.hold(from, label, values, text.length + FRAME_OVERHEAD);
    return null;
  }

  private hold(from: string, label: string | null, values: unknown[], size: number): void {
    const sender = this.sender(from);
    if (sender.unread > MAX_UNREAD_CHARACTERS)
      sender.ending ??= { kind: "closed", peer: from, cause: tooMuchUnread() };
    if (sender.ending) return;
    let queue = sender.held.get(label);
    if (!queue) {
      queue = new Queue();
      sender.held.set(label, queue);
    }
    queue.push({
      kind: "message",
      peer: from,
      label,
      values,
      ordinal: this.ordinal++,
      size,
      next: undefined,
    });
    sender.count++;
    sender.unread += size;
  }

  private drop({ peer, label, size }: Arrived): void {
    const sender = this.sender(peer);
    sender.held.get(label)?.drop();
    sender.count--;
    sender.unread -= size;
  }

  private sender(peer: string): Sender {
    return this.senders.get(peer) as Sender;
  }
}
