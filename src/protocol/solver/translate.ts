// Expressions as terms. It mirrors `data/evaluate.ts`, which it calls for whatever has only constants in it.
import { type BinaryOperator, definitionOf, type Expression, freeVariables } from "../../language/index.js";
import { unreachable } from "../../support/index.js";
import { compileExpression } from "../data/compile.js";
import { evaluateWith } from "../data/evaluate.js";
import { Failure } from "../data/failure.js";
import { isKey, type Key } from "../data/structures.js";
import { NULL } from "../data/value.js";
import type { Scope } from "./script.js";
import {
  ABSENT,
  constant,
  either,
  type Kind,
  memoised,
  numberAs,
  plain,
  quantity,
  type Symbolic,
  sameAs,
  truth,
} from "./symbolic.js";
import { and, call, equal, FALSE, ite, not, numeral, or, some, type Term } from "./terms.js";

export type Variables = (name: string) => Symbolic | undefined;

export interface Inexpressible {
  readonly term: Expression;
  /** The values of its variables. In the body of a `fun`, they may have been computed from any others. */
  readonly read: readonly Symbolic[];
  readonly isInCall: boolean;
  readonly isBool: boolean;
}

export interface Surroundings {
  readonly scope: Scope;
  /** Stands in for a result that no term says, and that is needed where `when` holds. */
  opaque(result: Inexpressible, when: Term): Symbolic;
  /** Hears of each string that another is compared with. */
  suggest(text: Term): void;
}

type Call = Extract<Expression, { kind: "call" }>;

/** How many items a search in a list, or an index that is not constant, is exact for. */
const EXACT_ITEMS = 4;
const MAX_CALL_DEPTH = 4;
const NOTHING = constant(NULL);

export class Translation {
  /** Each says when the evaluation fails. */
  readonly failures: Term[] = [];
  private depth = 0;

  constructor(private readonly around: Surroundings) {}

  /** `when` says whether the expression is evaluated at all. */
  value(term: Expression, variables: Variables, when: Term): Symbolic {
    if (when === FALSE) return NOTHING;
    const folded = this.folded(term, variables, when);
    if (folded) return folded;
    const inner = (operand: Expression, reached = when): Symbolic => this.value(operand, variables, reached);
    switch (term.kind) {
      case "variable":
        return variables(term.name) as Symbolic;
      case "unary": {
        const operand = inner(term.operand);
        if (term.operator === "!") return truth(not(this.condition(operand, when)));
        this.need(operand.is("number"), when);
        return quantity(call("-", operand.facet("number")), operand.isInt);
      }
      case "binary": {
        const { operator } = term;
        if (operator !== "&&" && operator !== "||")
          return this.binary(term, operator, inner(term.left), inner(term.right), variables, when);
        const left = this.condition(inner(term.left), when);
        const reached = and(when, operator === "&&" ? left : not(left));
        const right = this.condition(inner(term.right, reached), reached);
        return truth(operator === "&&" ? and(left, right) : or(left, right));
      }
      case "if": {
        const condition = this.condition(inner(term.condition), when);
        const whenTrue = inner(term.whenTrue, and(when, condition));
        return this.either(condition, whenTrue, inner(term.whenFalse, and(when, not(condition))));
      }
      case "access": {
        const part = this.part(term, variables, when);
        return this.either(part.is("absent"), NOTHING, {
          ...part,
          kinds: part.kinds.filter((kind) => kind !== "absent"),
        });
      }
      case "list":
        return built("list", new Map(term.items.map((item, at) => [at, inner(item)])));
      case "record":
        return built("record", new Map(term.fields.map(({ name, value }) => [name, inner(value)])));
      case "call":
        return this.called(term, variables, when);
      case "int":
      case "float":
      case "string":
      case "bool":
      case "null":
      case "abstraction":
        return NOTHING;
      default:
        return unreachable(term);
    }
  }

