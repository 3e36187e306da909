// A path with a name in it, such as /users/ann, would be a new request each time.
import { groupedBy, Tally } from "../tally.js";
import type { Target } from "./sample.js";

const ANY_SEGMENT = "{*}";

/** A segment is a variable once this many of its values, and half of them, have each been seen in one call. */
const FEWEST_SINGLES = 4;

/** The label of each target that has a variable segment, as a pattern. */
export function patternsOf(calls: Tally<Target>): Map<Target, string> {
  const paths = [...calls.keys()].map((target) => ({ target, segments: target.label.split("/") }));
  let longer = paths.filter(({ target }) => !target.label.includes("*"));
  for (let at = 1; longer.length > 0; at++) {
    longer = longer.filter(({ segments }) => segments.length > at);
    const siblings = groupedBy(longer, ({ target, segments }) =>
      JSON.stringify([target.kind, target.to, segments.length, segments.slice(0, at)]),
    );
    for (const group of siblings.values()) {
      const values = new Tally<string | undefined>();
      for (const { target, segments } of group) values.add(segments[at], calls.of(target));
      const singles = [...values.values()].filter((times) => times === 1).length;
      if (singles >= FEWEST_SINGLES && 2 * singles >= values.size)
        for (const { segments } of group) segments[at] = ANY_SEGMENT;
    }
  }
  const folded = paths.filter(({ target, segments }) => segments.join("/") !== target.label);
  return new Map(folded.map(({ target, segments }) => [target, segments.join("/")]));
}
