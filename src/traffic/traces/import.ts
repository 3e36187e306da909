import type { Answer } from "../../engine/index.js";
import { actorOf, labelsBeside, operationOf, type Protocol } from "../../protocol/index.js";
import type { Notice } from "../events.js";
import type { ReadOptions } from "../formats/format.js";
import { readTraffic } from "../read.js";
import type { TraceInput } from "../reading/inputs.js";
import { MessageRecords } from "./message-records.js";
import { Entries, type Entry, placeOfEntry } from "./record.js";
import { Replay, sendersAwaitedBy } from "./replay.js";
import { type Conclusion, conclude } from "./search.js";
import type { Inferred } from "./silent-roles.js";
import { type SessionVerdict, verdictOf } from "./verdict.js";

export interface RecordedSession {
  readonly verdict: SessionVerdict;
  readonly records: number;
  /** Every role's actions, for the engine to play. */
  recordings(): Map<string, Answer[]>;
}

export interface ImportedTraces {
  /** In the order of their first records. */
  readonly sessions: readonly RecordedSession[];
  readonly warnings: readonly Notice[];
}

/** Each record, in the order read, with its line's text. */
type Texts = Map<Entry, string>;

/** Reads the traces into memory, or only one session of them. Throws `TraceError`. */
export async function importTraces(
  protocol: Protocol,
  inputs: readonly TraceInput[],
  only?: string,
  options: ReadOptions = {},
): Promise<ImportedTraces> {
  const bySession = new Map<string | null, Texts>();
  const converter = new MessageRecords(protocol, only);
  const keep = (entry: Entry, text: string): void => {
    if (only !== undefined && entry.session !== only && converter.messages === 0) return;
    bySession.set(entry.session, (bySession.get(entry.session) ?? new Map()).set(entry, text));
  };
  const entries = new Entries(protocol, keep);
  const isPipe = !inputs.every((input) => input.isRepeatable);
  for await (const events of readTraffic(inputs, { ...options, roles: entries.roleNames }))
    entries.take(converter.convert(events), isPipe);
  entries.finish();
  const sessions = [...bySession].map(([session, texts]) => {
    const replay = new Replay(protocol);
    for (const entry of texts.keys()) replay.add(entry);
    const conclusion = conclude(replay);
    const verdict = verdictOf(session, conclusion.problem);
    return { verdict, records: texts.size, recordings: () => recordingsOf(conclusion, texts) };
  });
  return { sessions, warnings: entries.warnings };
}

function recordingsOf({ guess, problem }: Conclusion, texts: Texts): Map<string, Answer[]> {
  const { protocol } = guess.replay;
  const recordings = new Map(protocol.roles.map(({ name }): [string, Answer[]] => [name, []]));
  for (const [entry, text] of texts) recordings.get(entry.role.name)?.push(recordedAnswer(entry, text));

  // So that a finished session is seen to end.
  guess.takeForced();
  const inferred: Inferred[] = [];
  for (let action = guess.inferred; action; action = action.earlier) inferred.push(action);
  for (const action of inferred.reverse()) {
    const actor = actorOf({ op: operationOf(action.transition), pair: action.transition.pair });
    recordings.get(actor.name)?.push(inferredAnswer(action, texts));
  }

  for (const player of guess.replay.players) {
    const { role, state, backlog } = player;
    const answers = recordings.get(role.name) ?? [];
    const { at, text } = answers.at(-1) ?? {};
    if (state.kind === "end" && !backlog.head) answers.push({ op: "return", at, text });
    // Only a role that is seen to wait makes a deadlock for the engine.
    const [peer, other] = sendersAwaitedBy(player);
    if (peer && !backlog.head && problem?.kind === "deadlock")
      answers.push(
        other ? { op: "await", waits: [{}], at, text } : { op: "receive", peer: peer.name, at, text },
      );
  }
  if (problem?.kind === "unsent" || (problem?.kind === "violation" && !guess.replay.problem))
    markUnplayable(recordings, problem.entry, problem.message, texts);
  return recordings;
}

/** To the engine, a receipt whose message never comes is only a wait. The trace says that it happened. */
function markUnplayable(
  recordings: Map<string, Answer[]>,
  entry: Entry,
  message: string,
  texts: Texts,
): void {
  const answers = recordings.get(entry.role.name) ?? [];
  const at = placeOfEntry(entry);
  const index = [...texts.keys()].filter(({ role }) => role === entry.role).indexOf(entry);
  answers.splice(index, answers.length, { op: "fail", message, at, text: answers[index]?.text });
}

function recordedAnswer(entry: Entry, text: string): Answer {
  const { op, peer, label, values } = entry;
  const common = { peer, at: placeOfEntry(entry), text, ...(values && { values }) };
  if (op === "send") return { op, label: label ?? null, ...common };
  return { op, ...(label !== undefined && { label }), ...common };
}

function inferredAnswer({ transition, witness }: Inferred, texts: Texts): Answer {
  const { label, payload } = transition;
  const peer = transition.peer.name;
  const place = witness
    ? { at: placeOfEntry(witness), text: `inferred from ${texts.get(witness)}` }
    : { text: "inferred from the protocol" };
  if (operationOf(transition) === "receive")
    return { op: "receive", peer, ...(labelsBeside(transition).size > 0 && { label }), ...place };
  const values = payload.length === 0 ? [] : witness?.values;
  return { op: "send", peer, label, ...(values && { values }), ...place };
}