  condition(value: Symbolic, when: Term): Term {
    this.need(value.is("bool"), when);
    return this.around.scope.named(value.facet("bool"), "Bool");
  }

  private need(premise: Term, when: Term): void {
    this.failures.push(and(when, not(premise)));
  }

  private either(condition: Term, first: Symbolic, second: Symbolic): Symbolic {
    return either(this.around.scope, condition, first, second);
  }

  private folded(term: Expression, variables: Variables, when: Term): Symbolic | null {
    const names = freeVariables(term).flatMap(({ name }) => (variables(name) ? name : []));
    const values = names.map((name) => variables(name)?.value);
    if (values.includes(undefined)) return null;
    const result = evaluateWith(compileExpression(term, names), values);
    if (!(result instanceof Failure)) return constant(result);
    this.need(FALSE, when);
    return NOTHING;
  }

  private opaque(term: Expression, variables: Variables, when: Term, isBool: boolean): Symbolic {
    const read = freeVariables(term).flatMap(({ name }) => variables(name) ?? []);
    return this.around.opaque({ term, read, isInCall: this.depth > 0, isBool }, when);
  }

  private binary(
    term: Expression,
    operator: Exclude<BinaryOperator, "&&" | "||">,
    left: Symbolic,
    right: Symbolic,
    variables: Variables,
    when: Term,
  ): Symbolic {
    const both = (kind: Kind): Term => and(left.is(kind), right.is(kind));
    const texts = (): [Term, Term] => {
      for (const side of [left, right]) this.around.suggest(side.facet("text"));
      return [left.facet("text"), right.facet("text")];
    };
    if (operator === "==" || operator === "!=")
      return truth(operator === "==" ? sameAs(left, right) : not(sameAs(left, right)));
    const isInt = left.isInt && right.isInt;
    const [a, b] = [numberAs(left, isInt), numberAs(right, isInt)];
    const [numbers, strings] = [both("number"), both("string")];
    if (operator === "+") {
      this.need(or(numbers, strings, both("list")), when);
      const text = (): Term => call("str.++", ...texts());
      const size = (): Term => call("+", left.facet("size"), right.facet("size"));
      const sum = quantity(this.around.scope.named(call("+", a, b), isInt ? "Int" : "Real"), isInt);
      const others = both("list") === FALSE ? sum : this.either(numbers, sum, this.appended(left, right));
      return this.either(strings, plain("string", { text, size }, { isSpelt: true }), others);
    }
    if (operator.startsWith("<") || operator.startsWith(">")) {
      this.need(or(numbers, strings), when);
      if (strings === FALSE) return truth(call(operator, a, b));
      const sides = operator.startsWith("<") ? texts() : texts().reverse();
      return truth(ite(strings, call(`str.${operator.replace(">", "<")}`, ...sides), call(operator, a, b)));
    }
    const divides = operator === "/" || operator === "%";
    this.need(and(numbers, not(divides ? equal(b, numeral(0, isInt)) : FALSE)), when);
    if (!divides || (operator === "/" && !isInt))
      return quantity(this.around.scope.named(call(operator, a, b), isInt ? "Int" : "Real"), isInt);
    if (isInt) return quantity(towardZero(operator === "/" ? "div" : "mod", a, b), true);
    const areWhole = and(call("is_int", a), call("is_int", b));
    const remainder = quantity(towardZero("mod", call("to_int", a), call("to_int", b)), true);
    return this.either(areWhole, remainder, this.opaque(term, variables, and(when, not(areWhole)), false));
  }

  private appended(left: Symbolic, right: Symbolic): Symbolic {
    const size = (): Term => call("+", left.facet("size"), right.facet("size"));
    const part = memoised((key: Key): Symbolic => {
      let item = left.part(key);
      for (let at = 0; typeof key === "number" && at <= key; at++)
        item = this.either(equal(left.facet("size"), String(at)), right.part(key - at), item);
      return item;
    });
    return plain("list", { size, rest: () => this.around.scope.unknown("Int") }, { part });
  }

