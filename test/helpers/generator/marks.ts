import fc from "fast-check";
import { type Kind, programs } from "./index.js";

/** A message of a generated global type. */
const MESSAGE = /(?<=-> \w : )<\w+>|\b(?:note|yes|no|left|right|more|stop)\b(?:\([\w, ]*\))?/g;

/** Generated programs in which about a third of the messages are marked `[undo 0]` or `[undo 1]`. */
export function markedPrograms(kinds?: readonly Kind[], size?: number): fc.Arbitrary<string> {
  const dice = fc.array(fc.noBias(fc.nat(5)), { minLength: 40, maxLength: 40 });
  return fc.tuple(programs(kinds, size), dice).map(([{ text }, numbers]) => {
    let count = 0;
    const mark = (message: string): string => {
      const limit = numbers[count++ % numbers.length];
      return limit < 2 ? `${message} [undo ${limit}]` : message;
    };
    // The messages of a local type inside `proc(…)` take no marks.
    return text.replace(/^global G = .*/m, (line) =>
      line.includes("proc(") ? line : line.replace(MESSAGE, mark),
    );
  });
}
