// Finds the states at which each `do` begins and returns, so that types can be shown with their names.
import {
  type GlobalDeclaration,
  type GlobalType,
  type SubProtocol,
  subtypesOf,
} from "../../language/index.js";
import { AS_IT_IS, successorsOf } from "../print.js";
import type { Exchange, GlobalState, LocalState, Protocol, Role, SubProtocolAt } from "../protocol.js";
import { statesOf } from "../states.js";

/** Names are only a help, so past this much work the remaining calls are shown unfolded. */
const MOST_STATES_VISITED = 2_000_000;

interface Named<State> {
  subProtocols?: readonly SubProtocolAt<State>[];
}

export function nameSubProtocols({ parts, subProtocols }: GlobalDeclaration, protocol: Protocol): void {
  if (subProtocols?.size) new Naming(parts, protocol).name(subProtocols);
}

class Naming {
  private readonly places = new Map<GlobalType, GlobalState>();
  /** The states of an exchange's sender and receiver that offer it. */
  private readonly offering = new Map<Exchange, LocalState[]>();
  /** By the first state of its first arm. */
  private readonly forks = new Map<LocalState, LocalState>();
  /** The parts that begin with a `par`. Their place is that of its first arm. */
  private readonly forking = new Set<string>();
  private visited = 0;

  constructor(
    private readonly parts: GlobalDeclaration["parts"],
    private readonly protocol: Protocol,
  ) {
    // A term is also offered by each choice that leads straight to it; its own place has the fewest exchanges.
    for (const place of statesOf(protocol))
      for (const term of place.exchanges.flatMap(({ terms }) => terms))
        if (place.exchanges.length < (this.places.get(term)?.exchanges.length ?? Number.POSITIVE_INFINITY))
          this.places.set(term, place);
    const states = new Set(protocol.roles.map(({ start }) => start));
    for (const state of states) {
      for (const next of successorsOf(state, AS_IT_IS)) states.add(next as LocalState);
      if (state.fork?.arms[0]) this.forks.set(state.fork.arms[0], state);
      for (const exchange of state.transitions.flatMap(({ exchanges }) => exchanges)) {
        const offering = this.offering.get(exchange) ?? [];
        this.offering.set(exchange, offering);
        offering.push(state);
      }
    }
  }

  name(subProtocols: ReadonlyMap<string, SubProtocol>): void {
    const roles = new Map(this.protocol.roles.map((role) => [role.name, role]));
    for (const [part, { name, roles: players, next }] of subProtocols) {
      const title = players.length > 0 ? `${name}(${players.join(", ")})` : name;
      const [entry, after] = [this.placeOf(part), next === null ? null : this.placeOf(next)];
      if (this.visited > MOST_STATES_VISITED) return;
      if (!entry || after === undefined || this.forking.has(part)) continue;
      add(entry, { title, next: after });
      for (const role of players.length > 0 ? players.map((player) => roles.get(player)) : roles.values())
        if (role) this.nameFor(role, title, entry, after, this.forking.has(next ?? ""));
    }
  }

  private nameFor(
    role: Role,
    title: string,
    entry: GlobalState,
    after: GlobalState | null,
    atPar: boolean,
  ): void {
    for (const state of this.statesOffering(role, this.firstExchanges(role, entry, after))) {
      // A role with one arm goes straight on from its end to what follows the `par`.
      const exit = after ?? (state.inArm ? null : entry.exchanges[0]?.arm?.fork.next);
      const later = exit ? this.firstExchanges(role, exit, null) : [];
      const [offering = null] = this.statesOffering(role, later);
      const next = (atPar && offering && this.forks.get(offering)) || offering;
      if (next ? this.alwaysReturns(state, next) : later.length === 0) add(state, { title, next });
    }
  }

  /** Null where the part only ends; undefined where no place stands for it alone. */
  private placeOf(part: string): GlobalState | null | undefined {
    const openings: GlobalType[] = [];
    const types = new Set([this.parts.get(part)]);
    for (const type of types) {
      this.visited++;
      if (!type || type.kind === "calls") return undefined;
      if (type.kind === "exchange") openings.push(type);
      else if (type.kind === "par" && this.forking.add(part)) types.add(type.arms[0]);
      else if (type.kind === "variable") types.add(this.parts.get(type.name));
      else for (const inner of subtypesOf(type)) types.add(inner);
    }
    if (openings.length === 0) return null;
    const places = openings.map((term) => this.places.get(term));
    return places.find((place) => place?.exchanges.flatMap(({ terms }) => terms).length === openings.length);
  }

  /** None if the role may get to `limit` without acting. */
  private firstExchanges(role: Role, from: GlobalState, limit: GlobalState | null): Exchange[] {
    const first: Exchange[] = [];
    const places = new Set([from]);
    for (const place of places)
      for (const exchange of place.exchanges) {
        this.visited++;
        if (exchange.pair.from === role || exchange.pair.to === role) first.push(exchange);
        else if (exchange.next === limit) return [];
        else places.add(exchange.next);
      }
    return first;
  }

  /** The role's states that offer just these. */
  private statesOffering(role: Role, exchanges: readonly Exchange[]): LocalState[] {
    const [first] = exchanges;
    const wanted = new Set(exchanges);
    const kind = first?.pair.from === role ? "send" : "receive";
    return (first ? (this.offering.get(first) ?? []) : []).filter((state) => {
      const matches = state.transitions.map((each) => each.exchanges.filter((one) => wanted.has(one)).length);
      return state.kind === kind && !matches.includes(0) && matches.reduce((a, b) => a + b) === wanted.size;
    });
  }

  /** Merging branches can give a call a way to the end that passes its return by. */
  private alwaysReturns(entry: LocalState, next: LocalState): boolean {
    const states = new Set([entry]);
    for (const state of states) {
      this.visited++;
      if (state.kind === "end") return false;
      for (const later of successorsOf(state, AS_IT_IS)) if (later !== next) states.add(later as LocalState);
    }
    return true;
  }
}

function add<State>(state: Named<State>, call: SubProtocolAt<State>): void {
  const known = state.subProtocols ?? [];
  if (!known.some(({ title, next }) => title === call.title && next === call.next))
    state.subProtocols = [...known, call];
}
