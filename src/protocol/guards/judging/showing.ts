// The solver's witness of a fault, as sends and receipts that the engine can take.
import { isDatum, type Value } from "../../data/value.js";
import type { Act, Counterexample, Operation, Protocol } from "../../protocol.js";
import type { Witness } from "../../solver/witness.js";
import type { StageStep } from "./stages.js";

export interface Messages {
  /** The message that the edge stands for, in the first of two runs and in the second. */
  readonly steps?: readonly (StageStep | null)[];
  /** It is sent, but has not arrived when the run ends. */
  readonly isLate?: boolean;
}

export type Parties = Pick<Protocol, "roles" | "pairs">;

interface Move {
  readonly op: Operation;
  readonly step: StageStep;
  readonly values: readonly Value[];
}

export interface Showing {
  readonly moves: readonly Move[];
  readonly ending: Counterexample["ending"];
  readonly role: string;
}

/** One of the witness's runs. A role that is kept waiting does no more, nor does whoever then waits for it. */
export function movesIn(witness: Witness<Messages>, run = 0): Move[] {
  const waiting = new Set<string>();
  return witness.flatMap(({ label, sent: values }): Move[] => {
    const step = label.steps?.[run];
    if (!step) return [];
    const { from, to } = step.message.term;
    if (label.isLate || waiting.has(from)) waiting.add(to);
    const ops: Operation[] = waiting.has(from) ? [] : waiting.has(to) ? ["send"] : ["send", "receive"];
    return ops.map((op) => ({ op, step, values }));
  });
}

/** Null if the run passes a call's invitation to itself, which no pair carries. */
export function counterexampleOf(
  { pairs, roles }: Parties,
  showing: Showing | undefined,
): Counterexample | null {
  const role = roles.find(({ name }) => name === showing?.role);
  if (!showing || !role) return null;
  const acts: Act[] = [];
  for (const { op, step, values } of showing.moves) {
    const { from, to, label, payload } = step.message.term;
    const pair = pairs.find((each) => each.from.name === from && each.to.name === to);
    if (!pair || from === to) return null;
    acts.push({
      op,
      pair,
      label,
      payload,
      ...(values.length === payload.length && values.every(isDatum) && { values }),
    });
  }
  return { acts, loop: [], ending: showing.ending, role, shortest: false };
}
