import { EOF, type IRecognitionException, type IToken } from "chevrotain";
import {
  type Diagnostic,
  didYouMean,
  error,
  lineOf,
  type Source,
  type Span,
  tooManyTokens,
  warning,
} from "../../support/index.js";
import { declarationAround, foreignConstruct, unreadProtocol } from "./dialects.js";
import { type ModuleContents, ModuleGrammar } from "./module-grammar.js";
import { readPragmas } from "./pragmas.js";
import { createVocabulary, spanOf, type Vocabulary } from "./tokens.js";
import type { Dialect, ModuleTree, ProtocolTree } from "./tree.js";

/** The parser and the passes after it recurse over nested blocks, though never along a sequence. */
const MAX_NESTED_BLOCKS = 200;
const MAX_SYNTAX_ERRORS = 20;

const OPENS_A_PROTOCOL = ["global", "aux", "explicit", "nested", "local", "protocol"];
const OPENS_A_DECLARATION = [...OPENS_A_PROTOCOL, "import", "type", "data", "sig"];
const OFTEN_MISSPELT = [...OPENS_A_DECLARATION, "module", "role", "from", "choice", "rec", "continue"];

let tools: { vocabulary: Vocabulary; grammar: ModuleGrammar } | undefined;

/** Analysing the grammar takes time, so it waits for the first file that needs it. */
function createTools(): NonNullable<typeof tools> {
  const vocabulary = createVocabulary();
  return { vocabulary, grammar: new ModuleGrammar(vocabulary) };
}

export function parseScribble(
  source: Source,
  dialect: Dialect,
): { tree: ModuleTree; diagnostics: Diagnostic[] } {
  tools ??= createTools();
  const { vocabulary, grammar } = tools;
  const { tokens, hasNuscrComments, pragmas: comments } = vocabulary.tokenize(source.text);
  const warnings: Diagnostic[] = [];
  const pragmas = readPragmas(
    comments.map((comment) => ({ source, ...comment })),
    warnings,
  );
  const contents: ModuleContents = { name: null, imports: [], externals: [], protocols: [] };
  const nestsSessions =
    pragmas.has("NestedProtocols") && tokens.some(({ tokenType }) => tokenType === vocabulary.keyword.nested);
  const diagnostics = refusals(source, tokens, vocabulary);

  for (let rest = diagnostics.length ? [] : tokens; rest.length && diagnostics.length < MAX_SYNTAX_ERRORS; ) {
    const fault = grammar.parse(source, rest, contents, nestsSessions);
    if (!fault) break;
    const at = fault.token.tokenType === EOF ? rest.length : rest.indexOf(fault.token);
    const foreign = foreignConstruct(rest, at);
    if (!foreign) {
      diagnostics.push(syntaxError(source, fault, rest[at - 1]));
      rest = fromNextDeclaration(source, rest, at);
      continue;
    }
    const refusal = error(
      "not-supported",
      `${foreign.what} are not supported`,
      spanOf(source, foreign.token),
    );
    const { start, end } = declarationAround(rest, at);
    const protocol = unreadProtocol(source, rest.slice(start, end), refusal);
    if (protocol) contents.protocols.push(protocol);
    else
      warnings.push(warning(refusal.code, `${refusal.message}; this declaration is left out`, refusal.span));
    rest = rest.slice(end);
  }
  if (nestsSessions) diagnostics.push(...misplacedNested(contents.protocols));
  const isNuscr = hasNuscrComments || contents.name === null;
  const tree = { ...contents, source, pragmas, dialect: isNuscr ? "nuscr" : dialect };
  return { tree, diagnostics: [...diagnostics, ...warnings] };
}

/** nuScr's grammar has the nested protocols first, in a file and in a protocol. */
function misplacedNested(protocols: readonly ProtocolTree[], limit?: Span): Diagnostic[] {
  const first = limit ?? protocols.find(({ kind }) => kind === "global")?.span;
  const message = `nested protocols are declared before ${limit ? "any statement" : "the global ones"}`;
  return protocols.flatMap(({ kind, span, inner, body }) => [
    ...(kind === "nested" && first && span.start > first.start ? [error("syntax-error", message, span)] : []),
    ...misplacedNested(inner, body.statements[0]?.span),
  ]);
}

/** The faults that make parsing pointless or unsafe. */
function refusals(source: Source, tokens: readonly IToken[], is: Vocabulary): Diagnostic[] {
  if (tokens.length === 0)
    return [error("empty-file", "the file declares nothing", { source, start: 0, end: 0 })];
  let depth = 0;
  for (const token of tokens) {
    if (token.tokenType === is.excess) return [tooManyTokens(spanOf(source, token, 1))];
    if (token.tokenType === is.openComment)
      return [error("syntax", "this comment is never closed", spanOf(source, token, 2))];
    if (token.tokenType === is.closeBrace) depth = Math.max(0, depth - 1);
    if (token.tokenType === is.openBrace && ++depth > MAX_NESTED_BLOCKS) {
      const message = `blocks are nested more than ${MAX_NESTED_BLOCKS} deep`;
      return [error("limit", message, spanOf(source, token), 'move the inner ones to an "aux" protocol')];
    }
  }
  return [];
}

function syntaxError(source: Source, { token, message }: IRecognitionException, before?: IToken): Diagnostic {
  const misspelt = [token, before].filter((word) => word?.tokenType.name === "Name" && word.image.length > 2);
  const hint = misspelt.map((word) => didYouMean(word?.image ?? "", OFTEN_MISSPELT)).find(Boolean);
  // What is missing at the end of a statement or of the file belongs after the last thing written.
  if (before && (token.tokenType === EOF || message.startsWith('expected ";"'))) {
    const { end } = spanOf(source, before);
    return error("syntax", message, { source, start: end, end });
  }
  return error("syntax", message, spanOf(source, token), hint);
}

/** Recovery: goes on at the next declaration that opens a line, so that one slip gives one error. */
function fromNextDeclaration(source: Source, tokens: readonly IToken[], fault: number): IToken[] {
  const next = tokens.findIndex((token, index) => {
    const before = tokens[index - 1];
    if (index < fault || !before || !OPENS_A_DECLARATION.includes(token.tokenType.name)) return false;
    const opensLine = lineOf(spanOf(source, before)) < lineOf(spanOf(source, token));
    return opensLine && before.image !== "," && before.image !== "<";
  });
  return next < 0 ? [] : tokens.slice(next);
}
