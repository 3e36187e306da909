// Fork and Join.
import { act } from "./act.js";
import type { Steps } from "./forward.js";
import { type Monitor, monitorNamed, type State, type Thread } from "./state.js";
import { substitute, type Term, unfold } from "./terms.js";

const armNames = ({ name, type }: Monitor) => type.fork.arms.map((_, index) => `${name}/${index + 1}`);

/** The monitor and all those running under it. */
export function running(state: State, monitor: Monitor): Monitor[] {
  const found = [monitor];
  for (const each of found)
    if (each.type.kind === "join") found.push(...armNames(each).map((name) => monitorNamed(state, name)));
  return found;
}

export function isOver(state: State, monitor: Monitor): boolean {
  const { kind, fork } = monitor.type;
  if (kind !== "join") return kind === "end";
  return (
    fork.next.kind === "end" && armNames(monitor).every((name) => isOver(state, monitorNamed(state, name)))
  );
}

export function canJoin(state: State, monitor: Monitor): boolean {
  const hasEnded = (name: string) =>
    monitorNamed(state, name).type.kind === "end" &&
    !state.actions.some((action) => action.marked && action.monitor === name) &&
    state.threads.every(
      ({ location, process }) =>
        location !== name || unfold(process, state.program.module).kind === "inaction",
    );
  return monitor.type.kind === "join" && armNames(monitor).every(hasEnded);
}

function forking(state: State, thread: Thread, on: Monitor, rule: "Fork" | "Join", process: Term) {
  const names = armNames(on);
  const acted = act(state, thread, on.name, rule, process);
  acted.next.actions.at(-1).arms = {
    names,
    monitors: state.monitors.filter(({ name }) => names.includes(name)),
    threads: state.threads.filter(({ location }) => names.includes(location)),
  };
  return { ...acted, names };
}

/** With a `par`, each arm gets a thread. Without, the thread goes on as it is. */
export function fork(state: State, thread: Thread, on: Monitor, par?: Term): Steps {
  const stored = armNames(on).map((name) => state.monitors.find((it) => it.name === name)?.store.length ?? 1);
  const waiting = par ? { kind: "join", next: par.next, stored } : thread.process;
  const { next, monitor, names } = forking(state, thread, on, "Fork", waiting);
  monitor.type = on.type.fork.join;
  for (const [index, name] of names.entries()) {
    const store = next.monitors.find((it) => it.name === name)?.store ?? on.store.slice(0, 1);
    next.monitors = [
      ...next.monitors.filter((it) => it.name !== name),
      { ...on, name, store, type: on.type.fork.arms[index] },
    ];
    if (par)
      next.threads = [
        ...next.threads.filter((it) => it.location !== name),
        { location: name, host: name, process: par.arms[index] },
      ];
  }
  return [[`Fork ${thread.location}`, next]];
}

export function join(state: State, thread: Thread, on: Monitor, waiting?: Term): Steps {
  const received = armNames(on).flatMap((name, index) =>
    waiting ? monitorNamed(state, name).store.slice(waiting.stored[index]) : [],
  );
  const process = waiting
    ? received.reduceRight((term, [name, value]) => substitute(term, name, value), waiting.next)
    : thread.process;
  const { next, monitor } = forking(state, thread, on, "Join", process);
  monitor.type = on.type.fork.next;
  monitor.seen = Object.assign({}, ...armNames(on).map((name) => monitorNamed(state, name).seen));
  return [[`Join ${thread.location}`, next]];
}
