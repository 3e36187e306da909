import type { IToken } from "chevrotain";
import type { Diagnostic, Source } from "../../support/index.js";
import { nameOf, spanOf } from "./tokens.js";
import type { ProtocolTree } from "./tree.js";

/** What other dialects of Scribble add, by the words that give it away. */
const FEATURES: Readonly<Record<string, readonly string[]>> = {
  "timed protocols": ["timed", "within", "resetting", "deadline", "timeout"],
  "indexed roles": ["foreach", "param", "const", "range", "group", "family"],
  interrupts: ["interruptible", "interrupt"],
  exceptions: ["try", "catch", "throw", "throws", "handle"],
  "roles that join by invitation": ["invites", "creates", "introduces", "spawn", "new"],
  "mixed choices": ["mixed"],
  "updatable loops": ["with"],
  "optional blocks": ["optional"],
  "roles that may crash": ["robust", "unreliable"],
  "constructs of Scribble before 0.3": ["instantiates", "parallel", "repeat", "unordered", "package", "run"],
  "renamed arguments": ["as"],
  "declared functions": ["fun", "assert"],
};

const FEATURE_OF_WORD = new Map(
  Object.entries(FEATURES).flatMap(([feature, words]) => words.map((word) => [word, feature] as const)),
);

/** These put a role's name next. */
const BEFORE_A_ROLE = ["role", "from", "to", "at", "->"];

/**
 * The construct of another dialect that explains a syntax error at `fault`, if one does. Its word is where the
 * parser stopped, or just before, where it was taken for a message.
 */
export function foreignConstruct(
  tokens: readonly IToken[],
  fault: number,
): { what: string; token: IToken } | null {
  const [earlier, before, token] = [tokens[fault - 2], tokens[fault - 1], tokens[fault]];
  const opensStatement = !earlier || [";", "{", "}"].includes(earlier.image);
  for (const word of [opensStatement ? before : undefined, token]) {
    const feature = word && FEATURE_OF_WORD.get(word.image);
    if (word && feature) return { what: `${feature} ("${word.image}")`, token: word };
  }
  const isIndex = token?.image.startsWith("[") || token?.image === "(";
  const followsRole =
    [...BEFORE_A_ROLE, ","].includes(earlier?.image ?? "") && before?.tokenType.name === "Name";
  if (token && isIndex && followsRole) return { what: "indexed roles", token };
  return token?.image.startsWith("[@") ? { what: "timed protocols", token } : null;
}

/** A declaration ends with a `;` or a `}` that no bracket encloses. */
export function declarationAround(tokens: readonly IToken[], at: number): { start: number; end: number } {
  let [start, depth] = [0, 0];
  for (const [index, { image }] of tokens.entries()) {
    if (image === "{" || image === "(") depth++;
    if (image === "}" || image === ")") depth--;
    if (depth > 0 || (image !== ";" && image !== "}")) continue;
    if (index >= at) return { start, end: index + 1 };
    start = index + 1;
  }
  return { start, end: tokens.length };
}

/** Stands for a protocol of another dialect, so that it has a name and stops only those that call it. */
export function unreadProtocol(
  source: Source,
  tokens: readonly IToken[],
  refusal: Diagnostic,
): ProtocolTree | null {
  const words = tokens.map(({ image }) => image);
  const keyword = words.indexOf(words.includes("protocol") ? "protocol" : "global");
  const name = keyword < 0 ? undefined : tokens[keyword + 1];
  if (!name) return null;
  const has = (modifier: string): boolean => words.slice(0, keyword).includes(modifier);
  const span = spanOf(source, name);
  return {
    name: nameOf(name),
    span,
    kind: has("nested") ? "nested" : "global",
    aux: has("aux"),
    explicit: false,
    parameters: [],
    roles: [],
    newRoles: 0,
    self: null,
    projects: null,
    variables: [],
    inner: [],
    body: { statements: [], end: span },
    diagnostics: [refusal],
  };
}
