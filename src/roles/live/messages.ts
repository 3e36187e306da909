// What the oracle and a role's worker say to each other.
import type { MessagePort } from "node:worker_threads";
import type { Answer, EffectResult, Question, Turn } from "../../engine/index.js";
import { parseJson, stringifyJson } from "../../support/index.js";

export type Place = Pick<Answer, "at" | "text">;

/** A line of the user's code that leaves a mark when it runs. */
export interface MarkedLine {
  readonly kind: "loop" | "await" | "return";
  readonly place: Place;
}

export interface WorkerSetup {
  readonly module: string;
  /** The file that `import … from "rmp-tui"` gets. */
  readonly library: string;
  readonly port: MessagePort;
  /** Shared counters, indexed by `Signal`. */
  readonly signals: Int32Array;
}

export const Signal = {
  /** Goes up after each answer is posted. The oracle sleeps on it. */
  answers: 0,
  /** Goes up whenever the worker gets somewhere, which restarts the time limit. */
  progress: 1,
  /** Not 0 while the worker starts up or compiles, which is not the role's time. */
  preparing: 2,
  /** The number of the site that the role passed last, since its last call. Sites count from 1. */
  site: 3,
} as const;

export type Request = Pick<Question, "effects"> &
  (
    | { readonly kind: "start"; readonly past: readonly Turn[]; readonly hasArms?: boolean }
    | { readonly kind: "resume"; readonly received: Turn["received"] }
  );

/** All but the answer is posted as it happens, so that it is not lost if the role then spins. */
export type Report =
  | { readonly kind: "output"; readonly line: string }
  | { readonly kind: "effect"; readonly index: number; readonly result: EffectResult }
  /** The last that was seen of the role; `doing` ends the sentence "it spins or hangs …". */
  | { readonly kind: "seen"; readonly place: Place; readonly doing: string }
  | { readonly kind: "site"; readonly site: MarkedLine }
  | { readonly kind: "answer"; readonly answer: Answer };

/** They travel as text, since a port copies values by recursion, and data may be deeper than the stack. */
export function pack(message: Request | Report): string {
  return stringifyJson(message);
}

export function unpack<Message extends Request | Report>(packed: string): Message {
  return parseJson(packed) as unknown as Message;
}
