// The messages of a wire or a log become a slice for each two roles. Between pairs, a log's order is mostly chance.
import type { Conversation } from "../../events.js";
import type { Drafter, Evidence } from "../drafter.js";
import { braced, followedBy, freshName, indented, type Lines } from "../lines.js";
import { entryIn, groupedBy } from "../tally.js";
import { automatonOf, BOLDNESS } from "./automaton.js";
import { Alphabet, type Letter, pairOf, type Sign, type Word } from "./words.js";
import { messageText, TypeWriter, unlessTooLong } from "./write.js";

export class WireDrafter implements Drafter {
  private readonly alphabet = new Alphabet();
  private readonly wires = new Map<Conversation, Letter[]>();

  add(event: Evidence): void {
    if (event.kind === "message")
      entryIn(this.wires, event.conversation, () => []).push(
        this.alphabet.letterOf(event.from, event.to, event.label),
      );
  }

  draft(): Lines {
    const names = new Set<string>();
    return [...groupedBy(this.alphabet.signs.values(), pairOf)].flatMap(([pair, signs]) => {
      const own = new Set(signs);
      const words = [...this.wires.values()].map((word) => word.filter(({ sign }) => own.has(sign)));
      const directions = groupedBy(signs, ({ from, to }) => `${from} -> ${to}`);
      const watched = [...directions.keys()].map((direction) => `${direction} : any`).join(", ");
      const head = `slice ${freshName([pair], names)} per connection watching ${watched} =`;
      return [{ text: "" }, { text: head }, ...indented(inOrder(words) ?? inAnyOrder(directions))];
    });
  }

  /** A slice need not be one that roles could follow, so the first draft accepts all that any could. */
  loosen(): boolean {
    return false;
  }
}

function inOrder(all: readonly Word[]): Lines | undefined {
  const same = groupedBy(
    all.filter(({ length }) => length > 0),
    (word) => word.map(({ id }) => id).join(),
  );
  const words = new Map([...same.values()].map((copies) => [copies[0] as Word, copies.length]));
  const start = automatonOf(words, BOLDNESS[0] as (typeof BOLDNESS)[number]);
  const body = start && unlessTooLong(() => new TypeWriter({ isSlice: true, forks: new Map() }).whole(start));
  return (
    body && [...followedBy(braced("choice", [body]), "."), { text: 'must "Nothing more may come." end' }]
  );
}

function inAnyOrder(directions: ReadonlyMap<string, readonly Sign[]>): Lines {
  const each = [...directions].map(([direction, signs]) => [
    { text: `${direction} : ${signs.map((sign) => messageText(sign)).join(" | ")}` },
  ]);
  return braced("repeat", each, "no order of the messages was found");
}
