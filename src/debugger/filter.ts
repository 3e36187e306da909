// One filter for the log, the queue and the chart: by role, label, session or expression.
import { type Action, isForward, messageOf, type Send, type Site, type Value } from "../engine/index.js";
import {
  EventIndex,
  type LoggedEvent,
  recordedOf,
  recordingOf,
  SentIndex,
  scanFor,
  unquoted,
  variablesOf,
} from "../history/index.js";
import { labelsOf } from "../protocol/index.js";
import { didYouMean } from "../support/index.js";
import { playersOf } from "./breakpoints.js";
import { compileTyped, type Reference } from "./conditions.js";
import type { Debugger } from "./debugger.js";
import { fieldOf } from "./message-fields.js";
import { CommandError } from "./task.js";

const KINDS = ["role", "label", "session", "if"] as const;

type Kind = (typeof KINDS)[number];

/** It is given a message's send, or an action that is no message. */
type Test = (action: Action) => boolean;

const NAME = /"(?:[^"\\]|\\.)*"|[^,\s](?:[^,]*[^,\s])?/g;

const LISTED_NAMES = 12;

function namesIn(subject: string): string[] {
  return (subject.match(NAME) ?? []).map((name) => unquoted(name).normalize());
}

function known(what: string, subject: string, names: Set<string>): Set<string> {
  const wanted = namesIn(subject);
  const stray = wanted.find((name) => !names.has(name));
  if (stray === undefined) return new Set(wanted);
  const more = names.size > LISTED_NAMES ? ` and ${names.size - LISTED_NAMES} more` : "";
  const hint =
    didYouMean(stray, names) ?? `there are ${[...names].slice(0, LISTED_NAMES).join(", ") || "none"}${more}`;
  throw new CommandError(`there is no ${what} "${stray}"; ${hint}`);
}

export function labelsIn({ system }: Debugger): Set<string> {
  const recording = recordingOf(system);
  return recording ? new Set(recording.messages.map(({ label }) => label)) : labelsOf(system.program);
}

/** Each session by its own name, by the process that requested it, and by the name on which it was opened. */
function sessionsIn({ timeline: { branch } }: Debugger): Map<string, readonly Site[]> {
  const { sessions } = branch.momentAt(branch.length).configuration;
  const named = new Map<string, Site[]>();
  for (const { request, sites } of sessions)
    for (const name of [
      sessions.length === 1 ? "s" : `s@${request.name}`,
      request.name,
      request.sharedName,
    ]) {
      if (!named.has(name)) named.set(name, []);
      named.get(name)?.push(...sites);
    }
  return named;
}

function variableOf(message: Send, { owner, name }: Reference): Value | undefined {
  if (owner && owner !== message.location) return undefined;
  const field = owner ? undefined : fieldOf(message, name);
  if (field !== undefined) return field;
  for (const [variable, { value }] of variablesOf(message)) if (variable === name) return value as Value;
  return undefined;
}

const TESTS: Record<Kind, (run: Debugger, subject: string) => Test> = {
  role({ system }, subject) {
    const names = known("role", subject, playersOf(system));
    const roles = new Set(
      system.sites.flatMap(({ name, role }) => (names.has(name) || names.has(role.name) ? role : [])),
    );
    return (action) =>
      roles.has(action.site.role) ||
      roles.has(action.location.site.role) ||
      (action.kind === "send" && roles.has(action.transition.pair.to));
  },
  label(run, subject) {
    const labels = known("label", subject, labelsIn(run));
    const recording = recordingOf(run.system);
    // A call's answer belongs with it.
    return (action) => {
      if (action.kind !== "send") return false;
      const recorded = recording && recordedOf(action);
      const request = recorded && recording.requestOf(recorded);
      return (
        labels.has(action.transition.label ?? "") || (request !== undefined && labels.has(request.label))
      );
    };
  },
  session(run, subject) {
    const sessions = sessionsIn(run);
    const names = known("session", subject, new Set(sessions.keys()));
    const sites = new Set([...names].flatMap((name) => sessions.get(name) ?? []));
    return ({ site }) => sites.has(site.root);
  },
  if({ system }, subject) {
    const typed = compileTyped(system, subject);
    return (action) => {
      const outcome = action.kind === "send" && typed.evaluate((reference) => variableOf(action, reference));
      return outcome !== false && "value" in outcome && outcome.value === true;
    };
  },
};

function guessKind(run: Debugger, subject: string): Kind {
  const [first = ""] = namesIn(subject);
  const candidates = {
    role: playersOf(run.system),
    label: labelsIn(run),
    session: new Set(sessionsIn(run).keys()),
  };
  for (const kind of ["role", "label", "session"] as const) if (candidates[kind].has(first)) return kind;
  if (/[=<>!(]/.test(subject)) return "if";
  const hint = didYouMean(
    first,
    Object.values(candidates).flatMap((names) => [...names]),
  );
  throw new CommandError(
    `"${first}" is no role, label or session; ${hint ?? `an expression starts with "if"`}`,
  );
}

export class Filter {
  /** As it would be typed after `filter`. */
  readonly text: string;
  readonly events = new EventIndex(scanFor((event) => this.admits(event)));
  /** Those of the events that send a message. */
  readonly sends = new EventIndex(
    scanFor(
      (event) =>
        isForward(event.step.rule) &&
        (event.step.partner !== null || event.action?.kind === "send") &&
        this.admits(event),
    ),
  );
  readonly messages = new SentIndex((message) => this.test(message));
  private readonly test: Test;

  /** The kind may be left out where the text itself tells it. */
  constructor(run: Debugger, typed: string) {
    const [, first = "", rest = ""] = /^(\S*)\s*(.*)$/s.exec(typed.trim()) ?? [];
    const stated = rest === "" ? undefined : KINDS.find((kind) => kind === first.toLowerCase());
    const subject = stated ? rest : typed.trim();
    const kind = stated ?? guessKind(run, subject);
    this.test = TESTS[kind](run, subject);
    this.text = `${kind} ${subject}`;
  }

  /** Null if it makes no sense for that run, as after a reload that renames a role. */
  carriedTo(run: Debugger): Filter | null {
    try {
      return new Filter(run, this.text);
    } catch (failure) {
      if (failure instanceof CommandError) return null;
      throw failure;
    }
  }

  admits({ action }: LoggedEvent): boolean {
    return action !== null && this.test(messageOf(action) ?? action);
  }
}
