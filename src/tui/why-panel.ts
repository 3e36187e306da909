// The answers of `why` as panels, and the marks that they leave in the panes' gutters.
import { basename } from "node:path";
import {
  type CauseJson,
  causeText,
  type Debugger,
  type Explained,
  guidesBelow,
  guidesOf,
  type Past,
  pastLine,
  waitLines,
} from "../debugger/index.js";
import { type Action, actionName, messageOf, placeOfCode } from "../engine/index.js";
import { type RecordedMessage, recordedOf, recordingOf } from "../history/index.js";
import { isInPast } from "../reversal/index.js";
import { count } from "../support/index.js";
import { keyFor } from "./bindings.js";
import type { AnyMessage } from "./look.js";
import type { Highlight, Row } from "./panes/pane.js";
import { actionRow, anyMessageOf, faint, partiesLine, rolePiece } from "./panes/pieces.js";
import { sentenceOf } from "./panes/recorded-chart.js";
import { type Line, plainText } from "./text.js";
import { theme } from "./theme.js";
import type { Panel } from "./view.js";

export interface Shown {
  readonly panel: Panel;
  readonly highlight: Highlight;
}

type Subject = Action | RecordedMessage;

/** The kinds of row that are about a message, rather than about what a thread made of one. */
const OF_MESSAGES = new Set<CauseJson["kind"]>(["value", "guess", "branch", "last", "message", "earlier"]);

function messageIn({ kind }: CauseJson, subject: Subject | undefined): AnyMessage | undefined {
  if (!subject || !OF_MESSAGES.has(kind)) return undefined;
  if (subject.kind === "message") return subject;
  const message = messageOf(subject);
  return message ? anyMessageOf(message) : undefined;
}

function causeLine(run: Debugger, cause: CauseJson, subject: Subject | undefined): Line {
  const recording = recordingOf(run.system);
  const whole = causeText(cause);
  const text = recording ? sentenceOf({ sentence: whole }, recording) : whole;
  if (cause.kind === "failure") return [[text, theme.bad]];
  if (cause.kind === "warning") return [[text, theme.notice]];
  if (cause.isRepeat || cause.kind === "skipped" || cause.kind === "rule") return [[text, theme.dim]];
  const message = messageIn(cause, subject);
  const thread = message ? undefined : run.system.locate(text.split(" ", 1)[0] ?? "");
  const head: Line = message
    ? partiesLine(run, message)
    : thread
      ? [rolePiece(run, thread.site.role, thread.name)]
      : [];
  const lead = plainText(head);
  return text.startsWith(`${lead} `) ? [...head, text.slice(lead.length)] : [text];
}

function asidesOf({ event, at }: CauseJson): string[] {
  const place = at === null ? null : basename(at).replace(/(:\d+):\d+$/, "$1");
  const when = event === null ? null : `event ${event}`;
  return [[when, place].filter(Boolean).join(" · "), when ?? place?.replace(/^.*:/, "line ") ?? ""];
}

/** The other list speaks of the same moment, wherever the rows have led since. */
function returningTo({ timeline }: Debugger): string {
  return `goto ${timeline.branch.id}:${timeline.event}`;
}

export function answerPanel({ explanation, subjects, alternative }: Explained, run: Debugger): Shown {
  const { subject, branch, causes, waits, before } = explanation;
  const guides = guidesOf(causes);
  const rows = causes.map((cause, index): Row => {
    const [own] = subjects[index] ?? [];
    const margin = guides[index] as string;
    return {
      line: causeLine(run, cause, own),
      guides: margin,
      asides: asidesOf(cause),
      below:
        cause.source === null || cause.isRepeat
          ? undefined
          : [[[`${guidesBelow(margin)}  ${cause.source}`, theme.dim]]],
      target: cause.action ?? undefined,
      message: messageIn(cause, own),
      command: cause.event === null ? undefined : `goto ${branch}:${cause.event}`,
      isTravel: cause.event !== null,
      at: cause.at ?? undefined,
      lines: cause.parent === null ? 6 : 2,
    };
  });
  const drawing = waitLines(waits).map((text): Row => ({ line: [[text, theme.strong]] }));
  const past = pastLine(explanation);
  const ending =
    past === null ? [] : [faint(`${past}${before?.count ? `; ${keyFor("toggle causes")} lists them` : ""}`)];
  const all = subjects.flat();
  const names = new Set(all.flatMap((one) => (one.kind === "message" ? [] : actionName(one))));
  const recorded = new Set<AnyMessage>(all.filter((one) => one.kind === "message"));
  const events = new Set(causes.map(({ event }) => event));
  return {
    panel: {
      title: `Why ${subject}`,
      rows: [...drawing, ...rows, ...ending],
      follow: drawing.length,
      outlastsTravel: true,
      alternative: `${returningTo(run)}\n${alternative}`,
    },
    highlight: {
      kind: "past",
      marks: ({ action, message, event }) =>
        event !== undefined
          ? events.has(event)
          : Boolean((action && names.has(actionName(action))) || (message && recorded.has(message))),
    },
  };
}

export function pastPanel({ subject, actions, lasts, alternative }: Past, run: Debugger): Shown {
  const back = returningTo(run);
  const at = (index: number): Row | undefined => {
    const action = actions[index];
    if (!action) return undefined;
    const message = messageOf(action);
    const isRecorded = Boolean(message && recordedOf(message));
    return {
      ...actionRow(run, action),
      command: isRecorded ? undefined : `${back}\ngoto ${actionName(action)}`,
      isTravel: true,
      at: isRecorded ? undefined : placeOfCode(action.code),
    };
  };
  return {
    panel: {
      title: `All before ${subject}`,
      note: [[`${count(actions.length, "action")}, newest first`, theme.dim]],
      rows: actions.length > 0 ? { length: actions.length, at } : [faint("no action came before it")],
      outlastsTravel: true,
      alternative: `${back}\n${alternative}`,
    },
    highlight: {
      kind: "past",
      marks: ({ action, target }) =>
        Boolean(action ? isInPast(lasts, action) : target && isNamedIn(lasts, target)),
    },
  };
}

/** A recording's chart has only the names of its actions. */
function isNamedIn(lasts: Past["lasts"], target: string): boolean {
  const [, name, ordinal] = /^(.*)#(\d+)$/s.exec(target) ?? [];
  return [...lasts].some(([location, last]) => location.name === name && Number(ordinal) <= last);
}
