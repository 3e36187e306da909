import type { Step } from "../engine/index.js";
import type { Move } from "../history/index.js";
import type { Debugger } from "./debugger.js";
import type { Result } from "./results.js";
import type { State } from "./state.js";
import type { Explained, Past } from "./why/explanation.js";

/** A line of an answer, with what a screen needs to know of it. */
export type ListLine =
  | string
  | {
      readonly text: string;
      /** What the text tells of. It goes first, with a colon. */
      readonly label?: string;
      /** The command that acts on what it lists. */
      readonly command?: string;
      /** The name of the action that it stands for. */
      readonly action?: string;
      /** The place in a file that it is about, which goes before the text with `after` between them. */
      readonly at?: { readonly place: string; readonly after: string };
      /** It adds to the line above. */
      readonly isDetail?: boolean;
    };

export function textOfLine(line: ListLine, showPlace = (place: string): string => place): string {
  if (typeof line === "string") return line;
  const { text, label, at, isDetail } = line;
  if (label !== undefined) return `${label}: ${text}`.trimEnd();
  return `${isDetail ? "    " : ""}${at ? showPlace(at.place) + at.after : ""}${text}`;
}

/** Where commands send what they have to say: a screen, a terminal or a test. All of it is optional. */
export interface Reporter {
  /** Each event, as it is added. */
  step?(move: Move, run: Debugger): void;
  /** What an operation found or did. The members below get the same in words. */
  result?(result: Result): void;
  /** One line on what a command did. */
  say?(text: string): void;
  /** A remark that matters even where only results are wanted. Without it, `say` gets it. */
  aside?(text: string): void;
  /** A watch's new value. Without it, `say` gets it. */
  watched?(text: string): void;
  /** Something that went wrong without stopping the command. */
  warn?(text: string): void;
  /** An answer of several lines. */
  list?(title: string, lines: readonly ListLine[]): void;
  state?(state: State): void;
  /** A screen draws the answers of `why` itself, and then gets no result or words for them. */
  answer?(answer: Explained, run: Debugger): void;
  past?(past: Past, run: Debugger): void;
  /** Takes a nondeterministic choice to the user. Without it the seed decides. */
  choose?(steps: readonly Step[]): void;
}
