import type { Debugger, Filter, Reading, Restraints } from "../../debugger/index.js";
import type { Action, Step } from "../../engine/index.js";
import type { Comparison, Move, Outcome } from "../../history/index.js";
import type { AnyMessage, Look } from "../look.js";
import type { Line, Typesetter } from "../text.js";

export interface Row {
  readonly line: Line;
  /** Faint text for the right edge: the first of them that there is room for. */
  readonly asides?: readonly string[];
  /** In a tree, what goes before the line: two cells a level. */
  readonly guides?: string;
  /** Remarks that go under it. */
  readonly below?: readonly Line[];
  /** The last event changed it. */
  readonly changed?: boolean;
  /** The action of the present state that rollback and why take this row to mean. */
  readonly action?: Action | null;
  /** How a command would name what it means, where the row has only that. */
  readonly target?: string;
  readonly message?: AnyMessage;
  /** What enter does, if the row is no message. */
  readonly command?: string;
  /** Enter travels to it, rather than opening its message. */
  readonly isTravel?: boolean;
  readonly fold?: { readonly key: string; readonly isOpen: boolean };
  /** Its place in the user's own file, as `file:line` or `file:line:column`. */
  readonly at?: string;
  readonly copy?: () => string;
  /** What would follow `break` to stop here. */
  readonly breakpoint?: string;
  readonly step?: Step;
  readonly event?: number;
  /** How many lines it may take in a pane that is not zoomed, and how far those after the first are indented. */
  readonly lines?: number;
  readonly indent?: number;
}

/** Rows are made only when they are shown, since a pane may have millions. */
export interface Rows {
  readonly length: number;
  at(index: number): Row | undefined;
}

export interface Content {
  readonly title: string;
  readonly note?: Line;
  readonly rows: Rows;
  /** The row to keep in view. */
  readonly follow: number;
  /** Its rows are only for reading, so the arrow keys scroll them and select none. */
  readonly isText?: boolean;
  /** Lines that stay in place above and below the rows. */
  readonly header?: Line;
  readonly footer?: Line;
  /** Its rows are what the log's events did, so searching it is searching the log. */
  readonly isOfEvents?: boolean;
  /** Which lifeline is leftmost, and the last that can be. */
  readonly panning?: { readonly first: number; readonly last: number };
}

/** What a rollback would undo, or what `why` found. */
export interface Highlight {
  readonly kind: "future" | "past";
  marks(row: Row): boolean;
}

/** What all panes read off the present event, worked out once. */
export interface Scene {
  readonly run: Debugger;
  readonly move: Move | null;
  /** The actions that the last event performed, marked or undid. */
  readonly touched: readonly Action[];
  /** The message that the last event sent, received or undid. */
  readonly message: AnyMessage | null;
  readonly filter: Filter | null;
  readonly watches: readonly (Reading & { readonly isChanged: boolean })[];
  readonly comparison: Comparison | null;
  readonly outcome: Outcome;
  readonly restraints: Restraints;
  readonly steps: readonly Step[];
}

export interface Room {
  readonly width: number;
  readonly height: number;
  readonly focused: boolean;
  readonly zoomed: boolean;
  readonly typesetter: Typesetter;
  readonly look: Look;
  /** The rows are wanted for their text, and not to be shown. */
  readonly isWhole?: boolean;
}

export type Pane = (scene: Scene, room: Room) => Content;

const LONGEST_ZOOMED_TEXT = 400_000;

/** How much of a term or value is worth printing. */
export function textLimit({ width, zoomed, isWhole }: Room, lines = 1): number {
  return zoomed || isWhole ? LONGEST_ZOOMED_TEXT : width * lines;
}

export function joined(parts: readonly Rows[]): Rows {
  return {
    length: parts.reduce((sum, part) => sum + part.length, 0),
    at(index) {
      let offset = index;
      for (const part of parts) {
        if (offset < part.length) return part.at(offset);
        offset -= part.length;
      }
      return undefined;
    },
  };
}

/** Rows from a list of makers, each called only if its row is shown. */
export function deferred(makers: readonly (() => Row)[]): Rows {
  return { length: makers.length, at: (index) => makers[index]?.() };
}

/** Random access to a sequence that is read only as far as is asked for. */
export function lazily<Item>(items: Iterator<Item>): (index: number) => Item {
  const read: Item[] = [];
  return (index) => {
    while (read.length <= index) read.push(items.next().value);
    return read[index] as Item;
  };
}

export function firstOf<Item>(items: Iterable<Item>, most: number): Item[] {
  const first: Item[] = [];
  for (const item of items) if (first.push(item) >= most) break;
  return first;
}

export function holdsAction({ action, target }: Row): boolean {
  return Boolean(action ?? target);
}

/** The selected message, or else the last event's. */
export function shownMessage(scene: Scene, { look }: Pick<Room, "look">): AnyMessage | null {
  return look.message ?? scene.message;
}
