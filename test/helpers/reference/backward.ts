import { membersOf, type Steps } from "./forward.js";
import { type Action, actionNamed, copy, monitorNamed, monitorsOf, type State, threadAt } from "./state.js";

function isLatest(actions: Action[], action: Action): boolean {
  const children = action.rule === "Spawn" ? [`${action.thread}.1`, `${action.thread}.2`] : [];
  return !actions
    .slice(actions.indexOf(action) + 1)
    .some(
      (later) =>
        later.thread === action.thread ||
        children.includes(later.thread) ||
        monitorsOf(later).some((name) => monitorsOf(action).includes(name)),
    );
}

export function mark(state: State, ...ids: string[]): State {
  const next = copy(state);
  for (const id of ids) actionNamed(next, id).marked = true;
  return next;
}

export function undo(state: State, id: string): State {
  const next = copy(state);
  const { thread, monitor, before, rule, arms } = actionNamed(next, id);
  next.actions = next.actions.filter((action) => action.id !== id);
  threadAt(next, thread).process = before.process;
  Object.assign(monitorNamed(next, monitor), { type: before.type, store: before.store, seen: before.seen });
  if (rule === "Spawn")
    next.threads = next.threads.filter(({ location }) => !location.startsWith(`${thread}.`));
  if (arms) {
    next.monitors = [...next.monitors.filter(({ name }) => !arms.names.includes(name)), ...arms.monitors];
    next.threads = [
      ...next.threads.filter(({ location }) => !arms.names.includes(location)),
      ...arms.threads,
    ];
  }
  const returned = next.history
    .filter(({ receipt }) => receipt === id)
    .map((it) => ({ ...it, receipt: null }));
  next.history = next.history.filter(({ receipt }) => receipt !== id);
  next.pending = [...returned, ...next.pending.filter(({ send }) => send !== id)];
  return next;
}

/** Each receipt that RollS or RollC may mark, with its send. */
export function rollable(state: State): [send: Action, receipt: Action][] {
  return state.history.flatMap((message) => {
    const [send, receipt] = [actionNamed(state, message.send), actionNamed(state, message.receipt ?? "")];
    const without = state.actions.filter((action) => action !== receipt);
    return !receipt.marked && isLatest(state.actions, receipt) && isLatest(without, send)
      ? [[send, receipt]]
      : [];
  });
}

export function backward(state: State): Steps {
  const steps: Steps = [];
  for (const [send, receipt] of rollable(state)) {
    const rule = receipt.rule === "In" ? "RollS" : "RollC";
    steps.push([`${rule} ${send.thread} ${receipt.thread}`, mark(state, send.id, receipt.id)]);
  }
  for (const action of state.actions) {
    const { id, rule, thread, marked } = action;
    const latest = isLatest(state.actions, action);
    const undone = () => steps.push([`R${rule} ${thread}`, undo(state, id)]);
    if (rule === "In" || rule === "Bra") {
      if (marked) undone();
      else if (latest) steps.push([`RollIn ${thread}`, mark(state, id)]);
    } else if (rule === "Out" || rule === "Sel") {
      if (!state.pending.some(({ send }) => send === id)) continue;
      if (marked) undone();
      else if (latest) steps.push([`RollOut ${thread}`, mark(state, id)]);
    } else if (latest) undone();
  }
  for (const session of new Set(state.monitors.map((monitor) => monitor.session))) {
    const outside = (name: string) => monitorNamed(state, name).session !== session;
    if (!state.actions.every(({ monitor }) => outside(monitor))) continue;
    const next = copy(state);
    next.threads = next.threads.filter(({ host }) => outside(host));
    next.monitors = next.monitors.filter(({ name }) => outside(name));
    steps.push([`RInit ${membersOf(state, session)}`, next]);
  }
  return steps;
}
