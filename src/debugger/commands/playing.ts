// Commands that play a recording against a live program, as it was or with one message changed.
import { messageOf } from "../../engine/index.js";
import {
  actionsOf,
  eventOfRecorded,
  movesAlong,
  type Position,
  recordedOf,
  recordingOf,
  splitWords,
} from "../../history/index.js";
import {
  type Edit,
  framingOf,
  Lead,
  openerOf,
  type Part,
  parsePath,
  partOf,
  playPolled,
  scoreFor,
  totalOf,
  valueAt,
  withValue,
} from "../../play/index.js";
import { isObject, type Json, parseJson } from "../../support/index.js";
import { named, type RecordedMessage } from "../../traffic/index.js";
import { addPlay, type Stage } from "../plays.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { recordingAt } from "../traffic.js";
import { type Command, oneOf, wholeNumberIn } from "./command.js";
import { positionOf } from "./travel.js";

const FLAGS = ["--as", "--ignore", "--expect", "--framing", "--time-limit", "--max-pause"] as const;
/** An event, unless it is the start of the JSON or of `PATH = VALUE`. */
const LEADING_EVENT = /^(?:([^\s{["=]+)(?:\s+(?![\s=])|$))?(.*)$/s;
const ASSIGNMENT = /^((?:"(?:[^"\\]|\\.)*"|[^="{])+?)\s*=\s*(.*)$/s;

function stageFrom(shell: Shell, text: string): Stage {
  const [, flags, command] = /^(.*?)(?:^|\s)--\s+(\S.*)$/s.exec(text) ?? [];
  if (flags === undefined || command === undefined)
    throw new CommandError("write play --as ROLE -- COMMAND, as in play --as client -- node server.js");
  const given = new Map<(typeof FLAGS)[number], string[]>();
  const words = splitWords(flags);
  for (let at = 0; at < words.length; at += 2) {
    const [flag, value] = [oneOf(words[at] ?? "", FLAGS, "a flag of play"), words[at + 1]];
    if (value === undefined) throw new CommandError(`${flag} needs a value`);
    given.set(flag, [...(given.get(flag) ?? []), value]);
  }
  const last = <Value>(flag: (typeof FLAGS)[number], read: (text: string, what: string) => Value) =>
    given
      .get(flag)
      ?.map((value) => read(value, flag))
      .at(-1);
  return {
    side: last("--as", (value) => value) ?? "client",
    command,
    cwd: shell.folder,
    ignore: given.get("--ignore") ?? [],
    expect: given.get("--expect"),
    framing: last("--framing", (value, what) =>
      oneOf(value, ["json-lines", "content-length"] as const, what),
    ),
    timeLimit: last("--time-limit", wholeNumberIn),
    maxPause: last("--max-pause", wholeNumberIn),
  };
}

function partOn({ run, stage }: Shell, branch: Position["branch"]): Part & { readonly stage: Stage } {
  if (!recordingOf(run.system)) throw new CommandError("only a recording can be played; load one first");
  if (!stage) throw new CommandError("no live program is named yet; write play --as ROLE -- COMMAND");
  const part = partOf(recordingAt(branch), stage.side, stage.ignore);
  const leader = openerOf(part.recording);
  if (part.role !== leader)
    throw new CommandError(`here only the ${leader} can be played; rmp-tui play --as ${part.role} is a stub`);
  return { ...part, globalType: stage.globalType, stage };
}

function placeOf({ run }: Shell, text: string): Position {
  return text === "" ? run.timeline.position : positionOf(run, text);
}

/** The message that an event sends, receives or undoes. It must be the played side's. */
export function changeableMessage(shell: Shell, text: string): RecordedMessage {
  const { branch, event } = placeOf(shell, text);
  const { role, recording } = partOn(shell, branch);
  const [move] = event > 0 ? movesAlong(branch, event, event) : [];
  const [action] = move ? actionsOf(move) : [];
  const send = action && messageOf(action);
  const message = send && recordedOf(send);
  if (!message) throw new CommandError(`event ${event} holds no message; go to one of the ${role}'s`);
  if (message.from === role) return message;
  const request = recording.requestOf(message);
  const hint = request ? `; its request is event ${eventOfRecorded({ branch }, request)}` : "";
  throw new CommandError(
    `${named(message)} is the live ${message.from}'s to send, so it cannot be changed${hint}`,
  );
}

function* play(shell: Shell, { root: branch }: Position["branch"], change?: Edit): Task {
  const { run } = shell;
  const part = partOn(shell, branch);
  const { stage } = part;
  const { recording, changes } = scoreFor(part.recording, change);
  const lead = new Lead({ ...part, recording }, { ...stage, changes, goesOn: true });
  const stderr = yield* playPolled(lead, { ...stage, framing: stage.framing ?? framingOf(recording) });
  const subject = change && named(change.message);
  const played = {
    branch,
    event: (change && eventOfRecorded({ branch }, change.message)) ?? 0,
    change: !change
      ? "as it was"
      : change.payload === undefined
        ? `without ${subject}`
        : `with ${subject} amended`,
  };
  if (!addPlay(run, lead, stderr, played, changes))
    throw new CommandError([lead.fault?.message ?? "no message passed", ...stderr.slice(-1)].join(": "));
  const { findings } = lead;
  shell.report({
    kind: "played",
    branch: run.timeline.branch.id,
    change: played.change,
    total: totalOf(lead),
    findings,
  });
}

function amended({ payload }: RecordedMessage, text: string): Json {
  const [, field, value] = ASSIGNMENT.exec(text) ?? [];
  if (field === undefined || value === undefined) {
    const whole = jsonIn(text);
    if (isObject(whole) || typeof whole === "string") return whole as Json;
    throw new CommandError(
      text.startsWith("{")
        ? `the message is not JSON: ${flawIn(text)}`
        : "write amend PATH = VALUE, or the whole message as JSON",
    );
  }
  const path = parsePath(field);
  const holder = valueAt(payload, path.slice(0, -1));
  if (!isObject(holder) || (Array.isArray(holder) && !/^\d+$/.test(path.at(-1) ?? "")))
    throw new CommandError(`the message has no place for ${field}`);
  if (/^["[{]/.test(value) && jsonIn(value) === undefined)
    throw new CommandError(`the value is not JSON: ${flawIn(value)}`);
  const json = jsonIn(value);
  return withValue(payload, path, json === undefined && value !== "" ? value : json);
}

function jsonIn(text: string): Json | undefined {
  return flawIn(text) === undefined ? parseJson(text) : undefined;
}

function flawIn(text: string): string | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (failure) {
    return (failure as Error).message;
  }
}

export const playingCommands: Command[] = [
  {
    name: "play",
    forms: [
      ["play --as ROLE -- COMMAND", "plays that side of the recording against the program, on a new branch"],
      ["play", "does so again, for the present branch"],
    ],
    execute(shell, text) {
      if (text !== "") shell.stage = stageFrom(shell, text);
      return play(shell, shell.run.timeline.branch);
    },
  },
  {
    name: "amend",
    forms: [
      [
        "amend [EVENT] PATH = VALUE",
        "plays it with a field of that event's message changed; no VALUE removes the field",
      ],
      ["amend [EVENT] JSON", "plays it with this message in that one's place"],
    ],
    execute(shell, text) {
      const [, event = "", rest = ""] = LEADING_EVENT.exec(text) ?? [];
      const message = changeableMessage(shell, event);
      return play(shell, placeOf(shell, event).branch, { message, payload: amended(message, rest) });
    },
  },
  {
    name: "omit",
    forms: [["omit [EVENT]", "plays it without that event's message"]],
    execute: (shell, text) =>
      play(shell, placeOf(shell, text).branch, {
        message: changeableMessage(shell, text),
        payload: undefined,
      }),
  },
];
