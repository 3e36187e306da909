// The queue `h ⋆ k` as lists. The engine keeps it by pair; these merge the pairs by time.
import {
  type Configuration,
  channelOf,
  isPending,
  messageAt,
  monitorsOf,
  type Receipt,
  type Send,
  type Session,
} from "../engine/index.js";
import type { Pair, Role } from "../protocol/index.js";

/** Merges ordered lists that are given by their first items, reading no more of them than is asked for. */
export function* merge<Item>(
  firsts: readonly (Item | null)[],
  next: (item: Item) => Item | null,
  comesFirst: (a: Item, b: Item) => boolean,
): Generator<Item> {
  const heads = firsts.filter((item) => item !== null);
  while (heads.length > 0) {
    let best = 0;
    for (let at = 1; at < heads.length; at++)
      if (comesFirst(heads[at] as Item, heads[best] as Item)) best = at;
    const item = heads[best] as Item;
    yield item;
    const following = next(item);
    if (following === null) heads.splice(best, 1);
    else heads[best] = following;
  }
}

/** `h`, newest first. With a role, the `h` of its local queue: what it received. */
export function receiptsNewestFirst(
  configuration: Configuration,
  session: Session,
  role?: Role,
): Generator<Receipt> {
  const sites = session.sites.filter((site) => !role || site.role === role);
  return merge(
    monitorsOf(configuration, { sites }).map(({ lastReceipt }) => lastReceipt),
    (receipt) => receipt.earlierReceipt,
    (a, b) => a.time > b.time,
  );
}

/** `k`, oldest first. With a role, the `k` of its local queue: what it sent that is still in flight. */
export function pendingMessages(
  configuration: Configuration,
  session: Session,
  role?: Role,
): Generator<Send> {
  const after = (pair: Pair, depth?: number): Send | null => {
    const channel = channelOf(configuration, session, pair);
    return messageAt(channel, (depth ?? channel.received) + 1);
  };
  const pairs = configuration.pending === 0 ? [] : session.request.protocol.pairs;
  return merge(
    pairs.filter((pair) => !role || pair.from === role).map((pair) => after(pair)),
    (message) => after(message.transition.pair, message.depth),
    (a, b) => a.time < b.time,
  );
}

/** `k` from its other end. */
export function pendingNewestFirst(
  configuration: Configuration,
  session: Session,
  role?: Role,
): Generator<Send> {
  const ifPending = (message: Send | null): Send | null =>
    message && isPending(configuration, message) ? message : null;
  const pairs = session.request.protocol.pairs.filter((pair) => !role || pair.from === role);
  return merge(
    pairs.map((pair) => ifPending(channelOf(configuration, session, pair).newest)),
    (message) => ifPending(message.previous),
    (a, b) => a.time > b.time,
  );
}

/** The lengths of `h` and `k`, of the session's queue or of one role's. */
export function queueLengths(
  configuration: Configuration,
  session: Session,
  role?: Role,
): { readonly received: number; readonly pending: number } {
  let received = 0;
  let pending = 0;
  for (const pair of session.request.protocol.pairs) {
    const channel = channelOf(configuration, session, pair);
    if (!role || pair.to === role) received += channel.received;
    if (!role || pair.from === role) pending += (channel.newest?.depth ?? 0) - channel.received;
  }
  return { received, pending };
}
