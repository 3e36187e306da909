// What can be wrong with a recorded session, in words.

import {
  describeExpected,
  describeOperation,
  describeRefusedMessage,
  type KnowledgeByArm,
  type LocalState,
  type Message,
  type Protocol,
} from "../../protocol/index.js";
import { type Json, showMessage } from "../../support/index.js";
import { type Entry, placeOfEntry } from "./record.js";

export interface SessionProblem {
  readonly kind: "violation" | "mismatch" | "unsent" | "deadlock" | "incomplete" | "undecided";
  readonly message: string;
  readonly entry: Entry;
}

function actionOf({ op, peer, label, values }: Entry): string {
  return describeOperation(op, peer, label, values);
}

export function refusal(
  entry: Entry,
  state: LocalState,
  knowledge?: KnowledgeByArm,
  message: Message = entry,
): SessionProblem {
  return { kind: "violation", message: describeRefusedMessage(entry.role, state, message, knowledge), entry };
}

export function departure(entry: Entry, { name }: Protocol): SessionProblem {
  const message = `${entry.role.name} ${actionOf(entry)}, which leaves the global type: no run of ${name} has it beside what the others have done`;
  return { kind: "violation", message, entry };
}

export function afterEnd(entry: Entry): SessionProblem {
  const message = `${entry.role.name} ${actionOf(entry)}, but the session has already reached the protocol's end`;
  return { kind: "violation", message, entry };
}

export function mismatch(
  entry: Entry,
  sent: { readonly label: string | null; readonly values?: readonly Json[]; readonly witness?: Entry },
): SessionProblem {
  const where = sent.witness ? ` at ${placeOfEntry(sent.witness)}` : "";
  const message = `${entry.role.name} ${actionOf(entry)}, which differs from what ${entry.peer} sent${where}: ${showMessage(sent.label, sent.values)}`;
  return { kind: "mismatch", message, entry };
}

export function unsent(entry: Entry, sendersNewest: Entry): SessionProblem {
  const message = `${entry.role.name} ${actionOf(entry)}, which nobody sent: ${entry.peer}'s records end at ${placeOfEntry(sendersNewest)}`;
  return { kind: "unsent", message, entry };
}

export function unexplained(entry: Entry, sendersState: LocalState): SessionProblem {
  const message = `${entry.role.name} ${actionOf(entry)}, which nobody sent: ${entry.peer} logged nothing, and the protocol expects it to ${describeExpected(sendersState)}`;
  return { kind: "unsent", message, entry };
}
