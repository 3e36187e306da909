import fc from "fast-check";
import { type Kind, programs } from "./index.js";

/** A message of a generated global type. */
const MESSAGE = /(?<=-> \w : )<\w+>|\b(?:note|yes|no|left|right|(?:more|stop|m)\d*)\b(?:\([\w, ]*\))?/g;

/** The first branch of a choice, after its chooser and its receiver. */
const BRANCH = /(\w) -> (\w) : \{ \w+(?:\([\w, ]*\))?/g;

/** Generated programs in which about a third of the messages are marked `[undo 0]` or `[undo 1]`. */
export function markedPrograms(kinds?: readonly Kind[], size?: number): fc.Arbitrary<string> {
  const dice = fc.array(fc.noBias(fc.nat(5)), { minLength: 40, maxLength: 40 });
  return fc.tuple(programs(kinds, size), dice).map(([{ text }, numbers]) => {
    let count = 0;
    const mark = (message: string): string => {
      const limit = numbers[count++ % numbers.length];
      return limit < 2 ? `${message} [undo ${limit}]` : message;
    };
    // The messages of a local type inside `proc(…)` or `chan(…)` take no marks.
    return text.replace(/^global G = .*/m, (line) =>
      /(proc|chan)\(/.test(line) ? line : line.replace(MESSAGE, mark),
    );
  });
}

/** The same, and some branches have an `[unless …]` for their chooser, their receiver or the role A. */
export function conditionalPrograms(kinds?: readonly Kind[], size?: number): fc.Arbitrary<string> {
  return fc.tuple(markedPrograms(kinds, size), fc.noBias(fc.nat(999))).map(([text, seed]) => {
    let count = seed;
    return text.replace(/^global G = .*/m, (line) => {
      const mark = (branch: string, ...parties: string[]): string => {
        const role = [parties[0], parties[1], /\bA ->|-> A\b/.test(line) ? "A" : parties[1]][count++ % 3];
        return `${branch} [unless ${role}: ${count % 5 > 0}]`;
      };
      // Half of them lose their limits, which would often make the branch stand.
      const limited = seed % 2 === 0 ? line : line.replace(/ \[undo \d\]/g, "");
      return /(proc|chan)\(/.test(line) ? line : limited.replace(BRANCH, mark);
    });
  });
}
