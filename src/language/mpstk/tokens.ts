import { createToken, type IToken, Lexer } from "chevrotain";
import { InputError, type Source, tooManyTokens } from "../../support/index.js";
import { createExcessToken } from "../excess.js";

const WORD = /(?!μ)[\p{L}\p{N}_][\p{L}\p{N}\p{M}_]*/uy;

let lexer: Lexer | undefined;

function createLexer(): Lexer {
  const word = (text: string, offset: number): RegExpExecArray | null => {
    WORD.lastIndex = offset;
    return WORD.exec(text);
  };
  return new Lexer(
    [
      createToken({ name: "Blank", pattern: /\s+|#[^\n]*/, group: Lexer.SKIPPED }),
      createExcessToken(),
      createToken({ name: "Word", pattern: word, line_breaks: false }),
      createToken({ name: "Symbol", pattern: /->|\(\+\)|[\ud800-\udbff][\udc00-\udfff]|\S/ }),
    ],
    { positionTracking: "onlyOffset", safeMode: true, skipValidations: true },
  );
}

/** Every character belongs to some token, so it is the parser that objects to a stray one. */
export function tokenize(source: Source): IToken[] {
  lexer ??= createLexer();
  const { tokens } = lexer.tokenize(source.text);
  const last = tokens.at(-1);
  if (last?.tokenType.name !== "Excess") return tokens;
  throw new InputError([tooManyTokens({ source, start: last.startOffset, end: last.startOffset + 1 })]);
}

export function isWord(token: IToken | undefined): boolean {
  return token?.tokenType.name === "Word";
}
