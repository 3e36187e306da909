// From a global graph of strands and hidden messages to one of roles and forks. It changes the states in place.
import type { Arm, Exchange, Fork, GlobalState, Pair, Protocol, Role } from "../protocol.js";
import type { Draft, GlobalGraph } from "./graphs.js";
import { loopHeads, UNNAMED_LOOP } from "./loops.js";
import type { Move, PlaceGraph } from "./places.js";
import { type ArmMark, isHidden, MARKER } from "./strands.js";

export type Assembled = Pick<Protocol, "start" | "written" | "roles" | "pairs">;

/** `strands` has a role for each strand of the graph. Those that are not helpers are kept, and numbered afresh. */
export function assemble(graph: PlaceGraph, global: GlobalGraph, strands: readonly Draft<Role>[]): Assembled {
  const roles = strands.filter((_, index) => !graph.strands?.[index]?.includes(MARKER));
  const named = new Map(roles.map((role) => [role.name, role]));
  const roleOf = (strand: number): Role => named.get(graph.roles[strand] ?? "") as Role;
  const moves = movesByExchange(graph, global);
  const pairs = new Map<number, Pair>();
  for (const [exchange, move] of moves) {
    if (isHidden(move)) continue;
    const from = roleOf(move.from);
    const to = move.wire?.control ? from : roleOf(move.to);
    const pair = pairs.get(move.queue) ?? { index: pairs.size, from, to };
    pairs.set(move.queue, pair);
    (exchange as Draft<Exchange>).pair = pair;
  }
  for (const [index, role] of roles.entries()) role.index = index;
  return {
    ...new Structure(moves, graph.places.length).fold(global.start),
    roles,
    pairs: [...pairs.values()],
  };
}

export function movesByExchange({ places }: PlaceGraph, global: GlobalGraph): Map<Exchange, Move> {
  return new Map(places.flatMap(({ moves }) => moves).map((move) => [global.exchangeOf(move), move]));
}

/** Takes the hidden steps out of the global graph, and keeps what they said as forks. */
class Structure {
  private readonly forks = new Map<ArmMark["par"], Draft<GlobalState> & { fork: Draft<Fork<GlobalState>> }>();
  private readonly arms = new Map<ArmMark, Arm>();
  private readonly armEnd: GlobalState;

  constructor(
    private readonly moves: ReadonlyMap<Exchange, Move>,
    private ids: number,
  ) {
    this.armEnd = { id: this.ids++, exchanges: [], loop: null };
  }

  fold(first: GlobalState): Pick<Protocol, "start" | "written"> {
    const starts = [this.linear(first)];
    const changes: [Draft<Exchange>, Partial<Exchange>][] = [];
    for (const [exchange, { wire }] of this.moves) {
      const control = wire?.control;
      if (control?.kind === "enter") {
        (this.forkOf(control.arm.par).fork.arms as GlobalState[])[control.arm.index] = this.written(
          exchange.next,
        );
        starts.push(this.linear(exchange.next));
      } else if (control?.kind === "leave" && control.arm === control.arm.par.entries.at(-1))
        this.forkOf(control.arm.par).fork.next = this.written(exchange.next);
      else if (!control || control.kind === "note") {
        const [next, written] = [this.linear(exchange.next), this.written(exchange.next)];
        const arm = wire?.arm && this.armOf(wire.arm);
        for (let each = arm; each; each = each.outer) (each.pairs as Set<Pair>).add(exchange.pair);
        changes.push([exchange, { next, ...(written !== next && { written }), ...(arm && { arm }) }]);
      }
    }
    const written = this.written(first);
    for (const [exchange, change] of changes) Object.assign(exchange, change);
    const walked = new Map<Draft<GlobalState>, boolean>();
    for (const start of starts)
      for (const head of loopHeads<Draft<GlobalState>>(
        start,
        ({ exchanges }) => exchanges.map(({ next }) => next),
        walked,
      ))
        head.loop ??= UNNAMED_LOOP;
    const start = starts[0] as GlobalState;
    return written === start ? { start } : { start, written };
  }

  private hiddenAt({ exchanges: [first] }: GlobalState): [Exchange, Move] | undefined {
    const move = first && this.moves.get(first);
    return move && isHidden(move) ? [first, move] : undefined;
  }

  /** The first place from here on with a real exchange. It takes the name of a loop that starts on the way. */
  private linear(start: GlobalState): GlobalState {
    let state: Draft<GlobalState> = start;
    let loop: string | null = null;
    for (let hidden = this.hiddenAt(state); hidden; hidden = this.hiddenAt(state)) {
      loop ??= state.loop;
      state = hidden[0].next;
    }
    state.loop ??= loop;
    return state;
  }

  /** The same, but it stops at a `par` or at the end of an arm. */
  private written(start: GlobalState): GlobalState {
    let state = start;
    for (let hidden = this.hiddenAt(state); hidden; hidden = this.hiddenAt(state)) {
      const control = hidden[1].wire?.control;
      if (control?.kind === "join" || control?.kind === "leave") return this.armEnd;
      if (control && control.kind !== "call" && control.kind !== "note") {
        const fork = this.forkOf(control.arm.par);
        fork.loop ??= state.loop;
        return fork;
      }
      state = hidden[0].next;
    }
    return state;
  }

  private forkOf(par: ArmMark["par"]): Draft<GlobalState> & { fork: Draft<Fork<GlobalState>> } {
    const fork = { arms: [], next: this.armEnd, span: par.term.span };
    const state = this.forks.get(par) ?? { id: this.ids++, exchanges: [], loop: null, fork };
    this.forks.set(par, state);
    return state;
  }

  private armOf(mark: ArmMark): Arm {
    const arm = this.arms.get(mark) ?? {
      fork: this.forkOf(mark.par).fork,
      index: mark.index,
      outer: mark.outer && this.armOf(mark.outer),
      pairs: new Set(),
      isEndless: mark.isEndless,
    };
    this.arms.set(mark, arm);
    return arm;
  }
}
