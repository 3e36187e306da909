import { EOF } from "chevrotain";
import { didYouMean, type Source, textOf, truncate } from "../../support/index.js";
import * as t from "./tokens.js";
import { is, type Token } from "./tokens.js";

const LONGEST_SHOWN = 40;

export function oneOf(options: readonly string[]): string {
  return options.length > 1 ? `${options.slice(0, -1).join(", ")} or ${options.at(-1)}` : (options[0] ?? "");
}

export function describeToken(token: Token, source: Source): string {
  if (is(token, EOF)) return "the end of the input";
  if (is(token, t.Declarer)) return `the next declaration, \`${token.value}\``;
  return `\`${truncate(textOf({ source, start: token.startOffset, end: token.end }), LONGEST_SHOWN)}\``;
}

/** Advice for the usual slips, from the tokens around the one that was not expected. */
export function hintFor(
  expected: readonly string[],
  earlier: Token,
  previous: Token,
  found: Token,
  next: Token,
): string | undefined {
  if (is(found, t.Semicolon)) return "steps are joined by `.`, and a declaration needs no terminator";
  if (is(found, t.Equals) && !is(previous, t.Equals) && expected.includes("`then`"))
    return "compare with `==`";
  if (is(found, t.Dot) && (is(previous, t.End) || (is(previous, t.Int) && previous.value === "0")))
    return `nothing follows \`${previous.value}\``;
  if (is(found, t.Dot) && is(previous, t.CloseBrace)) return "what follows a choice goes inside each branch";
  if (is(previous, t.Dot) && !is(found, t.Word) && !is(found, t.Int) && !is(earlier, t.Dot))
    return "a `.` needs something after it; to stop here, leave it out";
  if (is(previous, t.Greater) && !found.startsLine && (is(next, t.Greater) || is(found, t.Equals)))
    return "inside `!<…>`, a comparison with `>` needs parentheses";
  if (!is(found, t.Word)) return undefined;
  const words = expected.flatMap((option) => /^`([a-z]+)`$/.exec(option)?.[1] ?? []);
  if (expected.includes("a declaration")) {
    if (t.declarers.has(found.value))
      return `\`${found.value}\` takes ${found.value === "import" ? "a path in quotes" : "a name"} next`;
    words.push(...t.declarers.keys());
  }
  return didYouMean(found.value, words);
}
