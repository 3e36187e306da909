// The state as JSON: the `state` command, `run --json` and the library all give this shape.

import {
  actionCount,
  allThreads,
  type Configuration,
  digest,
  isForward,
  isStable,
  isWaiting,
  type Mode,
  monitorOf,
  type Session,
  sessionName,
  showCode,
  stepName,
  toJson,
} from "../engine/index.js";
import {
  compare,
  type GlobalRule,
  type MessageJson,
  type Move,
  messageJson,
  type Order,
  type Problem,
  pendingMessages,
  type Recording,
  receiptsNewestFirst,
  recordingOf,
  type Status,
  type SwapRule,
  showMonitorType,
  storeNewestFirst,
} from "../history/index.js";
import { type Role, showExchange, valuesKnown } from "../protocol/index.js";
import { type Discipline, isUnrestrained } from "../reversal/index.js";
import { describeHeap, hasRoomToWrite, type Json } from "../support/index.js";
import type { Debugger } from "./debugger.js";
import { restraintsJson, type SpentJson, type TriedChoice } from "./restraints.js";
import { CommandError } from "./task.js";

export interface QueueJson {
  history: MessageJson[];
  pending: MessageJson[];
}

export interface SessionJson extends QueueJson {
  name: string;
  protocol: string;
  /** Only a protocol with guards has `known`: the values that the role knows and that later guards read. */
  monitors: Record<
    string,
    { type: string; tagged: boolean; store: [string, Json][]; known?: [string, Json][] }
  >;
  /** With `queues local`: each role's own queue. */
  queues?: Record<string, QueueJson>;
}

export interface ProblemJson
  extends Pick<Problem, "kind" | "cause" | "message" | "at" | "expected" | "tried"> {
  location: string;
}

export interface State {
  event: number;
  branch: number;
  mode: Mode;
  status: Status;
  stable: boolean;
  digest: string;
  forward: string[];
  backward: string[];
  last: {
    step: string;
    global: readonly GlobalRule[];
    order: Order | null;
    swaps?: readonly SwapRule[];
    inTheWay?: string;
  } | null;
  problems: ProblemJson[];
  /** The processes that are not in a session. */
  waiting: string[];
  threads: { location: string; host: string; process: string; actions: number }[];
  sessions: SessionJson[];
  /** These three are there once the protocol has a mark, or the discipline is not `causal`. */
  discipline?: Discipline;
  spent?: SpentJson[];
  tried?: TriedChoice[];
  /** For traffic that was opened with no protocol. It is of the whole recording, wherever the cursor is. */
  recording?: {
    name: string | null;
    messages: number;
    protocol: string | null;
    findings: { severity: "error" | "warning"; message: string; at: string }[];
  };
}

export function stateOf(run: Debugger): State {
  const { timeline, settings, configuration, steps } = run;
  const { status, problems } = run.outcome;
  const { lastMove } = timeline;
  const recording = recordingOf(configuration.system);
  const sessions = configuration.sessions.map((session) =>
    sessionJson(configuration, session, settings.queues === "local"),
  );
  if (!hasRoomToWrite(sessions))
    throw new CommandError(
      `the values at event ${timeline.event} are too large to write as JSON in ${describeHeap()}; ask for the state of a shorter run`,
    );
  return {
    event: timeline.event,
    branch: timeline.branch.id,
    mode: settings.mode,
    status,
    stable: isStable(configuration),
    digest: digest(configuration),
    forward: steps.filter(({ rule }) => isForward(rule)).map(stepName),
    backward: steps.filter(({ rule }) => !isForward(rule)).map(stepName),
    last: lastMove && lastJson(lastMove),
    problems: problems.map(problemJson),
    waiting: configuration.system.sites
      .filter((site) => isWaiting(configuration, site))
      .map((site) => site.name),
    threads: allThreads(configuration).map((thread) => ({
      location: thread.location.name,
      host: thread.location.site.role.name,
      process: showCode(thread.code),
      actions: actionCount(thread),
    })),
    sessions,
    ...(!isUnrestrained(run.moment.ledger, settings.discipline) && restraintsJson(run)),
    ...(recording && { recording: recordingJson(recording) }),
  };
}

function recordingJson({ conversation, messages, protocol, findings }: Recording): State["recording"] {
  const found = findings.map(({ severity, sentence, at }) => ({ severity, message: sentence, at }));
  return { name: conversation.name, messages: messages.length, protocol, findings: found };
}

function problemJson({ kind, cause, location, message, at, expected, tried }: Problem): ProblemJson {
  return { kind, location: location.name, message, at, cause, expected, tried };
}

function lastJson(move: Move): State["last"] {
  const { global, order, swaps, inTheWay } = compare(move);
  return {
    step: stepName(move.step),
    global,
    order,
    ...(swaps.length > 0 && { swaps }),
    ...(inTheWay && { inTheWay: showExchange(inTheWay) }),
  };
}

function queueJson(configuration: Configuration, session: Session, role?: Role): QueueJson {
  return {
    history: Array.from(receiptsNewestFirst(configuration, session, role), ({ message }) =>
      messageJson(message),
    ).reverse(),
    pending: Array.from(pendingMessages(configuration, session, role), messageJson),
  };
}

function sessionJson(configuration: Configuration, session: Session, local: boolean): SessionJson {
  const monitors = session.sites.map((site) => {
    const monitor = monitorOf(configuration, site);
    const store = Array.from(storeNewestFirst(monitor), ({ name, value }): [string, Json] => [
      name,
      toJson(value),
    ]);
    const { knowledge } = monitor;
    const known =
      knowledge && valuesKnown(knowledge).map(([name, value]): [string, Json] => [name, toJson(value)]);
    return [
      site.role.name,
      {
        type: showMonitorType(monitor),
        tagged: monitor.tagged,
        store: store.reverse(),
        ...(known && { known }),
      },
    ] as const;
  });
  const queues =
    local && session.sites.map(({ role }) => [role.name, queueJson(configuration, session, role)] as const);
  return {
    name: sessionName(configuration, session),
    protocol: session.request.protocol.name,
    ...queueJson(configuration, session),
    monitors: Object.fromEntries(monitors),
    ...(queues && { queues: Object.fromEntries(queues) }),
  };
}
