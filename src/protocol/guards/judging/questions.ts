// How a possible fault is put to the solver, and what comes of it.
import { type Diagnostic, excerpt, type Span, showMessage } from "../../../support/index.js";
import { showValue, toJson, type Value } from "../../data/value.js";
import type { Condition } from "../../protocol.js";
import type { Edge, Node } from "../../solver/system.js";
import type { Witness } from "../../solver/witness.js";
import type { Messages, Showing } from "./showing.js";

interface Label extends Messages {
  readonly question?: SolverQuestion;
}

export interface SolverQuestion {
  /** To follow "could not decide whether". */
  readonly whether: string;
  readonly span: Span;
  /** Set where the fault makes the protocol unimplementable. */
  readonly breach?: { readonly role: string; readonly condition: Condition };
  explain(witness: Witness<Label>): Diagnostic;
  show?(witness: Witness<Label>): Showing;
}

export type GuardEdge = Edge<Label>;
export type GuardNode = Node<Label>;

export function ask(
  node: GuardNode,
  question: SolverQuestion | undefined,
  take: GuardEdge["take"],
  steps?: Label["steps"],
): GuardEdge {
  const edge = { label: { question, steps }, next: null, writes: [], take };
  node.edges.push(edge);
  return edge;
}

const SHOWN_MESSAGES = 8;
const SHOWN_VALUE = 60;

export function showSent(label: string | null, sent: readonly Value[]): string {
  return showMessage(label, sent.map(toJson));
}

/** `A -> B : ask(3). B -> A : no`, or the last of them. */
export function describeRun(witness: Witness<Label>, run = 0): string {
  const messages = witness.flatMap(({ label, sent }) => {
    const term = label.steps?.[run]?.message.term;
    return term ? `${term.from} -> ${term.to} : ${showSent(term.label, sent)}` : [];
  });
  const skipped = messages.length - SHOWN_MESSAGES;
  return (skipped > 1 ? [`(${skipped} messages)`, ...messages.slice(skipped)] : messages).join(". ");
}

/** ` when age = 18`, with the values that the run ends with. */
export function describeValues(
  witness: Witness<Label>,
  names: readonly string[],
  slots: readonly number[],
): string {
  const values = [...new Set(slots)].flatMap((slot) => {
    const value = witness.at(-1)?.slots[slot];
    return value === undefined ? [] : `${excerpt(names[slot] ?? "")} = ${showValue(value, SHOWN_VALUE)}`;
  });
  return values.length > 0 ? ` when ${values.join(", ")}` : "";
}

export function runHint(witness: Witness<Label>): string | undefined {
  const run = describeRun(witness);
  return run ? `a run that leads here: ${run}` : undefined;
}
