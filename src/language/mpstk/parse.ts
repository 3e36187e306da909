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
import { EndpointTypes } from "./subtyping.js";
import { isWord, tokenize } from "./tokens.js";

/** `session[role]: type` in a typing context. The type is written as the exchanges that the role takes part in. */
export interface Entry {
  readonly session: Identifier;
  readonly role: Identifier;
  readonly type: GlobalType;
}

/** The one global type of a file, or its typing context; null after a syntax error. */
export function parseMpstk(source: Source): {
  contents: GlobalType | Entry[] | null;
  endpoints: EndpointTypes;
  diagnostics: Diagnostic[];
} {
  const parser = new Parser(source);
  const { endpoints } = parser;
  try {
    return { contents: parser.file(), endpoints, diagnostics: parser.diagnostics };
  } catch (fault) {
    if (!(fault instanceof InputError)) throw fault;
    return { contents: null, endpoints, diagnostics: [...parser.diagnostics, ...fault.diagnostics] };
  }
}

const ARROWS = ["->", "→"];
const SENDS = ["⊕", "(+)", "!"];
const RECEIVES = ["&", "?"];

/** In this notation every exchange nests inside the one before, so the descent keeps its stack on the heap. */
class Parser {
  readonly diagnostics: Diagnostic[] = [];
  readonly endpoints = new EndpointTypes();
  private tokens: readonly IToken[] = [];
  private readonly loops: string[] = [];
  private readonly bodies: { body?: GlobalType }[] = [];
  /** How many of them, from the outermost, have an exchange between their start and here. */
  private guarded = 0;
  private at = 0;
  /** The role whose local type is being read. */
  private self: string | null = null;

  constructor(private readonly source: Source) {}

  file(): GlobalType | Entry[] {
    this.tokens = tokenize(this.source);
    const isContext = this.tokens[1]?.image === "[" || /\.ctx$/i.test(this.source.path);
    const contents = isContext ? this.context() : recurse(this.type());
    if (this.at < this.tokens.length)
      this.expected(isContext ? '"," or the end of the file' : "the end of the file");
    return contents;
  }

  private context(): Entry[] {
    const entries: Entry[] = [];
    this.self = "";
    do {
      const session = this.word("a session, as in s[role]");
      this.expect("[");
      const role = this.word("a role");
      this.expect("]");
      this.expect(":");
      this.self = role.name;
      entries.push({ session, role, type: recurse(this.type()) });
    } while (this.accept(",") && this.at < this.tokens.length);
    return entries;
  }

  private *type(): Recursion<GlobalType> {
    const first = this.at;
    if (this.accept("(")) {
      const type = yield this.type();
      this.expect(")");
      return type;
    }
    const second = this.tokens[first + 1]?.image;
    const signs = this.self === null ? ARROWS : [...SENDS, ...RECEIVES];
    if (signs.includes(second ?? "")) return yield this.choice();
    if (this.accept("end")) return { kind: "end", span: this.spanFrom(first) };
    if (this.accept("μ") || this.accept("rec")) return yield this.loop(first);
    const { name, span } = this.word(this.self === null ? "a global type" : "a local type");
    if (this.tokens[this.at] && ![",", "}", ")"].includes(second ?? ""))
      this.expected(this.self === null ? '"->"' : '"⊕" or "&"');
    if (!this.loops.includes(name)) {
      const hint = this.diagnostics.length < 50 ? didYouMean(name, ["end", ...this.loops]) : undefined;
      this.diagnostics.push(error("unknown-name", `no "rec(${name})" encloses this variable`, span, hint));
    } else if (this.loops.includes(name, this.guarded))
      this.diagnostics.push(unguardedRecursion({ name, span }));
    const variable: GlobalType = { kind: "variable", name, span };
    this.endpoints.loopOf.set(variable, this.bodies[this.loops.lastIndexOf(name)] ?? {});
    return variable;
  }

  private *loop(first: number): Recursion<GlobalType> {
    const parenthesised = this.accept("(");
    const { name } = this.word("the name of the loop");
    if (parenthesised) this.expect(")");
    const span = this.spanFrom(first);
    this.accept(".");
    this.guarded = Math.min(this.guarded, this.loops.length);
    this.loops.push(name);
    const loop: { body?: GlobalType } = {};
    this.bodies.push(loop);
    const body = yield this.type();
    loop.body = body;
    this.loops.pop();
    this.bodies.pop();
    return { kind: "rec", name, body, span };
  }

  private *choice(): Recursion<GlobalType> {
    const first = this.at;
    const opener = this.word("a role");
    const isSend = SENDS.includes(this.tokens[this.at++]?.image ?? "");
    const { name: other, span: receiver } =
      this.self === null ? this.word("a role") : { ...opener, name: this.self };
    const [from, to] = isSend ? [other, opener.name] : [opener.name, other];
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
    const payload = this.accept("(") ? yield* this.payload() : [];
    const span = this.spanFrom(first);
    this.guarded = this.loops.length;
    const next: GlobalType = this.accept(".") ? yield this.type() : { kind: "end", span };
    const exchange: GlobalType = { kind: "exchange", from, to, label, payload, next, span };
    if (from === this.self) this.endpoints.sends.add(exchange);
    return exchange;
  }

  /** In a context, the session type that begins here, if one does. Its role has no name. */
  private *endpoint(): Generator<Recursion<GlobalType>, GlobalType | null, GlobalType> {
    const [first = "", second = ""] = this.tokens.slice(this.at, this.at + 2).map(({ image }) => image);
    const isType = ["end", "μ", "rec", "(", ...this.loops].includes(first);
    const { self } = this;
    if (self === null || !(isType || [...SENDS, ...RECEIVES].includes(second))) return null;
    [this.self, this.guarded] = ["", this.loops.length];
    const type = yield this.type();
    this.self = self;
    if (this.tokens[this.at]?.image !== ")") this.expected('")"');
    return type;
  }

  /** Reads up to the closing parenthesis. `Unit` is no value; a session type is named by its text. */
  private *payload(): Generator<Recursion<GlobalType>, ValueType[], GlobalType> {
    const first = this.at;
    const endpoint = yield* this.endpoint();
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
    if (!endpoint && tokens.length > 0 && !(tokens.length === 1 ? isWord(tokens[0]) : /[&⊕]/.test(name)))
      this.diagnostics.push(error(this.syntaxCode, "expected one payload type, or a session type", span));
    this.at++;
    if (/^([Uu]nit)?$/.test(name)) return [];
    const base = !endpoint && baseTypeCalled(name);
    const type: ValueType = base
      ? { kind: "base", name: base, span }
      : { kind: "named", name, definition: null, span };
    if (endpoint) this.endpoints.ofPayload.set(type, endpoint);
    return [type];
  }

  /** Global types were released with a code of their own. */
  private get syntaxCode(): string {
    return this.self === null ? "syntax" : "syntax-error";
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
    throw new InputError([error(this.syntaxCode, `expected ${what}, but found ${found}`, span)]);
  }

  /** From the token at `first` to the last one read. */
  private spanFrom(first: number): Span {
    const last = this.tokens[this.at - 1];
    const end = last ? last.startOffset + last.image.length : 0;
    return { source: this.source, start: Math.min(this.tokens[first]?.startOffset ?? end, end), end };
  }
}
