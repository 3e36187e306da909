// What runs behind the types that `rmp-tui types` prints. The session's monitor still judges each call.
import type { RoleFunction, Session, Wait } from "../protocol/index.js";
import { showMessage } from "../support/index.js";
import { callerPlace } from "./caller.js";
import { ProtocolViolation } from "./errors.js";

type Move = readonly [peer: string, label: string | null, next: string];

/** A role's states by name, the first one first: the messages that each allows, or its arms. */
export type StateTable = Readonly<
  Record<string, readonly Move[] | { readonly arms: readonly string[]; readonly next: string }>
>;

/** What every generated state has. */
export interface TypedState<Name extends string> {
  /** Tells apart the states that a call may give. */
  readonly state: Name;
  readonly effect: Session["effect"];
}

/** By label. An unlabelled message has the empty one. */
type Handlers = Readonly<Record<string, ((next: State, ...values: unknown[]) => unknown) | undefined>>;

interface Play {
  readonly role: string;
  readonly table: StateTable;
  readonly session: Session;
}

/** Turns a function over generated states into one over a `Session`. Only generated code need call this. */
export function typedRole(
  role: string,
  table: StateTable,
  play: (start: never) => unknown,
): RoleFunction<void> {
  const [start = ""] = Object.keys(table);
  return async (session) => {
    await play(new State({ role, table, session }, start) as never);
  };
}

const waits = new WeakMap<readonly Move[], Wait[]>();

/** Exactly these messages, since another arm may hear from the same peers. */
function waitsFor(moves: readonly Move[]): Wait[] {
  let known = waits.get(moves);
  if (!known) {
    known = [...new Set(moves.map(([peer]) => peer))].flatMap((peer) => {
      const all = moves.filter((move) => move[0] === peer).map(([, label]) => label);
      const labels = all.filter((label) => label !== null);
      return [
        ...(labels.length > 0 ? [{ peer, labelled: true, labels }] : []),
        ...(labels.length < all.length ? [{ peer, labelled: false }] : []),
      ];
    });
    waits.set(moves, known);
  }
  return known;
}

/** A place in the conversation. Its one call uses it up, which no type can say. */
class State implements TypedState<string> {
  #isUsed = false;
  readonly #play: Play;
  readonly effect: Session["effect"];

  constructor(
    play: Play,
    readonly state: string,
  ) {
    this.#play = play;
    this.effect = play.session.effect;
  }

  send(peer: string, ...values: unknown[]): Promise<State> {
    return this.#transmit(peer, null, values);
  }

  select(peer: string, label: string, ...values: unknown[]): Promise<State> {
    return this.#transmit(peer, label, values);
  }

  receive(): Promise<unknown> {
    return this.#take(() => (next, ...values) => [next, ...values]);
  }

  branch(_peer: string, handlers: Handlers): Promise<unknown> {
    return this.#take((_, label) => handlers[label]);
  }

  receiveAny(handlers: Readonly<Record<string, Handlers | undefined>>): Promise<unknown> {
    return this.#take((peer, label) => handlers[peer]?.[label]);
  }

  async par(...arms: ((start: State) => unknown)[]): Promise<State> {
    const fork = this.#use();
    if (!("arms" in fork) || fork.arms.length !== arms.length) throw this.#misuse("has no such arms");
    await Promise.all(fork.arms.map((start, index) => arms[index]?.(new State(this.#play, start))));
    return new State(this.#play, fork.next);
  }

  async #transmit(peer: string, label: string | null, values: unknown[]): Promise<State> {
    const { session } = this.#play;
    const moves = this.#use();
    try {
      await (label === null ? session.send(peer, ...values) : session.select(peer, label, ...values));
    } catch (refusal) {
      // A message that a guard refuses has not left, and another may be tried.
      this.#isUsed = false;
      throw refusal;
    }
    return this.#after(moves, peer, label);
  }

  async #take(handlerOf: (peer: string, label: string) => Handlers[string]): Promise<unknown> {
    const moves = this.#use();
    if ("arms" in moves) throw this.#misuse("begins with arms");
    const { peer, label, values } = await this.#play.session.receiveAny(...waitsFor(moves));
    const handler = handlerOf(peer, label ?? "");
    if (!handler) throw this.#misuse(`was given no handler for ${showMessage(label, values)} from ${peer}`);
    return handler(this.#after(moves, peer, label), ...values);
  }

  #use(): StateTable[string] {
    if (this.#isUsed) throw this.#misuse("has been used already: go on with the state that its call gave");
    this.#isUsed = true;
    return this.#play.table[this.state] ?? [];
  }

  #after(moves: StateTable[string], peer: string, label: string | null): State {
    const move = "arms" in moves ? undefined : moves.find((each) => each[0] === peer && each[1] === label);
    if (!move)
      throw this.#misuse(`has no ${showMessage(label, undefined)} for ${peer}: run "rmp-tui types" again`);
    return new State(this.#play, move[2]);
  }

  #misuse(what: string): Error {
    const details = { role: this.#play.role, peer: undefined, at: callerPlace() };
    return new ProtocolViolation(`the state ${this.state} ${what}`, details);
  }
}
