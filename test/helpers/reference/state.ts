import type { Program } from "../../../src/protocol/program.js";
import type { LocalState } from "../../../src/protocol/protocol.js";
import type { Seen } from "./guards.js";
import type { Term, Value } from "./terms.js";

export interface Action {
  /** `L#n` */
  id: string;
  rule: "Out" | "Sel" | "In" | "Bra" | "Beta" | "Spawn" | "If" | "Fork" | "Join";
  label: string | null;
  /** The send that a receipt took. */
  took?: string;
  thread: string;
  monitor: string;
  /** For a Fork or a Join: the monitors of the arms, and those monitors and their threads as they were. */
  arms?: { names: string[]; monitors: Monitor[]; threads: Thread[] };
  marked: boolean;
  before: { process: Term; type: LocalState; store: [string, Value][]; seen: Seen };
}

export interface Thread {
  location: string;
  /** The name of its host's monitor. */
  host: string;
  process: Term;
}

/** Named after the process that joined the session in its role. */
export interface Monitor {
  name: string;
  /** The name of the requesting process. */
  session: string;
  role: string;
  type: LocalState;
  store: [string, Value][];
  seen: Seen;
}

export interface Message {
  session: string;
  from: string;
  to: string;
  /** Two arms that use one pair of roles have a queue each. */
  queue: number;
  label: string | null;
  values: Value[];
  send: string;
  receipt: string | null;
}

export interface State {
  program: Program;
  threads: Thread[];
  monitors: Monitor[];
  /** Of all threads, oldest first. */
  actions: Action[];
  history: Message[];
  pending: Message[];
}

export function initial(program: Program): State {
  return { program, threads: [], monitors: [], actions: [], history: [], pending: [] };
}

export function copy(state: State): State {
  const each = <Item>(items: Item[]) => items.map((item) => ({ ...item }));
  const { program, threads, monitors, actions, history, pending } = state;
  return {
    program,
    threads: each(threads),
    monitors: each(monitors),
    actions: each(actions),
    history: each(history),
    pending: each(pending),
  };
}

function the<Item>(items: Item[], test: (item: Item) => boolean): Item {
  const found = items.filter(test);
  if (found.length !== 1) throw new Error(`expected one, found ${found.length}`);
  return found[0];
}

export const threadAt = (state: State, location: string) =>
  the(state.threads, (it) => it.location === location);
export const monitorNamed = (state: State, name: string) => the(state.monitors, (it) => it.name === name);
export const actionNamed = (state: State, id: string) => the(state.actions, (it) => it.id === id);

export const monitorsOf = ({ monitor, arms }: Action) => [monitor, ...(arms?.names ?? [])];
export const isArm = (name: string) => name.includes("/");

/** Equal exactly for states that are the same. */
export function identity({ threads, monitors, actions }: State): string {
  const list = (own: Action[]) =>
    own.map(({ id, rule, label, marked, took }) => [id, rule, label, marked, took]).join(" ");
  return [
    ...threads.map(({ location }) => `${location}: ${list(actions.filter((it) => it.thread === location))}`),
    ...monitors.map(
      ({ name, session }) =>
        `${session}/${name}: ${list(actions.filter((it) => monitorsOf(it).includes(name)))}`,
    ),
  ]
    .sort()
    .join("\n");
}
