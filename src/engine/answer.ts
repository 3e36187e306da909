import type { Role, Wait } from "../protocol/index.js";
import type { Json } from "../support/index.js";

/** What an `effect` gave, kept so that it never runs twice. */
export interface EffectResult {
  /** With neither of these it returned `undefined`, which JSON cannot hold. */
  readonly returned?: Json;
  readonly threw?: string;
  /** Beside an `[undo 0]` exchange, which effect it was: the line of its call, and the start of its function. */
  readonly call?: string;
  readonly code?: string;
}

/**
 * The next action of a role that lives outside the calculus: live code or a recorded trace.
 * It is plain data, so the log can keep it and a saved run opens without the code.
 */
export type Answer = {
  /** `file:line` or `file:line:column`: the call in the user's code, or the record in the trace. */
  readonly at?: string;
  /** The text of that line. */
  readonly text?: string;
  /** Lines written to the console since the role's previous action. */
  readonly output?: readonly string[];
  /** The effects that ran since the role's previous action, in order. */
  readonly effects?: readonly EffectResult[];
} & (
  | {
      readonly op: "send";
      readonly peer: string;
      readonly label: string | null;
      /** Left out by a trace that did not record them; then no payload is checked. */
      readonly values?: readonly Json[];
    }
  | {
      readonly op: "receive";
      readonly peer: string;
      /** `branch` takes a labelled message and `receive` an unlabelled one; left out, either fits. */
      readonly labelled?: boolean;
      /** What a trace says arrived. A message that differs is a violation. */
      readonly label?: string | null;
      readonly values?: readonly Json[];
    }
  /** It takes whichever message comes next, of those that one of its waiting calls asks for. */
  | {
      readonly op: "await";
      readonly waits: readonly Wait[];
      /** A program was silent where one arm sends and another receives. If the run comes to a stop, it is asked again. */
      readonly maySend?: boolean;
    }
  /** The function returned. */
  | { readonly op: "return" }
  /** The trace holds no more of this role. That is no violation: the session is incomplete. */
  | { readonly op: "silent" }
  /** It threw, hung, could not be loaded or was not deterministic. */
  | { readonly op: "fail"; readonly message: string }
);

/** One action that such a role has performed. */
export interface Turn {
  readonly answer: Answer;
  /** The message that a receive was given. */
  readonly received: {
    readonly peer: string;
    readonly label: string | null;
    readonly values: readonly Json[];
  } | null;
}

export function isUndecided(answer: Answer | null | undefined): boolean {
  return answer?.op === "await" && answer.maySend === true;
}

/** What `exec` runs, and the role that tells when it receives. */
export interface RoleProgram {
  readonly command: string;
  readonly role: Role;
}

/** Asks a live role what it does after the actions in its past. */
export interface Question {
  /** The location's name. */
  readonly location: string;
  readonly role: string;
  /** The module's path, joined to the folder of the file that names it. */
  readonly module: string;
  /** Set for `exec`. Then `module` is the folder that it runs in. */
  readonly program?: RoleProgram;
  /** Set when its answer to this question was undecided, and nothing else can happen. */
  readonly insists?: boolean;
  /** Whether the role is ever in several arms of a `par`, and so may have several calls waiting. */
  readonly hasArms?: boolean;
  /** The newest action, or null at the start. */
  readonly latest: Turn | null;
  /** Every action so far, oldest first. It costs the length of the run, so it is only for running again. */
  past(): Turn[];
  /** Set beside an `[undo 0]` exchange: what its effects gave on other branches. They must not run again. */
  readonly effects?: readonly EffectResult[];
}

export interface Oracle {
  /**
   * Blocks for a few milliseconds at most. Undefined means "not yet": ask the same question again.
   * An oracle that gave `latest.answer` as its last answer for the location can go on from there.
   */
  ask(question: Question): Answer | undefined;
  close(): void;
}
