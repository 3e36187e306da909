import { createToken, EOF, type IToken, type TokenType } from "chevrotain";

export interface Token extends IToken {
  /** Exclusive, unlike chevrotain's `endOffset`. */
  readonly end: number;
  /** A word in NFC, or a string without its quotes and escapes. */
  readonly value: string;
  readonly startsLine: boolean;
  /** For an opening bracket that is closed, the index of the token that closes it. */
  closer: number | undefined;
}

export const vocabulary: TokenType[] = [];

/** The label is how an error message names the token. */
function token(label: string, ...categories: TokenType[]): TokenType {
  const type = createToken({ name: `T${vocabulary.length}`, label, categories });
  vocabulary.push(type);
  return type;
}

export const Label = token("a label");
export const Word = token("a name", Label);
export const Int = token("a number", Label);
export const Float = token("a number", Label);
export const Text = token("a string", Label);
/** Such as `250d`. */
export const DigitWord = token("a label", Label);
/** The scanner has reported it already. */
export const Invalid = token("an invalid token");

/** Words that begin with `μ`, `λ` or `ν`. Only their place tells the binder `μX` from the name `μήνυμα`. */
export const MuWord = token("a name", Word);
export const LambdaWord = token("a name", Word);
export const NuWord = token("a name", Word);

export const keywords = new Map<string, TokenType>();

/** No word is reserved: a keyword is also a name, and the grammar looks at what follows it. */
function keyword(...spellings: string[]): TokenType {
  const type = token(`\`${spellings[0]}\``, Word);
  for (const spelling of spellings) keywords.set(spelling, type);
  return type;
}

export const Rec = keyword("rec", "μ", "µ");
export const New = keyword("new", "ν");
export const Lambda = keyword("λ");
export const End = keyword("end");
export const Choice = keyword("choice");
export const At = keyword("at");
export const Par = keyword("par");
export const Proc = keyword("proc");
export const If = keyword("if");
export const Then = keyword("then");
export const Else = keyword("else");
export const Assert = keyword("assert");
export const Bool = keyword("true", "false");
export const Side = keyword("request", "accept");
export const From = keyword("from");

/** The scanner gives a word one of these types only where it begins a declaration. */
export const Declarer = token("a declaration");
export const declarers = new Map<string, TokenType>();

function declarer(spelling: string): TokenType {
  const type = token(`\`${spelling}\``, Declarer);
  declarers.set(spelling, type);
  return type;
}

export const Import = declarer("import");
export const Type = declarer("type");
export const Const = declarer("const");
export const Fun = declarer("fun");
export const Global = declarer("global");
export const Process = declarer("process");
/** These two are ordinary words in more places than the others, so the scanner looks further to find them. */
export const Slice = token("`slice`", Declarer);
export const Begins = token("`begins`", Declarer);
export const Ends = token("`ends`", Declarer);

export const symbols = new Map<string, TokenType>();

/** The first spelling is the token's value, whichever was written. */
function symbol(spellings: string, ...categories: TokenType[]): TokenType {
  const all = spellings.split(" ");
  const type = token(`\`${all[0]}\``, ...categories);
  for (const spelling of all) symbols.set(spelling, type);
  return type;
}

export const Operator = token("an operator");
export const Arrow = symbol("-> →");
export const Select = symbol("<| ◁ ◃");
export const Branch = symbol("|> ▷ ▹");
export const Less = symbol("< ⟨ \u2329 \u3008", Operator);
export const Greater = symbol("> ⟩ \u232a \u3009", Operator);
export const Plus = symbol("+ ⊕", Operator);
export const Minus = symbol("- −", Operator);
export const Star = symbol("*", Operator);
for (const spellings of ["||", "&&", "==", "!= ≠", "<= ≤", ">= ≥", "/", "%"]) symbol(spellings, Operator);
export const Bang = symbol("!");
export const Query = symbol("?");
export const Ampersand = symbol("&");
export const Bar = symbol("|");
export const Backslash = symbol("\\");
export const Equals = symbol("=");
export const AtSign = symbol("@");
export const Dot = symbol(".");
export const Comma = symbol(",");
export const Colon = symbol(":");
export const Semicolon = symbol(";");
export const OpenParen = symbol("(");
export const CloseParen = symbol(")");
export const OpenBracket = symbol("[");
export const CloseBracket = symbol("]");
/** `{{` and `}}` are two tokens each, so `}}` may as well close two choices. */
export const OpenBrace = symbol("{");
export const CloseBrace = symbol("}");

/** Whether a token is of a type or category. Chevrotain's own test works only once a parser is built. */
export function is(token: IToken | undefined, type: TokenType): boolean {
  return belongs(token?.tokenType ?? EOF, type);
}

function belongs(type: TokenType, category: TokenType): boolean {
  const parent = type.CATEGORIES?.[0];
  return type === category || (parent !== undefined && belongs(parent, category));
}
