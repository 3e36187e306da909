import { type Action, copy, monitorNamed, type State, type Thread, threadAt } from "./state.js";
import type { Term } from "./terms.js";

/** A copy of the state in which the thread has acted on a monitor, and goes on as `process`. */
export function act(
  state: State,
  thread: Thread,
  on: string,
  rule: Action["rule"],
  process: Term,
  label = null,
) {
  const next = copy(state);
  const { location } = thread;
  const monitor = monitorNamed(next, on);
  const id = `${location}#${state.actions.filter((it) => it.thread === location).length + 1}`;
  const before = { process: thread.process, type: monitor.type, store: monitor.store, seen: monitor.seen };
  next.actions.push({ id, rule, label, thread: location, monitor: on, marked: false, before });
  threadAt(next, location).process = process;
  return { next, monitor, id };
}
