// The marks and disciplines of docs/reversibility.md, naively: by comparing whole states, and by closing sets.
import { isFinished, messagesOf, pathOf, under } from "./path.js";
import { type Action, actionNamed, monitorsOf, type State } from "./state.js";
import { unfold } from "./terms.js";

export interface Memory {
  /** A position for each half of an exchange that was undone, as often as it was. */
  undone: string[];
  /** Each undone selection, with the actions that it depended on. */
  tried: { thread: string; monitor: string; label: string | null; causes: string[]; rejected: boolean }[];
  /** The selection that an `[unless …]` is rolling back. */
  due: string | null;
}

export const NO_MEMORY: Memory = { undone: [], tried: [], due: null };

const messageOf = (state: State, { id }: Action) =>
  messagesOf(state).find((it) => it.send === id || it.receipt === id);
const isSelection = ({ rule, before }: Action) => rule === "Sel" && before.type.transitions.length > 1;

function limitOf(state: State, action: Action): { limit: number; position: string } | undefined {
  const message = messageOf(state, action);
  const path = message ? pathOf(state, message.session) : [];
  const at = path.findIndex(([it]) => it === message);
  const mark = path[at]?.[1].terms[0].reversal?.undo;
  if (!mark) return undefined;
  const nth = path.slice(0, at).filter(([{ queue }]) => queue === message.queue).length;
  return {
    limit: mark.limit,
    position: [message.session, message.queue, nth, mark.span.start, action.rule].join(),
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

/** The undone selections that were made where this one is. */
const triedAt = (memory: Memory, state: State, action: Action) =>
  memory.tried.filter(
    (it) => it.thread === action.thread && it.causes.join() === pastOf(state, action).join(),
  );

/** The innermost selection whose role has done its part, and whose condition, `true` or `false` here, holds. */
function rejectedIn(memory: Memory, state: State, session: string): string | null {
  const [message] =
    pathOf(state, session).findLast(([{ send }, exchange], at) => {
      const mark = exchange.terms[0].reversal?.unless;
      const selection = actionNamed(state, send);
      if (!mark?.condition.value || !isFinished(state, session, at, mark.role.name)) return false;
      const lost = triedAt(memory, state, selection).flatMap((it) => (it.rejected ? it.label : []));
      const { offers } = unfold(selection.before.process, state.program.module);
      const hasAlternative = offers.some(({ label }) => label !== selection.label && !lost.includes(label));
      return hasAlternative && unlessSpent(state, memory, futureOf(state, [selection])) !== null;
    }) ?? [];
  return message?.send ?? null;
}

export function remember(memory: Memory, before: State, after: State): Memory {
  const gone = onlyIn(before, after);
  const selections = gone
    .filter(isSelection)
    .map((it) => ({ ...it, causes: pastOf(before, it), rejected: it.id === memory.due }));
  const moved = onlyIn(after, before).flatMap((action) => messageOf(after, action) ?? []);
  const standing = gone.some(({ id }) => id === memory.due) ? null : memory.due;
  return {
    due: moved.length > 0 ? rejectedIn(memory, after, moved[0].session) : standing,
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
  const isForgotten = (action: Action) =>
    triedAt(memory, after, action).some(
      (it) => it.label === action.label && (it.rejected || discipline === "forget"),
    );
  if (made.length > 0 || sessionsOf(after).size > sessionsOf(before).size)
    return memory.due === null && !made.filter(isSelection).some(isForgotten);
  const marked = after.actions.filter(({ id, marked }) => marked && !actionNamed(before, id).marked);
  const touched = [...onlyIn(before, after), ...marked.map(({ id }) => actionNamed(before, id))];
  if (touched.some(({ marked }) => marked)) return true;
  const due = memory.due === null ? [] : futureOf(before, [actionNamed(before, memory.due)]);
  if (touched.length > 0 && touched.every((action) => due.includes(action))) return true;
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
    roots = under(state, message).map(({ send }) => actionNamed(state, send));
  }
  return unlessSpent(state, memory, futureOf(state, roots));
}

/** The actions that a crash of the process undoes, or null if its recovery is blocked. */
export function recovered(memory: Memory, state: State, name: string): string[] | null {
  const own = state.actions.filter(({ thread, monitor }) =>
    [monitor, thread].some((it) => it.split(/[./]/)[0] === name),
  );
  const safe = own.findLastIndex((action) => limitOf(state, action)?.limit === 0);
  return unlessSpent(state, memory, futureOf(state, own.slice(safe + 1)));
}

function unlessSpent(state: State, memory: Memory, actions: Action[]): string[] | null {
  return actions.some((action) => isSpent(state, memory, action)) ? null : actions.map(({ id }) => id);
}
