import { quote } from "../../support/index.js";

const ASCII_WORD = /\w*/y;
let unicodeWord: RegExp | undefined;

/** Where the letters, digits and marks of any script that begin at `start` end. */
export function wordEnd(text: string, start: number): number {
  ASCII_WORD.lastIndex = start;
  ASCII_WORD.test(text);
  const end = ASCII_WORD.lastIndex;
  if (!(text.charCodeAt(end) > 0x7f)) return end;
  // biome-ignore lint/complexity/useRegexLiterals: a literal would load Unicode's tables at every start
  unicodeWord ??= new RegExp("(?:\\p{ID_Continue}|[\\u200c\\u200d]){0,4096}", "uy");
  // In pieces, because the matcher keeps a stack entry for each character.
  for (let at = end; ; at = unicodeWord.lastIndex) {
    unicodeWord.lastIndex = at;
    unicodeWord.test(text);
    if (unicodeWord.lastIndex === at) return at;
  }
}

/** Whether a label can be written without quotes. */
function isPlainLabel(label: string): boolean {
  return label !== "" && wordEnd(label, 0) === label.length && label === label.normalize();
}

export function labelText(label: string): string {
  return isPlainLabel(label) ? label : quote(label);
}
