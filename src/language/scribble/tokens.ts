import { createToken, type IToken, Lexer, type TokenType, tokenMatcher } from "chevrotain";
import type { Source, Span } from "../../support/index.js";
import { createExcessToken } from "../excess.js";

/** These are names only as a label, before `(`. */
const RESERVED = [
  "protocol",
  "global",
  "role",
  "from",
  "to",
  "choice",
  "at",
  "or",
  "rec",
  "continue",
  "do",
] as const;

/** These are names wherever a name can stand. */
const CONTEXTUAL = [
  ...["module", "import", "as", "type", "data", "sig", "aux", "explicit", "nested", "local", "new", "calls"],
  ...["connect", "disconnect", "wrap", "par", "and"],
] as const;

type Keyword = (typeof RESERVED)[number] | (typeof CONTEXTUAL)[number];

const BEFORE_A_NAME = new Set([".", "at", "rec", "continue", "role", "protocol", "do"]);
const AFTER_A_NAME = new Set([")", ",", ";", ".", ":", "@", ">", "from", "to"]);

interface Lexed {
  readonly tokens: IToken[];
  readonly hasNuscrComments: boolean;
  /** Where the comments of the form `(*# … #*)` are. */
  readonly pragmas: { start: number; end: number }[];
}

export type Vocabulary = ReturnType<typeof createVocabulary>;

export function createVocabulary() {
  /** Anything but a brace, for passing over a refinement. */
  const plain = createToken({ name: "Plain", pattern: Lexer.NA, label: '"}"' });
  const token = (name: string, label: string, pattern: RegExp | string): TokenType =>
    createToken({ name, label, pattern, categories: [plain] });
  const mark = (name: string, text: string): TokenType => token(name, `"${text}"`, text);
  const scanned = (name: string, scan: (text: string, offset: number) => number, group?: string): TokenType =>
    createToken({
      name,
      label: `a ${name.toLowerCase()}`,
      line_breaks: true,
      categories: [plain],
      ...(group && { group }),
      pattern: (text, offset) => {
        const end = scan(text, offset);
        return end > offset ? [text.slice(offset, end)] : null;
      },
    });

  let hasNuscrComments = false;
  let pragmas: Lexed["pragmas"] = [];
  function skipNuscrComment(text: string, offset: number): number {
    const end = endOfNuscrComment(text, offset);
    hasNuscrComments ||= end > offset;
    if (end > offset && text[offset + 2] === "#") pragmas.push({ start: offset, end });
    return end;
  }

  const lexed = {
    space: createToken({ name: "Space", pattern: /\s+/, group: Lexer.SKIPPED }),
    comment: createToken({ name: "Comment", pattern: /\/\/[^\n]*/, group: Lexer.SKIPPED }),
    excess: createExcessToken(),
    name: scanned("Name", endOfName),
    blockComment: scanned("BlockComment", endOfBlockComment, Lexer.SKIPPED),
    nuscrComment: scanned("NuscrComment", skipNuscrComment, Lexer.SKIPPED),
    openComment: token("OpenComment", "a comment", /[/(]\*[\s\S]*/),
    annotation: token(
      "Annotation",
      "an annotation",
      /@\s*(?:"[^"]*"|'[^']*'|[“”„][^"“”]*["“”]|[‘’][^'‘’]*['‘’])/,
    ),
    text: token("Text", "a string", /"[^"\n]*"|[“”„][^"“”\n]*["“”]/),
    loopState: token("LoopState", '"["', /\[[^[\]]*\]/),
    openBrace: createToken({ name: "OpenBrace", label: '"{"', pattern: "{" }),
    closeBrace: createToken({ name: "CloseBrace", label: '"}"', pattern: "}" }),
    arrow: token("Arrow", '"->"', /->|→/),
    open: mark("Open", "("),
    close: mark("Close", ")"),
    less: mark("Less", "<"),
    greater: mark("Greater", ">"),
    comma: mark("Comma", ","),
    semicolon: mark("Semicolon", ";"),
    colon: mark("Colon", ":"),
    dot: mark("Dot", "."),
    atSign: mark("AtSign", "@"),
    other: scanned("Symbol", (text, offset) => offset + ((text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1)),
  };
  const keywords = new Map<string, TokenType>(
    [...RESERVED, ...CONTEXTUAL].map((word) => [word, token(word, `"${word}"`, Lexer.NA)]),
  );
  const lexer = new Lexer(Object.values(lexed), {
    positionTracking: "onlyOffset",
    safeMode: true,
    skipValidations: true,
  });

  /** The lexer reads every word as a name; its neighbours tell whether it is a keyword. */
  function markKeywords(tokens: readonly IToken[]): void {
    for (const [index, word] of tokens.entries()) {
      const keyword = keywords.get(word.image);
      const before = tokens[index - 1];
      const after = tokens[index + 1]?.image ?? "";
      if (!keyword || after === "(" || before?.image === ".") continue;
      const followsKeyword = before && !tokenMatcher(before, lexed.name) && BEFORE_A_NAME.has(before.image);
      const standsAsName = followsKeyword || AFTER_A_NAME.has(after);
      if (standsAsName && !RESERVED.some((reserved) => reserved === word.image)) continue;
      word.tokenType = keyword;
      word.tokenTypeIdx = keyword.tokenTypeIdx ?? 0;
    }
  }

  return {
    ...lexed,
    plain,
    keyword: Object.fromEntries(keywords) as Record<Keyword, TokenType>,
    all: [plain, ...Object.values(lexed), ...keywords.values()],
    tokenize(text: string): Lexed {
      hasNuscrComments = false;
      pragmas = [];
      const { tokens } = lexer.tokenize(text);
      markKeywords(tokens);
      return { tokens, hasNuscrComments, pragmas };
    },
  };
}

const NAME = /[\p{L}\p{N}_][\p{L}\p{N}\p{M}_']*/uy;

/** Composed and decomposed accents spell the same name. */
export function nameOf({ image }: IToken): string {
  return image.normalize();
}

export function spanOf(source: Source, token: IToken, length = token.image.length): Span {
  return { source, start: token.startOffset, end: token.startOffset + length };
}

function endOfName(text: string, offset: number): number {
  NAME.lastIndex = offset;
  return NAME.test(text) ? NAME.lastIndex : -1;
}

function endOfBlockComment(text: string, offset: number): number {
  const close = text.startsWith("/*", offset) ? text.indexOf("*/", offset + 2) : -1;
  return close < 0 ? -1 : close + 2;
}

/** `(*)` runs to the end of its line, but is plain text in `(* … *)`, which nests, and covers the pragmas, `(*# … #*)`. */
function endOfNuscrComment(text: string, offset: number): number {
  if (!text.startsWith("(*", offset)) return -1;
  if (text[offset + 2] === ")") {
    const lineEnd = text.indexOf("\n", offset);
    return lineEnd < 0 ? text.length : lineEnd;
  }
  const delimiter = /\(\*\)?|\*\)/g;
  delimiter.lastIndex = offset;
  let depth = 0;
  for (let match = delimiter.exec(text); match; match = delimiter.exec(text)) {
    if (match[0] !== "(*)") depth += match[0] === "(*" ? 1 : -1;
    if (depth === 0) return delimiter.lastIndex;
  }
  return -1;
}
