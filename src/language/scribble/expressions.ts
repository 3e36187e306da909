import {
  error,
  InputError,
  MAX_DIGITS,
  MAX_OPEN_PHRASES,
  quote,
  type Span,
  wholeNumber,
} from "../../support/index.js";
import { checkExpressionDepth } from "../mpst/depth.js";
import type { BinaryOperator, Expression, Identifier } from "../terms.js";

const BLANK = /(?:\s+|\/\/[^\n]*|\/\*[\s\S]*?\*\/|\(\*[\s\S]*?\*\))*/y;
const TOKEN = /\d+\.\d+|[\p{L}\p{N}_][\p{L}\p{N}\p{M}_']*|"[^"\n]*"|'[^'\n]*'|&&|\|\||<>|[<>=!:]=|./suy;

/** By how tightly they bind, loosest first. */
const LEVELS: readonly ReadonlyMap<string, BinaryOperator>[] = (
  [
    { "||": "||", "∨": "||" },
    { "&&": "&&", "∧": "&&" },
    { "=": "==", "==": "==", "<>": "!=", "!=": "!=", "≠": "!=" },
    { "<": "<", "<=": "<=", "≤": "<=", ">": ">", ">=": ">=", "≥": ">=" },
    { "+": "+", "-": "-" },
    { "*": "*", "/": "/", "%": "%" },
  ] as const
).map((level) => new Map(Object.entries(level)));
const ORDERINGS = 3;
const NEGATIONS = ["not", "!", "~", "¬"];

/** Reads the expressions of nuScr's refinements and Scribble's assertions from a stretch of text. */
export class ExpressionReader {
  /** The functions that it has met. */
  protected readonly callees: Identifier[] = [];
  /** Variables that stand for others. */
  protected readonly aliases = new Map<string, string>();
  /** The next token; empty at the end. */
  protected next = "";
  private readonly text: string;
  private nextAt = 0;
  private readTo = 0;
  private depth = 0;

  constructor(private readonly whole: Span) {
    this.text = whole.source.text.slice(whole.start, whole.end);
    this.advance();
  }

  /** `inAngles` leaves a closing `>` unread. Throws an `InputError`, as every method does. */
  expression(inAngles = false): Expression {
    const expression = this.level(inAngles ? ORDERINGS + 1 : 0);
    const faults = checkExpressionDepth(expression);
    if (faults.length > 0) throw new InputError(faults);
    return expression;
  }

  finish(): void {
    if (this.next !== "") this.expected("an operator");
  }

  private level(level: number): Expression {
    const operators = LEVELS[level];
    if (!operators) return this.operand();
    const start = this.nextAt;
    let left = this.level(level + 1);
    let previous: Expression | null = null;
    for (let operator = operators.get(this.next); operator; operator = operators.get(this.next)) {
      this.advance();
      const right = this.level(level + 1);
      const span = this.spanFrom(start);
      const pair: Expression = { kind: "binary", operator, left: previous ?? left, right, span };
      // `0 <= n < 100` is two comparisons.
      left = previous ? { kind: "binary", operator: "&&", left, right: pair, span } : pair;
      if (level === ORDERINGS) previous = right;
    }
    return left;
  }

  private operand(): Expression {
    if (++this.depth > MAX_OPEN_PHRASES) {
      const message = `this expression is nested more than ${MAX_OPEN_PHRASES} levels deep`;
      throw new InputError([error("too-deep", message, this.whole)]);
    }
    const operand = this.bareOperand();
    this.depth--;
    return operand;
  }

  private bareOperand(): Expression {
    const { next: token, nextAt: start } = this;
    if (this.accept("(")) {
      const inner = this.level(0);
      this.expect(")");
      return inner;
    }
    if (token === "-" || NEGATIONS.includes(token)) {
      this.advance();
      const operand = this.operand();
      return { kind: "unary", operator: token === "-" ? "-" : "!", operand, span: this.spanFrom(start) };
    }
    if (/^\d+(\.\d+)?$|^["'].|^([Tt]rue|[Ff]alse)$/.test(token)) return this.literal();
    const { name, span } = this.name("a value");
    if (!this.accept("(")) return { kind: "variable", name: this.aliases.get(name) ?? name, span };
    this.callees.push({ name, span });
    const operands = this.list(")", () => this.level(0));
    return { kind: "call", callee: { name, span }, operands, span: this.spanFrom(start) };
  }

  private literal(): Expression {
    const { next: token, nextAt: start } = this;
    const isWhole = /^\d+$/.test(token);
    if (isWhole && token.length > MAX_DIGITS) this.expected(`a number of at most ${MAX_DIGITS} digits`);
    this.advance();
    const span = this.spanFrom(start);
    if (isWhole) return { kind: "int", value: wholeNumber(token), span };
    if (/^\d/.test(token)) return { kind: "float", value: Number(token), span };
    if (/^["']/.test(token)) return { kind: "string", value: token.slice(1, -1), span };
    return { kind: "bool", value: token.toLowerCase() === "true", span };
  }

  /** Items separated by commas, up to and with `closer`. */
  protected list<Item>(closer: string, item: () => Item): Item[] {
    const items: Item[] = [];
    if (this.accept(closer)) return items;
    do items.push(item());
    while (this.accept(","));
    if (!this.accept(closer)) this.expected(`"," or "${closer}"`);
    return items;
  }

  protected name(what: string): Identifier {
    const { next: name, nextAt: start } = this;
    if (!/^[\p{L}\p{N}_]/u.test(name)) this.expected(what);
    this.advance();
    return { name: name.normalize(), span: this.spanFrom(start) };
  }

  protected accept(token: string): boolean {
    const matches = this.next === token;
    if (matches) this.advance();
    return matches;
  }

  protected expect(token: string): void {
    if (!this.accept(token)) this.expected(`"${token}"`);
  }

  protected expected(what: string): never {
    const found = this.next === "" ? "nothing more" : quote(this.next.slice(0, 30));
    const start = this.whole.start + this.nextAt;
    const span = { source: this.whole.source, start, end: start + this.next.length };
    throw new InputError([error("syntax-error", `expected ${what}, but found ${found}`, span)]);
  }

  private advance(): void {
    this.readTo = this.nextAt + this.next.length;
    BLANK.lastIndex = this.readTo;
    BLANK.test(this.text);
    TOKEN.lastIndex = this.nextAt = BLANK.lastIndex;
    this.next = TOKEN.exec(this.text)?.[0] ?? "";
  }

  private spanFrom(first: number): Span {
    const { source, start } = this.whole;
    return { source, start: start + first, end: start + this.readTo };
  }
}

export function conjunction(conditions: readonly (Expression | undefined)[]): Expression | undefined {
  return conditions.reduce((left, right) => {
    if (!left || !right) return left ?? right;
    const isOnePlace = left.span.source === right.span.source && left.span.start <= right.span.end;
    const span = isOnePlace ? { ...left.span, end: right.span.end } : right.span;
    return { kind: "binary", operator: "&&", left, right, span };
  }, undefined);
}