  private part(term: Extract<Expression, { kind: "access" }>, variables: Variables, when: Term): Symbolic {
    const target = this.value(term.target, variables, when);
    const key = this.value(term.key, variables, when);
    if (key.value !== undefined && isKey(key.value)) return target.part(key.value);
    this.need(
      or(key.is("string"), and(key.is("number"), key.isInt ? "true" : call("is_int", key.facet("number")))),
      when,
    );
    const keys = target.value === undefined ? [...Array(EXACT_ITEMS).keys()] : target.keys();
    const matches = keys.map((each) => sameAs(key, constant(each)));
    const index = numberAs(key, false);
    const size = call("to_real", target.facet("size"));
    const isInside = and(
      target.is("list"),
      key.is("number"),
      call("<=", "0.0", index),
      call("<", index, size),
    );
    const mayBeThere =
      target.value === undefined ? or(isInside, and(target.is("record"), key.is("string"))) : FALSE;
    const isInexact = and(mayBeThere, not(some(matches)));
    const other = this.either(isInexact, this.opaque(term, variables, and(when, isInexact), false), ABSENT);
    return keys.reduce<Symbolic>(
      (rest, each, at) => this.either(matches[at] as Term, target.part(each), rest),
      other,
    );
  }

  private called(term: Call, variables: Variables, when: Term): Symbolic {
    const definition = definitionOf(term);
    const [first] = term.operands;
    if (!definition && term.callee.name === "has" && first?.kind === "access")
      return truth(not(this.part(first, variables, when).is("absent")));
    const operands = term.operands.map((operand) => this.value(operand, variables, when));
    if (!definition || !("parameters" in definition)) return this.builtIn(term, operands, variables, when);
    if (this.depth === MAX_CALL_DEPTH) return this.opaque(term, variables, when, false);
    const names = definition.parameters.map(({ name }) => name);
    this.depth++;
    const result = this.value(definition.body, (name) => operands[names.lastIndexOf(name)], when);
    this.depth--;
    return result;
  }

  private builtIn(term: Call, operands: readonly Symbolic[], variables: Variables, when: Term): Symbolic {
    const [first = NOTHING, second = NOTHING] = operands;
    if (term.callee.name === "len") {
      this.need(or(first.is("string"), first.is("list"), first.is("record")), when);
      return quantity(first.facet("size"), true);
    }
    const strings = and(first.is("string"), second.is("string"));
    const isList = term.callee.name === "contains" ? first.is("list") : FALSE;
    this.need(or(strings, isList), when);
    const [text, piece] = strings === FALSE ? ['""', '""'] : [first.facet("text"), second.facet("text")];
    for (const each of [text, piece]) this.around.suggest(each);
    const inText =
      term.callee.name === "contains" ? call("str.contains", text, piece) : call("str.prefixof", piece, text);
    if (isList === FALSE) return truth(inText);
    const length = Math.max(EXACT_ITEMS, first.keys().length);
    const found = some(Array.from({ length }, (_, at) => sameAs(first.part(at), second)));
    const isInexact = and(isList, not(found), call(">", first.facet("size"), String(length)));
    const further = this.opaque(term, variables, and(when, isInexact), true).facet("bool");
    return truth(ite(isList, or(found, and(isInexact, further)), inText));
  }
}

/** SMT-LIB rounds so that the remainder is never negative, and programs round toward zero. */
function towardZero(head: "div" | "mod", a: Term, b: Term): Term {
  return ite(call(">=", a, "0"), call(head, a, b), call("-", call(head, call("-", a), b)));
}

function built(kind: "list" | "record", parts: ReadonlyMap<Key, Symbolic>): Symbolic {
  const size = (): Term => String(parts.size);
  return plain(kind, { size }, { part: (key) => parts.get(key) ?? ABSENT, keys: () => [...parts.keys()] });
}
