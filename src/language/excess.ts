import { createToken, type TokenType } from "chevrotain";
import { tokenLimit } from "../support/index.js";

/** Takes the rest of a text as one token once the limit is reached. It goes first among a lexer's tokens that count. */
export function createExcessToken(): TokenType {
  const limit = tokenLimit();
  return createToken({
    name: "Excess",
    line_breaks: true,
    pattern: (text, offset, tokens) => (tokens.length < limit ? null : [text.slice(offset)]),
  });
}
