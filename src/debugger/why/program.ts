// The rows of an answer about a program.
import { type Action, actionName, isWaiting, monitorOf, type Session, toJson } from "../../engine/index.js";
import { type Cause, eventsOfActions } from "../../history/index.js";
import type { Debugger } from "../debugger.js";
import type { Task } from "../task.js";
import type { CauseJson, Explained } from "./explanation.js";

export interface Rows extends Pick<Explained, "subjects"> {
  readonly causes: readonly CauseJson[];
}

interface Listed {
  readonly cause: Cause;
  readonly parent: number | null;
  readonly isRepeat: boolean;
}

function flattened(roots: readonly Cause[]): Listed[] {
  const rows: Listed[] = [];
  const listed = new Set<Cause>();
  const pending = roots.map((cause): Omit<Listed, "isRepeat"> => ({ cause, parent: null })).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { cause } = next;
    const isRepeat = listed.has(cause);
    // The row that it would explain has its value already.
    if (isRepeat && cause.kind === "definition") continue;
    const parent = rows.push({ ...next, isRepeat }) - 1;
    listed.add(cause);
    if (!isRepeat) pending.push(...cause.causes.map((one) => ({ cause: one, parent })).reverse());
  }
  return rows;
}

export function* programRows({ configuration, timeline }: Debugger, roots: readonly Cause[]): Task<Rows> {
  const rows = flattened(roots);
  const happeningOf = ({ kind, actions: [action], location }: Cause): Action | Session | undefined =>
    action ??
    (location && kind !== "failure" && !isWaiting(configuration, location.site)
      ? monitorOf(configuration, location.site).session
      : undefined);
  const happenings = rows.map(({ cause }) => happeningOf(cause));
  const wanted = happenings.filter((one) => one !== undefined);
  const events = yield* eventsOfActions(timeline.branch, timeline.event, wanted);
  const causes = rows.map(({ cause, parent, isRepeat }, index): CauseJson => {
    const { kind, text, actions, values, at, source } = cause;
    const happening = happenings[index];
    return {
      kind,
      parent,
      text,
      isRepeat,
      values: values.map(({ name, value }) => ({ name, value: toJson(value) })),
      action: actions[0] ? actionName(actions[0]) : null,
      event: kind === "failure" ? timeline.event : ((happening && events.get(happening)) ?? null),
      at,
      source,
    };
  });
  return { causes, subjects: rows.map(({ cause }) => cause.actions) };
}
