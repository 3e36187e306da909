// From a protocol of strands and hidden messages to one of roles, forks and calls. It changes the states in place.
import type { GlobalDeclaration } from "../../language/index.js";
import type { Act, Arm, Exchange, Fork, GlobalState, Pair, Protocol, Rejection, Role } from "../protocol.js";
import type { Draft, GlobalGraph } from "./graphs.js";
import { foldForks } from "./local-forks.js";
import { loopHeads, UNNAMED_LOOP } from "./loops.js";
import type { Move, PlaceGraph } from "./places.js";
import { type ArmMark, MARKER, roleOfStrand } from "./strands.js";

const isHidden = ({ wire }: Move): boolean => Boolean(wire?.control) && wire?.control?.kind !== "note";

export function assemble(
  stranded: Protocol,
  graph: PlaceGraph,
  global: GlobalGraph,
  calleeOf: (declaration: GlobalDeclaration) => Protocol,
): Protocol {
  const keys = graph.strands as readonly string[];
  const strands = new Map(keys.map((key, index) => [key, stranded.roles[index] as Draft<Role>]));
  const roleOf = ({ index }: Pick<Role, "index">): Role =>
    strands.get(roleOfStrand(keys[index] ?? "")) as Role;
  const moves = new Map(
    graph.places.flatMap(({ moves }) => moves).map((move) => [global.exchangeOf(move), move]),
  );

  const pairs = new Map<number, Pair>();
  const renamed = new Map<Pair, Pair>();
  for (const [exchange, move] of moves) {
    if (isHidden(move)) continue;
    const from = roleOf({ index: move.from });
    const to = move.wire?.control ? from : roleOf({ index: move.to });
    const pair = pairs.get(move.queue) ?? { index: pairs.size, from, to };
    pairs.set(move.queue, pair);
    if (!move.wire?.control) renamed.set(exchange.pair, pair);
    (exchange as Draft<Exchange>).pair = pair;
  }
  const rejection = stranded.rejection && withoutStrands(stranded.rejection, renamed, roleOf);
  const roles = [...strands].flatMap(([key, role]) => (key.includes(MARKER) ? [] : [role]));
  const hasForks = roles.map((role) => foldForks(role, strands, moves, calleeOf)).includes(true);
  for (const [index, role] of roles.entries()) role.index = index;
  const ends = new Structure(moves, graph.places.length).fold(stranded.start);
  return { ...stranded, ...ends, roles, pairs: [...pairs.values()], hasForks, rejection };
}

function withoutStrands(
  { faults, run }: Rejection,
  pairs: ReadonlyMap<Pair, Pair>,
  roleOf: (strand: Role) => Role,
): Rejection {
  const shown = (acts: readonly Act[]): Act[] =>
    acts.flatMap((act) => (pairs.has(act.pair) ? [{ ...act, pair: pairs.get(act.pair) as Pair }] : []));
  return {
    faults: faults.map((fault) => ({ ...fault, role: fault.role && roleOf(fault.role) })),
    run: run && { ...run, acts: shown(run.acts), loop: shown(run.loop), role: roleOf(run.role) },
  };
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
        changes.push([
          exchange,
          { next, ...(written !== next && { written }), ...(wire?.arm && { arm: this.armOf(wire.arm) }) },
        ]);
      }
    }
    const written = this.written(first);
    for (const [exchange, change] of changes) Object.assign(exchange, change);
    for (const start of starts)
      for (const head of loopHeads<Draft<GlobalState>>(start, ({ exchanges }) =>
        exchanges.map(({ next }) => next),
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
    const fork = { arms: [], next: this.armEnd, span: par.span };
    const state = this.forks.get(par) ?? { id: this.ids++, exchanges: [], loop: null, fork };
    this.forks.set(par, state);
    return state;
  }

  private armOf(mark: ArmMark): Arm {
    const arm = this.arms.get(mark) ?? {
      fork: this.forkOf(mark.par).fork,
      index: mark.index,
      outer: mark.outer && this.armOf(mark.outer),
    };
    this.arms.set(mark, arm);
    return arm;
  }
}
