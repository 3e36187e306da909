import { excerpt, showMessage } from "../support/index.js";
import type { Operation } from "./protocol.js";

/** The values of each label that may arrive, such as `{ ping: [number]; stop: [] }`. */
export type Labels = Record<string, unknown[]>;

/** One of the labelled messages. Testing `label` narrows `values`. */
export type Branch<Expected extends Labels = Labels> = {
  [Label in keyof Expected & string]: { label: Label; values: Expected[Label] };
}[keyof Expected & string];

/** A message with its sender. */
export interface Received {
  peer: string;
  label: string | null;
  values: unknown[];
}

/**
 * One role's side of a conversation. Values are JSON data.
 * Await each call before making the next, except that each arm of a `par` may have a call of its own waiting.
 */
export interface Session {
  /** Sends an unlabelled message. */
  send(peer: string, ...values: unknown[]): Promise<void>;
  /** Takes an unlabelled message and gives its value, or an array if it has several. */
  receive<Value = unknown>(peer: string): Promise<Value>;
  /** Sends a labelled message. */
  select(peer: string, label: string, ...values: unknown[]): Promise<void>;
  /** Takes a labelled message. Where several arms hear from that peer, `labels` say which arm's it is. */
  branch<Expected extends Labels = Labels>(peer: string, ...labels: string[]): Promise<Branch<Expected>>;
  /** Takes a message from whichever peer is next. In an arm, `from` says whom that arm hears from, or what. */
  receiveAny<Message extends Received = Received>(...from: (string | Wait)[]): Promise<Message>;
  /**
   * Runs what must not happen twice, or would not give the same result twice: I/O, clocks, random numbers.
   * The debugger keeps the result, which must be JSON data or undefined.
   */
  effect<Result>(action: () => Result | PromiseLike<Result>): Promise<Result>;
}

/** What a role's module exports as its default. */
export type RoleFunction<Result = unknown> = (session: Session) => Result | PromiseLike<Result>;

export type ReceivingMethod = "receive" | "branch" | "receiveAny";

export const NEEDS_RECEIVE_ANY =
  "the next message may come from several peers, so the role must call receiveAny";

/** What a call gives for a message. */
export function resultOf(
  method: ReceivingMethod,
  peer: string,
  label: string | null,
  values: readonly unknown[],
): unknown {
  if (method === "receive") return values.length > 1 ? values : values[0];
  return method === "branch" ? { label, values } : { peer, label, values };
}

/** What one call of a role waits for. Whatever is left out does not matter. */
export interface Wait {
  readonly peer?: string;
  readonly labelled?: boolean;
  readonly labels?: readonly string[];
}

export function waitsOf(method: ReceivingMethod, operands: readonly (string | Wait)[]): Wait[] {
  if (method === "receiveAny")
    return operands.length === 0
      ? [{}]
      : operands.map((from) => (typeof from === "object" && from ? from : { peer: from }));
  const peer = String(operands[0]);
  // `peers.map(session.branch)` passes more than a peer.
  const labels = method === "branch" ? operands.slice(1).filter((label) => typeof label === "string") : [];
  return [{ peer, labelled: method === "branch", ...(labels.length > 0 && { labels }) }];
}

/** What is wrong with two calls that wait at once, if one message could be for either. */
export function describeRivalry(first: readonly Wait[], second: readonly Wait[]): string | null {
  const agree = (a: unknown, b: unknown): boolean => a === undefined || b === undefined || a === b;
  const overlap = (a: Wait, b: Wait): boolean =>
    agree(a.peer, b.peer) &&
    agree(a.labelled, b.labelled) &&
    (!a.labels || !b.labels || a.labels.some((label) => b.labels?.includes(label)));
  return first.some((a) => second.some((b) => overlap(a, b)))
    ? "two calls wait for the same message: add the missing `await`, or in arms give each `branch` its labels and each `receiveAny` its peers"
    : null;
}

/** Whether some wait is for that peer, whatever it sends. */
export function listensTo(waits: readonly Wait[], sender: string): boolean {
  return waits.some(({ peer = sender }) => peer === sender);
}

export function isAwaitedBy({ peer, labelled, labels }: Wait, sender: string, label: string | null): boolean {
  return (
    (peer === undefined || peer === sender) &&
    labelled !== (label === null) &&
    (labels === undefined || (label !== null && labels.includes(label)))
  );
}

/** `sends ping(1) to Q` */
export function describeOperation(
  op: Operation,
  peer: string,
  label?: string | null,
  values?: readonly unknown[],
): string {
  const message = showMessage(label, values);
  return op === "send" ? `sends ${message} to ${excerpt(peer)}` : `receives ${message} from ${excerpt(peer)}`;
}
