// The marks and disciplines of docs/reversibility.md, naively: by comparing whole states, and by closing sets.
import type { Exchange } from "../../../src/protocol/protocol.js";
import { type Action, actionNamed, type Message, monitorsOf, type State } from "./state.js";

export interface Memory {
  /** A position for each half of an exchange that was undone, as often as it was. */
  undone: string[];
  /** Each undone selection, with the actions that it depended on. */
  tried: { thread: string; monitor: string; label: string | null; causes: string[] }[];
}

export const NO_MEMORY: Memory = { undone: [], tried: [] };

const messagesOf = ({ history, pending }: State) => [...history, ...pending];
const messageOf = (state: State, { id }: Action) =>
  messagesOf(state).find((it) => it.send === id || it.receipt === id);
const isSelection = ({ rule, before }: Action) => rule === "Sel" && before.type.transitions.length > 1;

/** The session's messages in the order of the global type, up to a choice that is still open. */
export function pathOf(state: State, session: string): [Message, Exchange][] {
  const unplaced = messagesOf(state).filter((it) => it.session === session);
  const [request] = state.program.module.processes.filter(({ name }) => name === session);
  const path: [Message, Exchange][] = [];
  for (let place = state.program.protocols.get(request.protocol.name).start; unplaced.length > 0; ) {
    const { from, to } = place.exchanges[0].pair;
    const message = unplaced.find((it) => it.from === from.name && it.to === to.name);
    if (!message && place.exchanges.length > 1) break;
    const [exchange] = place.exchanges.filter(({ label }) => !message || label === message.label);
    if (message) path.push([unplaced.splice(unplaced.indexOf(message), 1)[0], exchange]);
    place = exchange.next;
  }
  return path;
}

/** Whether every message has its place, which this implementation needs. */
export function isPlaced(state: State): boolean {
  return messagesOf(state).every((message) => pathOf(state, message.session).some(([it]) => it === message));
}

function limitOf(state: State, action: Action): { limit: number; position: string } | undefined {
  const message = messageOf(state, action);
  const path = message ? pathOf(state, message.session) : [];
  const at = path.findIndex(([it]) => it === message);
  const mark = path[at]?.[1].terms[0].reversal?.undo;
  if (!mark) return undefined;
  const nth = path.slice(0, at).filter(([{ from, to }]) => from === message.from && to === message.to).length;
  return {
    limit: mark.limit,
    position: [message.session, message.from, message.to, nth, mark.span.start, action.rule].join(),
  };
}

function isSpent(state: State, memory: Memory, action: Action): boolean {
  const found = limitOf(state, action);
  return found !== undefined && memory.undone.filter((it) => it === found.position).length >= found.limit;
}

export function causes(state: State, cause: Action, effect: Action): boolean {
  if (state.actions.indexOf(cause) >= state.actions.indexOf(effect)) return false;
  return (
    cause.thread === effect.thread ||
    monitorsOf(cause).some((name) => monitorsOf(effect).includes(name)) ||
    effect.thread.startsWith(`${cause.thread}.`) ||
    state.history.some(({ send, receipt }) => send === cause.id && receipt === effect.id)
  );
}

function futureOf(state: State, roots: Action[]): Action[] {
  const future: Action[] = [];
  for (const action of state.actions)
    if (roots.includes(action) || future.some((it) => causes(state, it, action))) future.push(action);
  return future;
}

function pastOf(state: State, action: Action): string[] {
  return state.actions
    .filter((it) => it !== action && futureOf(state, [it]).includes(action))
    .map(({ id }) => id);
}

const onlyIn = (one: State, other: State) =>
  one.actions.filter(({ id }) => !other.actions.some((it) => it.id === id));
const sessionsOf = ({ monitors }: State) => new Set(monitors.map(({ session }) => session));

export function remember(memory: Memory, before: State, after: State): Memory {
  const gone = onlyIn(before, after);
  const selections = gone.filter(isSelection).map((it) => ({ ...it, causes: pastOf(before, it) }));
  return {
    undone: [...memory.undone, ...gone.flatMap((action) => limitOf(before, action)?.position ?? [])],
    tried: [...memory.tried, ...selections].filter(
      (it) =>
        !gone.some(({ id }) => it.causes.includes(id)) &&
        after.monitors.some(({ name }) => name === it.monitor),
    ),
  };
}

/** Whether the step between two states is allowed. Under `checkpoint` it tells only of backward steps. */
export function allows(discipline: string, memory: Memory, before: State, after: State): boolean {
  const made = onlyIn(after, before);
  const wasTried = (action: Action) =>
    memory.tried.some(
      (it) =>
        it.thread === action.thread &&
        it.label === action.label &&
        it.causes.join() === pastOf(after, action).join(),
    );
  if (made.length > 0) return discipline !== "forget" || !made.filter(isSelection).some(wasTried);
  if (sessionsOf(after).size > sessionsOf(before).size) return true;
  const marked = after.actions.filter(({ id, marked }) => marked && !actionNamed(before, id).marked);
  const touched = [...onlyIn(before, after), ...marked.map(({ id }) => actionNamed(before, id))];
  if (touched.some(({ marked }) => marked)) return true;
  if (discipline === "checkpoint" || touched.some((action) => isSpent(before, memory, action))) return false;
  return (
    discipline !== "backtrack" ||
    touched.every((action) => before.actions.slice(-touched.length).includes(action))
  );
}

/** The actions that a rollback undoes, or null if it is refused. */
export function rolledBack(discipline: string, memory: Memory, state: State, id: string): string[] | null {
  const target = actionNamed(state, id);
  let roots = discipline === "backtrack" ? state.actions.slice(state.actions.indexOf(target)) : [target];
  if (discipline === "checkpoint") {
    const message = messageOf(state, target);
    if (!message || !isSelection(actionNamed(state, message.send))) return null;
    const path = pathOf(state, message.session).map(([it]) => it);
    roots = path.slice(path.indexOf(message)).map(({ send }) => actionNamed(state, send));
  }
  return unlessSpent(state, memory, futureOf(state, roots));
}

/** The actions that a crash of the process undoes, or null if its recovery is blocked. */
export function recovered(memory: Memory, state: State, name: string): string[] | null {
  const own = state.actions.filter(
    ({ thread, monitor }) => monitor === name || thread.split(".")[0] === name,
  );
  const safe = own.findLastIndex((action) => limitOf(state, action)?.limit === 0);
  return unlessSpent(state, memory, futureOf(state, own.slice(safe + 1)));
}

function unlessSpent(state: State, memory: Memory, actions: Action[]): string[] | null {
  return actions.some((action) => isSpent(state, memory, action)) ? null : actions.map(({ id }) => id);
}
