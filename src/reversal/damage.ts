// How the loss of a crashed role's actions spreads over one exchange of the global type.
import {
  type Arm,
  areParallel,
  baseOf,
  type Exchange,
  marksOf,
  type Protocol,
  type Role,
  statesFrom,
} from "../protocol/index.js";
import type { Span } from "../support/index.js";
import { involves } from "./branches.js";

export interface Damage {
  /** The roles that may have to redo something. The crashed role is always one. */
  readonly roles: ReadonlySet<Role>;
  /** The `[undo 0]` exchanges that would have to be undone. */
  readonly blockers: ReadonlySet<Exchange>;
}

/** What may hold on some path to a place. Paths that meet are joined by union. */
export interface Facts extends Damage {
  /** Those that code has passed between. Any of them may act for another. */
  readonly entangled: ReadonlySet<Role>;
  /** Those that can act, while the run waits at some earlier place. */
  readonly free: ReadonlySet<Role>;
  /** The exchanges so far of the `par` that the path is in. They need not have happened in the path's order. */
  readonly unordered: ReadonlySet<Exchange>;
}

const NONE: ReadonlySet<never> = new Set();

export function isCommit(exchange: Exchange): boolean {
  return marksOf(exchange).undo?.limit === 0;
}

/** The same set if it has them all. */
export function adding<Item>(set: ReadonlySet<Item>, items: Iterable<Item>): ReadonlySet<Item> {
  const more = [...items].filter((item) => !set.has(item));
  return more.length === 0 ? set : new Set([...set, ...more]);
}

/** The first, if the other adds nothing. */
export function joined(one: Facts, other: Facts): Facts {
  const both: Facts = {
    roles: adding(one.roles, other.roles),
    blockers: adding(one.blockers, other.blockers),
    entangled: adding(one.entangled, other.entangled),
    free: adding(one.free, other.free),
    unordered: adding(one.unordered, other.unordered),
  };
  return Object.entries(both).every(([name, set]) => one[name as keyof Facts] === set) ? one : both;
}

/** By the place of each call, the roles that play in its callee. */
export function playersOfCalls({ roles, hasForks }: Protocol): Map<Span, Role[]> {
  const players = new Map<Span, Role[]>();
  for (const role of hasForks ? roles : [])
    for (const { transitions } of statesFrom([role.start]))
      for (const { next, exchanges } of transitions)
        for (const { span } of typeof next.fork?.call?.plays === "number" ? exchanges : [])
          players.set(span, [...(players.get(span) ?? []), role]);
  return players;
}

export class Spread {
  readonly start: Facts;

  constructor(
    { roles }: Protocol,
    private readonly crashed: Role,
    private readonly players: ReadonlyMap<Span, readonly Role[]>,
  ) {
    const free = new Set(roles);
    this.start = { roles: new Set([crashed]), blockers: NONE, entangled: NONE, free, unordered: NONE };
  }

  /** An exchange that is done. If the crashed role can go back no further, nothing before it is lost. */
  done(facts: Facts, exchange: Exchange): Facts {
    if (!isCommit(exchange) || !involves(exchange, this.crashed)) return this.tried(facts, exchange);
    const { entangled, unordered } = facts;
    return this.among({ ...this.start, entangled, unordered }, exchange, [this.crashed], true);
  }

  /** An exchange, as far as the free roles can take it. */
  tried(facts: Facts, exchange: Exchange): Facts {
    const { from, to } = exchange.pair;
    const { crashed } = this;
    let { roles, blockers, free } = facts;
    const isSent = free.has(from);
    const isReceived = isSent && free.has(to);
    // A receiver that waits in one arm may still go on in another.
    if (!isSent && free.has(to) && !exchange.arm) free = new Set([...free].filter((role) => role !== to));
    const [losesSend, losesReceipt] = [isSent && roles.has(from), isReceived && roles.has(to)];
    // The crashed role's own half of such an exchange is where its recovery starts, so that half never blocks it.
    if (isCommit(exchange) && from !== crashed && (losesSend || (losesReceipt && to !== crashed)))
      blockers = adding(blockers, [exchange]);
    const losers = [...(losesSend ? [from] : []), ...(isReceived && (losesSend || losesReceipt) ? [to] : [])];
    const players = isSent ? (this.players.get(exchange.span) ?? []) : [];
    if (players.some((role) => roles.has(role) || losers.includes(role))) losers.push(...players);
    roles = adding(roles, losers);
    return this.among({ ...facts, roles, blockers, free }, exchange, losers, isReceived);
  }

  /** What the `losers` lose at the exchange reaches their other arms, and those who may act for them. */
  private among(facts: Facts, exchange: Exchange, losers: readonly Role[], isReceived: boolean): Facts {
    const { pair, arm, payload } = exchange;
    let { entangled } = facts;
    if (isReceived && payload.some((type) => ["proc", "chan"].includes(baseOf(type).kind)))
      entangled = adding(entangled, [pair.from, pair.to]);
    const earlier = [...facts.unordered].filter((other) => outermost(other.arm) === outermost(arm));
    const unordered = arm ? new Set([...earlier, exchange]) : NONE;
    const [hit, blockers] = [new Set<Role>(), new Set(facts.blockers)];
    const lose = (role: Role, other: Exchange): void => {
      const players = this.players.get(other.span) ?? [];
      if (other.pair.from === role) hit.add(other.pair.to);
      if (players.includes(role) || (other.pair.from === role && players.length > 0))
        for (const player of players) hit.add(player);
      if (role !== this.crashed && involves(other, role) && isCommit(other)) blockers.add(other);
    };
    for (const other of earlier)
      if (areParallel(other.arm, arm)) for (const role of losers) lose(role, other);
    if ([...entangled].some((role) => facts.roles.has(role))) for (const role of entangled) hit.add(role);
    for (const role of hit) {
      for (const other of unordered) lose(role, other);
      if (entangled.has(role)) for (const other of entangled) hit.add(other);
    }
    return { roles: adding(facts.roles, hit), blockers, entangled, free: facts.free, unordered };
  }
}

function outermost(arm: Arm | undefined): Arm["fork"] | undefined {
  let outer = arm;
  while (outer?.outer) outer = outer.outer;
  return outer?.fork;
}
