import type { Step } from "../engine/index.js";
import type { Move } from "../history/index.js";
import type { Cut } from "../reversal/index.js";
import type { Debugger } from "./debugger.js";
import type { State } from "./state.js";

/** A line of an answer, perhaps with the command that acts on what it lists. */
export type ListLine = string | { readonly text: string; readonly command: string };

export function textOfLine(line: ListLine): string {
  return typeof line === "string" ? line : line.text;
}

/** Where commands send what they have to say: a screen, a terminal or a test. All of it is optional. */
export interface Reporter {
  /** Each event, as it is added. */
  step?(move: Move, run: Debugger): void;
  /** One line on what a command did. */
  say?(text: string): void;
  /** A remark that matters even where only results are wanted. Without it, `say` gets it. */
  aside?(text: string): void;
  /** Something that went wrong without stopping the command. */
  warn?(text: string): void;
  /** An answer of several lines. */
  list?(title: string, lines: readonly ListLine[]): void;
  state?(state: State): void;
  /** The causal past that `why` found. */
  highlight?(lasts: Cut): void;
  /** Takes a nondeterministic choice to the user. Without it the seed decides. */
  choose?(steps: readonly Step[]): void;
}
