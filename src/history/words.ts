// The words of a command. One that holds spaces or other odd characters is written as a string literal.
import { parseLiterals } from "./literals.js";

const QUOTED = /"(?:[^"\\]|\\.)*"|“[^”]*”/.source;
const WORD = new RegExp(`(${QUOTED})(?=\\s|$)|\\S+`, "gs");
const QUOTED_OR_BRACKET = new RegExp(`(?<=^|\\s)(?:${QUOTED})|[(<]`, "gs");

/** The inverse of `showWord`, for each word. Only a bare word is normalised, so quotes can name any text. */
export function splitWords(text: string): string[] {
  return Array.from(text.matchAll(WORD), ([word, quoted]) => {
    const [value] = (quoted && parseLiterals(quoted)) || [];
    return typeof value === "string" ? value : word.normalize();
  });
}

/** A text that is one quoted word stands for that word, and any other for itself. */
export function unquoted(text: string): string {
  const [word, ...others] = /^["“]/.test(text) ? splitWords(text) : [];
  return word !== undefined && others.length === 0 ? word : text.normalize();
}

/** `STEP (VALUES)` or `STEP <VALUES>` as its two parts. */
export function splitValues(text: string): [step: string, values: string | undefined] {
  if (/[)>]$/.test(text))
    for (const { 0: sign, index } of text.matchAll(QUOTED_OR_BRACKET))
      if (sign.length === 1) return [text.slice(0, index).trim(), text.slice(index + 1, -1)];
  return [text, undefined];
}

/** The first word, and the text after it. */
export function firstWord(text: string): [word: string, rest: string] {
  const [match] = text.matchAll(WORD);
  return match
    ? [splitWords(match[0])[0] as string, text.slice(match.index + match[0].length).trim()]
    : ["", ""];
}
