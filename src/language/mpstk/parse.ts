import type { IToken } from "chevrotain";
import {
  type Diagnostic,
  didYouMean,
  error,
  InputError,
  quote,
  type Recursion,
  recurse,
  type Source,
  type Span,
} from "../../support/index.js";
import { baseTypeCalled } from "../base-types.js";
import { repeatedLabel, unguardedRecursion } from "../mpst/scope.js";
import type { GlobalType, Identifier, ValueType } from "../terms.js";
import { isWord, tokenize } from "./tokens.js";

/** The one global type of a file; null after a syntax error. */
export function parseMpstk(source: Source): { type: GlobalType | null; diagnostics: Diagnostic[] } {
  const parser = new Parser(source);
  try {
    return { type: parser.file(), diagnostics: parser.diagnostics };
  } catch (fault) {
    if (!(fault instanceof InputError)) throw fault;
    return { type: null, diagnostics: [...parser.diagnostics, ...fault.diagnostics] };
  }
}

/** In this notation every exchange nests inside the one before, so the descent keeps its stack on the heap. */
class Parser {
  readonly diagnostics: Diagnostic[] = [];
  private tokens: readonly IToken[] = [];
  private readonly loops: string[] = [];
  /** How many of them, from the outermost, have an exchange between their start and here. */
  private guarded = 0;
  private at = 0;

  constructor(private readonly source: Source) {}

  file(): GlobalType {
    this.tokens = tokenize(this.source);
    const type = recurse(this.type());
    if (this.at < this.tokens.length) this.expected("the end of the file");
    return type;
  }

  private *type(): Recursion<GlobalType> {
    const first = this.at;
    if (this.accept("(")) {
      const type = yield this.type();
      this.expect(")");
      return type;
    }
    const second = this.tokens[first + 1]?.image;
    if (second === "->" || second === "→") return yield this.choice();
    if (this.accept("end")) return { kind: "end", span: this.spanFrom(first) };
    if (this.accept("μ") || this.accept("rec")) return yield this.loop(first);
    const { name, span } = this.word("a global type");
    if (this.tokens[this.at] && ![",", "}", ")"].includes(second ?? "")) this.expected('"->"');
    if (!this.loops.includes(name)) {
      const hint = this.diagnostics.length < 50 ? didYouMean(name, ["end", ...this.loops]) : undefined;
      this.diagnostics.push(error("unknown-name", `no "rec(${name})" encloses this variable`, span, hint));
    } else if (this.loops.includes(name, this.guarded))
      this.diagnostics.push(unguardedRecursion({ name, span }));
    return { kind: "variable", name, span };
  }

  private *loop(first: number): Recursion<GlobalType> {
    const parenthesised = this.accept("(");
    const { name } = this.word("the name of the loop");
    if (parenthesised) this.expect(")");
    const span = this.spanFrom(first);
    this.accept(".");
    this.guarded = Math.min(this.guarded, this.loops.length);
    this.loops.push(name);
    const body = yield this.type();
    this.loops.pop();
    return { kind: "rec", name, body, span };
  }

  private *choice(): Recursion<GlobalType> {
    const first = this.at;
    const from = this.word("a role").name;
    this.at++;
    const { name: to, span: receiver } = this.word("a role");
    if (from === to)
      this.diagnostics.push(error("self-message", `${from} sends a message to itself`, receiver));
    const span = this.spanFrom(first);
    this.accept(":");
    if (!this.accept("{")) return yield this.branch(from, to, first, new Set());
    const labels = new Set<string>();
    const branches: GlobalType[] = [];
    do branches.push(yield this.branch(from, to, this.at, labels));
    while (this.accept(",") && this.tokens[this.at]?.image !== "}");
    if (!this.accept("}")) this.expected('"," or "}"');
    return { kind: "choice", chooser: from, branches, span };
  }

  private *branch(from: string, to: string, first: number, labels: Set<string>): Recursion<GlobalType> {
    const { name: label, span: place } = this.word("a label");
    if (labels.has(label)) this.diagnostics.push(repeatedLabel(label, to, place));
    labels.add(label);
    const payload = this.accept("(") ? this.payload() : [];
    const span = this.spanFrom(first);
    this.guarded = this.loops.length;
    const next: GlobalType = this.accept(".") ? yield this.type() : { kind: "end", span };
    return { kind: "exchange", from, to, label, payload, next, span };
  }

  /** Reads up to the closing parenthesis. `Unit` is no value; a session type is opaque, and named by its text. */
  private payload(): ValueType[] {
    const first = this.at;
    for (let depth = 0; depth > 0 || this.tokens[this.at]?.image !== ")"; this.at++) {
      const image = this.tokens[this.at]?.image;
      if (image === undefined || image === "->" || image === "→") this.expected('")"');
      if (image === "(") depth++;
      if (image === ")") depth--;
    }
    const tokens = this.tokens.slice(first, this.at);
    const span = this.spanFrom(first);
    const name = tokens
      .map(({ image }) => (image === "rec" ? "μ" : image))
      .join("")
      .normalize()
      .replaceAll("(+)", "⊕");
    if (tokens.length > 0 && !(tokens.length === 1 ? isWord(tokens[0]) : /[&⊕]/.test(name)))
      this.diagnostics.push(error("syntax", "expected one payload type, or a session type", span));
    this.at++;
    if (/^([Uu]nit)?$/.test(name)) return [];
    const base = baseTypeCalled(name);
    return [base ? { kind: "base", name: base, span } : { kind: "named", name, definition: null, span }];
  }

  private accept(image: string): boolean {
    const matches = this.tokens[this.at]?.image === image;
    if (matches) this.at++;
    return matches;
  }

  private expect(image: string): void {
    if (!this.accept(image)) this.expected(`"${image}"`);
  }

  private word(what: string): Identifier {
    const token = this.tokens[this.at];
    if (!token || !isWord(token)) this.expected(what);
    return { name: token.image.normalize(), span: this.spanFrom(this.at++) };
  }

  private expected(what: string): never {
    const token = this.tokens[this.at];
    const found = token ? quote(token.image.slice(0, 30)) : "the end of the file";
    const span = this.spanFrom(token ? this.at++ : this.at);
    throw new InputError([error("syntax", `expected ${what}, but found ${found}`, span)]);
  }

  /** From the token at `first` to the last one read. */
  private spanFrom(first: number): Span {
    const last = this.tokens[this.at - 1];
    const end = last ? last.startOffset + last.image.length : 0;
    return { source: this.source, start: Math.min(this.tokens[first]?.startOffset ?? end, end), end };
  }
}
