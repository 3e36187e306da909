// Commands that look through the log: for text, for problems, and for what a filter lets through.
import { type Action, type Code, isForward, messageOf, type Step, showWord } from "../../engine/index.js";
import {
  type Branch,
  captionOf,
  describeAction,
  EventIndex,
  type EventList,
  type LoggedEvent,
  recordingOf,
  scanFor,
  stepLabel,
} from "../../history/index.js";
import { grouped } from "../../support/index.js";
import { playersOf } from "../breakpoints.js";
import type { Debugger } from "../debugger.js";
import { Filter, labelsIn } from "../filter.js";
import { problemEvents } from "../problem-events.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { type Command, oneOf } from "./command.js";

type Way = "previous" | "next";

const BLOCKS_PER_PAUSE = 16;
const SEARCHED_LENGTH = 100_000;
const CACHED_HEADS = 4096;

/** Runs a scan of the log, and says how far it is. */
function* withProgress<Found>(scan: Generator<number, Found>, { length }: Branch): Task<Found> {
  for (let blocks = 1; ; blocks++) {
    const next = scan.next();
    if (next.done) return next.value;
    if (blocks % BLOCKS_PER_PAUSE === 0) yield `event ${grouped(next.value)} of ${grouped(length)}`;
  }
}

function verbOf({ rule, accepts }: Step): string {
  if (accepts) return isForward(rule) ? "opens " : "closes ";
  return isForward(rule) ? "" : rule.startsWith("Roll") ? "marks " : "undoes ";
}

/** Whether an event's step name or its description holds the text. A loop repeats most of that, which is kept. */
function holdsText({ settings }: Debugger, text: string): (event: LoggedEvent) => boolean {
  const pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+"), "i");
  const heads = new Map<Step, string>();
  const silentCode = new Map<Code, boolean>();
  const headOf = (step: Step, action: Action | null): string => {
    const known = heads.get(step);
    if (known !== undefined) return known;
    const head = `${stepLabel(step, settings.queues)} ${action ? verbOf(step) : `${verbOf(step)}${step.actor.site.protocol.name}`}`;
    if (heads.size < CACHED_HEADS) heads.set(step, head);
    return head;
  };
  return ({ step, action }) => {
    const head = headOf(step, action);
    const message = action && messageOf(action);
    if (message) {
      const { from, to } = message.transition.pair;
      return pattern.test(`${head}${from.name} → ${to.name} ${captionOf(message, SEARCHED_LENGTH)}`);
    }
    if (!action) return pattern.test(head);
    if (silentCode.get(action.code) && !pattern.test(head)) return false;
    const whole = head + describeAction(action, 1000);
    // Only the outcome of a condition differs from round to round.
    if (action.kind === "If" && step.rule === "If" && !silentCode.has(action.code))
      silentCode.set(action.code, !["true", "false"].some((end) => pattern.test(whole.replace(/\w+$/, end))));
    return pattern.test(whole);
  };
}

/** The place in the list of the nearest event that way from the cursor, wrapping round. */
function nearest(events: EventList, cursor: number, way: Way): number {
  const index = way === "next" ? events.countUpTo(cursor) : events.countUpTo(cursor - 1) - 1;
  return (index + events.length) % events.length;
}

const searches = new WeakMap<Debugger, { readonly key: readonly unknown[]; readonly index: EventIndex }>();

/** The last search is kept, so that going on with it costs nothing. */
function searchIndex({ run, filter }: Shell, text: string): EventIndex {
  const key = [text, filter, run.settings.queues];
  const last = searches.get(run);
  if (last?.key.every((part, at) => part === key[at])) return last.index;
  const holds = holdsText(run, text);
  const index = new EventIndex(scanFor(filter ? (event) => filter.admits(event) && holds(event) : holds));
  searches.set(run, { key, index });
  return index;
}

function* search(shell: Shell, text: string, way: Way): Task {
  if (text === "") throw new CommandError("search needs some text");
  const { timeline } = shell.run;
  const { branch } = timeline;
  const events = yield* withProgress(searchIndex(shell, text).update(branch), branch);
  if (events.length === 0)
    throw new CommandError(
      `no event of this branch${shell.filter ? " passes the filter and" : ""} holds "${text}"`,
    );
  const index = nearest(events, timeline.event, way);
  timeline.travel({ branch, event: events.at(index) });
  shell.report({ kind: "found", event: timeline.event, text, match: index + 1, matches: events.length });
}

function* toProblem(shell: Shell, text: string): Task {
  const way = oneOf(text || "next", ["next", "previous"], "the way");
  const { run } = shell;
  const { timeline } = run;
  const branch = recordingOf(run.system) ? timeline.branch.root : timeline.branch;
  const events = yield* withProgress(problemEvents(run, branch), branch);
  if (events.length === 0) throw new CommandError("there is no problem on this branch");
  const index = nearest(events, timeline.event, way);
  timeline.travel({ branch, event: events.at(index) });
  shell.report({ kind: "at-problem", event: timeline.event, problem: index + 1, problems: events.length });
}

function* setFilter(shell: Shell, text: string): Task {
  const { run } = shell;
  const { branch } = run.timeline;
  const filter = text === "" || text === "off" ? null : new Filter(run, text);
  const events = filter && (yield* withProgress(filter.events.update(branch), branch));
  if (filter) yield* filter.messages.update(run.configuration);
  if (filter && recordingOf(run.system)) yield* withProgress(filter.sends.update(branch), branch);
  shell.filter = filter;
  shell.report({
    kind: "filtered",
    filter: filter?.text ?? null,
    events: events?.length ?? branch.length,
    of: branch.length,
  });
}

export const findingCommands: Command[] = [
  {
    name: "search",
    forms: [
      ["search TEXT", "moves the cursor to the nearest earlier event that holds the text, wrapping round"],
    ],
    execute: (shell, text) => search(shell, text, "previous"),
  },
  {
    name: "find",
    forms: [["find TEXT", "does the same with the nearest later event"]],
    execute: (shell, text) => search(shell, text, "next"),
  },
  {
    name: "problem",
    forms: [
      ["problem next|previous", "moves the cursor to an event at which a problem begins, wrapping round"],
    ],
    execute: toProblem,
    completions: () => ["next", "previous"],
  },
  {
    name: "filter",
    forms: [
      [
        "filter role|label|session NAME",
        "shows and searches only those messages; commas part several names, and the kind may be left out",
      ],
      [
        "filter if EXPR",
        "does so for those of which it holds; it may read from, to, label, value, a JSON field and the sender's variables",
      ],
      ["filter", "shows everything again"],
    ],
    execute: setFilter,
    completions: ({ run }) => [
      ...Array.from(playersOf(run.system), (name) => `role ${name}`),
      ...Array.from(labelsIn(run), (name) => `label ${showWord(name)}`),
    ],
  },
];
