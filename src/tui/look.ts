import type { Send } from "../engine/index.js";
import type { RecordedMessage } from "../history/index.js";

/** A message of the present state, or one of a recording, which may also be ahead or rolled back. */
export type AnyMessage = Send | RecordedMessage;

/** How the user wants the panes drawn. */
export class Look {
  /** Whether rows lead with the paper's rule names, rather than with who sent what. */
  notation = false;
  /** The chart's leftmost lifeline, or null while it follows the run. */
  firstLifeline: number | null = null;
  readonly hiddenLifelines = new Set<string>();
  /** The branches of trees that the user has opened (true) or folded (false). */
  readonly folds = new Map<string, boolean>();
  /** The message that was selected or opened last. Null after a move, when the panes follow the run again. */
  message: AnyMessage | null = null;
}
