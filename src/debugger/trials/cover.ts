// Tries each branch of a role against a program, run after run, until nothing new comes or the program fails.
import { printMessageType } from "../../language/index.js";
import { statesFrom, type Transition } from "../../protocol/index.js";
import { timeLimitFromEnvironment } from "../../roles/index.js";
import { placeOf } from "../../support/index.js";
import type { Task } from "../task.js";
import type { Cast } from "./cast.js";
import { Search } from "./search.js";
import { type Shrunk, shrink } from "./shrink.js";
import type { Trouble } from "./trial.js";

const DEFAULT_RUNS = 20;
const DEFAULT_MAX_STEPS = 2000;

export interface CoverOptions {
  /** It stops after this many runs in a row that take no new transition. */
  readonly runs?: number;
  readonly seed?: number;
  readonly timeLimit?: number;
  readonly maxSteps?: number;
}

export interface TransitionCount {
  readonly op: "send" | "receive";
  readonly peer: string;
  readonly label: string | null;
  /** The label with the types of its values. */
  readonly message: string;
  readonly at: string;
  readonly times: number;
}

export interface Coverage {
  readonly runs: number;
  /** Every transition of the role, in the order in which they are written. */
  readonly transitions: readonly TransitionCount[];
  /** Why a generated role could not go on, if that happened. */
  readonly obstacle: Trouble | undefined;
  /** `events` is the length of the run that first failed. */
  readonly failure: (Shrunk & { readonly events: number }) | undefined;
}

/** It yields a text when it begins a run, or the shrinking; and a promise that it must wait for. */
export function* cover(cast: Cast, options: CoverOptions): Task<Coverage> {
  const { timeLimit = timeLimitFromEnvironment(), maxSteps = DEFAULT_MAX_STEPS } = options;
  const limits = { timeLimit, maxSteps };
  const search = new Search(cast, options.seed ?? 0);
  let obstacle: Trouble | undefined;
  let failure: Coverage["failure"];
  let runs = 0;
  for (let idle = 0; idle < (options.runs ?? DEFAULT_RUNS) && !failure; ) {
    const known = search.taken.size;
    yield `run ${++runs}`;
    const tried = yield* cast.trial(search.nextWalk(), limits);
    idle = search.taken.size > known ? 0 : idle + 1;
    obstacle ??= tried.obstacle;
    if (!tried.failure) continue;
    yield `shrinking the failure of run ${runs}`;
    failure = { ...(yield* shrink(cast, search, tried, limits)), events: tried.length };
  }
  const transitions = [...statesFrom([cast.role.start])]
    .flatMap((state) => state.transitions)
    .sort((a, b) => a.span.start - b.span.start)
    .map((transition) => countOf(transition, search.taken.get(transition) ?? 0));
  return { runs, transitions, obstacle, failure };
}

function countOf(transition: Transition, times: number): TransitionCount {
  const { source, peer, label, span } = transition;
  const op = source.kind === "send" ? "send" : "receive";
  return { op, peer: peer.name, label, message: printMessageType(transition), at: placeOf(span), times };
}
