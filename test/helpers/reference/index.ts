// A second, naive implementation of docs/semantics.md, to compare the engine with.
import { isOver } from "./arms.js";
import { backward, mark, rollable, undo } from "./backward.js";
import { attempt, forward, type Steps } from "./forward.js";
import type { State } from "./state.js";
import { mentions, unfold } from "./terms.js";

export { orderOf } from "./order.js";
export { identity, initial, type State } from "./state.js";

const ruleOf = (name: string) => name.split(" ")[0];

function exchanges(state: State): Steps {
  return forward(state).flatMap(([name, sent]) => {
    const [rule, sender] = name.split(" ");
    if (rule !== "Out" && rule !== "Sel") return [];
    const { send, label } = sent.pending[sent.pending.length - 1];
    return forward(sent).flatMap(([second, next]): Steps => {
      const receiver = second.split(" ")[1];
      if (receiver === sender || next.history.at(-1)?.send !== send) return [];
      return [
        [
          [rule === "Out" ? "AC" : "AS", sender, receiver, ...(label === null ? [] : [label])].join(" "),
          next,
        ],
      ];
    });
  });
}

function retractions(state: State): Steps {
  return rollable(state)
    .filter(([send, receipt]) => send.thread !== receipt.thread)
    .map(([send, receipt]) => [
      `${receipt.rule === "In" ? "RAC" : "RAS"} ${send.thread} ${receipt.thread}`,
      undo(undo(mark(state, send.id, receipt.id), receipt.id), send.id),
    ]);
}

export function steps(state: State, mode: "atomic" | "decoupled"): Map<string, State> {
  const decoupled = [...forward(state), ...backward(state)];
  if (mode === "decoupled") return new Map(decoupled);
  const shared = decoupled.filter(
    ([name]) => !["Out", "Sel", "RollS", "RollC", "RollIn"].includes(ruleOf(name)),
  );
  return new Map([...shared, ...exchanges(state), ...retractions(state)]);
}

export function status(state: State): string {
  const { threads, monitors, pending, program } = state;
  const violates = threads.some((thread) => {
    const { failed, refusedBy } = attempt(state, thread);
    if (failed || !refusedBy) return failed;
    // A thread that the same monitor refuses cannot be the one to move it.
    const others = threads
      .filter((other) => attempt(state, other).refusedBy !== refusedBy)
      .map(({ process }) => process);
    return !mentions([others, pending.map(({ values }) => values)], refusedBy);
  });
  if (violates) return "violation";
  if (forward(state).length > 0 || state.actions.some(({ marked }) => marked)) return "running";
  const done =
    pending.length === 0 &&
    monitors.every((monitor) => isOver(state, monitor) || monitor.type.dormant) &&
    threads.every(
      ({ process, host }) =>
        unfold(process, program.module).kind === "inaction" ||
        monitors.some(({ name, type }) => name === host && type.dormant),
    ) &&
    program.module.processes.every(
      ({ side, name }) => side === "accept" || monitors.some((it) => it.name === name),
    );
  return done ? "done" : "deadlock";
}
