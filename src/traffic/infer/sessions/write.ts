// An automaton as the text of a global type, or of a slice.
import { grouped } from "../../../support/index.js";
import {
  braced,
  branch,
  followedBy,
  freshName,
  indented,
  type Line,
  type Lines,
  writtenLabel,
} from "../lines.js";
import { Tally } from "../tally.js";
import { type DraftState, type Edge, statesFrom, visitsOf } from "./automaton.js";
import type { Sign } from "./words.js";

/** Branches that meet again are written out once for each, which can multiply without bound. */
const MOST_MESSAGES = 2000;

class TooLong extends Error {}

export function unlessTooLong(write: () => Lines): Lines | undefined {
  try {
    return write();
  } catch (failure) {
    if (failure instanceof TooLong) return undefined;
    throw failure;
  }
}

export interface Notation {
  /** A slice may end anywhere, and lets any role send next. Its messages have no types. */
  readonly isSlice: boolean;
  /** The arms of each sign that stands for a `par`. */
  readonly forks: ReadonlyMap<Sign, readonly DraftState[]>;
}

export function messageText({ label }: Sign, types: readonly string[] = []): string {
  if (label === null) return `<${types.join(", ")}>`;
  return writtenLabel(label) + (types.length > 0 ? `(${types.join(", ")})` : "");
}

export class TypeWriter {
  private readonly taken = new Set(["Inferred"]);
  private readonly names = new Map<DraftState, string>();
  /** The states that are being written, and those of them that something has jumped back to. */
  private readonly open = new Set<DraftState>();
  private readonly looped = new Set<DraftState>();
  private parts = new Set<DraftState>();
  private written = 0;

  constructor(private readonly notation: Notation) {}

  /** As one type, with `rec` for its loops. Throws `TooLong`. */
  whole(start: DraftState): Lines {
    return this.from(start);
  }

  /** As a global type for each state that several messages lead to. */
  inParts(start: DraftState, head: string): Lines {
    const entries = new Tally<DraftState>().add(start, 2);
    for (const { edges } of statesFrom(start)) for (const { next } of edges.values()) entries.add(next);
    this.parts = new Set(
      [...entries].flatMap(([state, ways]) => (ways > 1 && state.edges.size > 0 ? state : [])),
    );
    this.names.set(start, "Inferred");
    return [...this.parts].flatMap((state): Lines => {
      const title =
        state === start ? [{ text: head }] : [{ text: "" }, { text: `global ${this.nameOf(state)} =` }];
      return [...title, ...indented(this.from(state, true))];
    });
  }

  private nameOf(state: DraftState): string {
    const [sign] = [...state.edges].sort((a, b) => b[1].runs - a[1].runs)[0] ?? [];
    const wishes = this.parts.size > 0 ? [sign?.label ?? "Part"] : ["Loop"];
    const name = this.names.get(state) ?? freshName(wishes, this.taken);
    this.names.set(state, name);
    return name;
  }

  private from(first: DraftState, isTitled = false): Lines {
    const chain: (readonly [DraftState, Lines])[] = [];
    let tail: Lines = [];
    for (let state = first; ; ) {
      if (this.open.has(state) || (this.parts.has(state) && !(isTitled && chain.length === 0))) {
        if (!this.parts.has(state)) this.looped.add(state);
        tail = [{ text: this.nameOf(state) }];
        break;
      }
      const [only, other] = state.edges;
      if (!only) break;
      if (++this.written > MOST_MESSAGES) throw new TooLong();
      this.open.add(state);
      const mayEnd: Lines = this.notation.isSlice && state.ends > 0 ? [{ text: "may end." }] : [];
      chain.push([state, [...mayEnd, ...(other ? this.choice(state) : this.message(...only))]]);
      if (other) break;
      state = only[1].next;
    }
    const lines: Line[] = [];
    for (const [at, [state, own]] of chain.entries()) {
      if (this.looped.delete(state)) lines.push({ text: `rec ${this.nameOf(state)}.` });
      lines.push(...(at < chain.length - 1 || tail.length > 0 ? followedBy(own, ".") : own));
      this.open.delete(state);
    }
    return [...lines, ...tail];
  }

  private message(sign: Sign, { types }: Edge): Lines {
    const arms = this.notation.forks.get(sign);
    if (arms)
      return braced(
        "par",
        arms.map((arm) => this.orEnd(this.from(arm))),
      );
    return [{ text: `${sign.from} -> ${sign.to} : ${messageText(sign, types)}` }];
  }

  private choice(state: DraftState): Lines {
    const edges = [...state.edges].sort((a, b) => b[1].runs - a[1].runs);
    const [{ from, to }] = edges[0] as [Sign, Edge];
    const share = ({ runs }: Edge): string => `${grouped(runs)} of ${grouped(visitsOf(state))}`;
    if (edges.every(([sign]) => sign.from === from && sign.to === to && sign.label !== null))
      return braced(
        `${from} -> ${to} :`,
        edges.map(([sign, edge]) =>
          branch(messageText(sign, edge.types), this.orEnd(this.from(edge.next)), share(edge)),
        ),
      );
    const whole = ([sign, edge]: readonly [Sign, Edge]): Lines => {
      const [own, rest] = [this.message(sign, edge), this.from(edge.next)];
      const lines = rest.length > 0 ? [...followedBy(own, "."), ...indented(rest)] : own;
      return lines.with(0, { ...(lines[0] as Line), comment: share(edge) });
    };
    return braced(
      this.notation.isSlice ? "choice" : `choice at ${from || edges[1]?.[0].from}`,
      edges.map(whole),
    );
  }

  private orEnd(lines: Lines): Lines {
    return lines.length > 0 ? lines : [{ text: "end" }];
  }
}
