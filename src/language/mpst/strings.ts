/** Word processors curl quotes either way round, so any of a family closes a string that a curly one opens. */
const DOUBLE = '"“”„';
const SINGLE = "'‘’‚";

const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  r: "\r",
  t: "\t",
  b: "\b",
  f: "\f",
  v: "\v",
  0: "\0",
};
const CODE_ESCAPE = /x([\da-fA-F]{2})|u([\da-fA-F]{4})|u\{([\da-fA-F]{1,6})\}/y;

export function isQuote(character: string): boolean {
  return DOUBLE.includes(character) || SINGLE.includes(character);
}

export interface StringLiteral {
  readonly value: string;
  readonly end: number;
  /** False if the line ended first. */
  readonly closed: boolean;
  /** The offset of the first backslash that begins no escape. */
  readonly badEscape: number | undefined;
}

/** Reads the string whose opening quote is at `start`. It never reads past the line. */
export function readString(text: string, start: number): StringLiteral {
  const opener = text.charAt(start);
  const family = DOUBLE.includes(opener) ? DOUBLE : SINGLE;
  const closers = opener === family[0] ? opener : family;
  let value = "";
  let badEscape: number | undefined;
  let copied = start + 1;
  let at = copied;
  while (at < text.length && text[at] !== "\n") {
    const character = text.charAt(at);
    if (closers.includes(character) && !isApostrophe(text, at))
      return { value: value + text.slice(copied, at), end: at + 1, closed: true, badEscape };
    const escaped = character === "\\" ? readEscape(text, at + 1) : undefined;
    if (escaped) {
      value += text.slice(copied, at) + escaped.value;
      at = escaped.end;
      copied = at;
    } else {
      if (character === "\\") badEscape ??= at;
      at++;
    }
  }
  return { value, end: at, closed: false, badEscape };
}

/** As in ‘it’s’. */
function isApostrophe(text: string, at: number): boolean {
  return text[at] === "’" && /^\w’\w$/.test(text.slice(at - 1, at + 2));
}

function readEscape(text: string, at: number): { value: string; end: number } | undefined {
  const character = text.charAt(at);
  if (character === "") return undefined;
  const value =
    character === "\\" || character === "/" || isQuote(character) ? character : ESCAPES[character];
  if (value !== undefined) return { value, end: at + 1 };
  CODE_ESCAPE.lastIndex = at;
  const match = CODE_ESCAPE.exec(text);
  const point = Number.parseInt(match?.[1] ?? match?.[2] ?? match?.[3] ?? "", 16);
  return point <= 0x10ffff ? { value: String.fromCodePoint(point), end: CODE_ESCAPE.lastIndex } : undefined;
}
