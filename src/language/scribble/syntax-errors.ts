import { EOF, type IParserErrorMessageProvider, type IToken, type TokenType, tokenLabel } from "chevrotain";
import { quote } from "../../support/index.js";

function describe(token: IToken | undefined): string {
  if (!token || token.tokenType === EOF) return "the end of the file";
  return quote(token.image.length > 30 ? `${token.image.slice(0, 30)}…` : token.image);
}

function expectation(paths: readonly (readonly TokenType[])[]): string {
  return [...new Set(paths.flatMap(([first]) => (first ? [tokenLabel(first)] : [])))].join(" or ");
}

export const SYNTAX_ERRORS: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual, ruleName }) => {
    const wanted =
      ruleName === "block" && expected.name === "CloseBrace" ? 'a statement or "}"' : tokenLabel(expected);
    return `expected ${wanted}, but found ${describe(actual)}`;
  },
  buildNotAllInputParsedMessage: ({ firstRedundant }) =>
    `expected a declaration such as "global protocol", but found ${describe(firstRedundant)}`,
  buildNoViableAltMessage: ({ expectedPathsPerAlt, actual, customUserDescription }) =>
    `expected ${customUserDescription ?? expectation(expectedPathsPerAlt.flat())}, but found ${describe(actual[0])}`,
  buildEarlyExitMessage: ({ expectedIterationPaths, actual }) =>
    `expected ${expectation(expectedIterationPaths)}, but found ${describe(actual[0])}`,
};
