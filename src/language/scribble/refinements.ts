import { error, InputError } from "../../support/index.js";
import { baseTypeCalled } from "../base-types.js";
import type { Expression, Identifier } from "../terms.js";
import { conjunction, ExpressionReader } from "./expressions.js";
import type { Reference, StateVariable } from "./tree.js";

/** Assertions, and the variables of loops with their next values, in nuScr's brackets or in an annotation. */
export class RefinementReader extends ExpressionReader {
  /** Unlike a refinement it may be mere prose, such as a single word that names no value. */
  assertion(valueNames: ReadonlySet<string>): Expression {
    const condition = this.expression();
    const unknown = this.callees.find(({ name }) => name !== "len");
    if (unknown)
      throw new InputError([error("unknown-name", `there is no function "${unknown.name}"`, unknown.span)]);
    const isProse =
      condition.kind === "variable"
        ? !valueNames.has(condition.name)
        : ["int", "float", "string"].includes(condition.kind);
    return isProse ? this.expected("a comparison") : condition;
  }

  /** `[n<A, B>: int{n > 0} = 1]`, `B[n: int = 1] n > 0` or `<n := 1> n > 0` */
  variables(): StateVariable[] {
    const { keeper, closer } = this.opening();
    const variables = this.list(closer, () => this.variable(keeper, closer === ">"));
    const last = this.next === "" ? undefined : variables.pop();
    if (last) variables.push({ ...last, guard: conjunction([last.guard, this.expression()]) });
    return variables;
  }

  /** `[n - 1]`, `B[n - 1]`, `<n - 1>` or `(n - 1)` */
  values(): Expression[] {
    const { closer } = this.opening();
    return this.list(closer, () => this.expression(closer === ">"));
  }

  private opening(): { keeper: Identifier | null; closer: string } {
    if (this.accept("(")) return { keeper: null, closer: ")" };
    const keeper = this.next === "[" || this.next === "<" ? null : this.name('"["');
    if (this.accept("<")) return { keeper, closer: ">" };
    this.expect("[");
    return { keeper, closer: "]" };
  }

  private variable(keeper: Identifier | null, inAngles: boolean): StateVariable {
    const variable = this.name("a variable");
    const roles = this.accept("<") ? this.list(">", () => this.name("a role")) : keeper ? [keeper] : [];
    const { type, guard } = this.accept(":") ? this.refinedType(variable) : { type: null, guard: undefined };
    const isGiven = this.accept("=") || this.accept(":=");
    // In an annotation the first call may give the value instead.
    const initial = isGiven ? this.expression(inAngles) : keeper && type && zeroOf(type);
    return { ...variable, roles, type, guard, initial: initial ?? this.expected('"="') };
  }

  /** `int`, `int{n > 0}` or `(v: int{v > 0})`, where `v` is another name for the variable. */
  private refinedType(variable: Identifier): { type: Reference; guard: Expression | undefined } {
    const isBracketed = this.accept("(");
    let name = this.name("a type");
    if (this.accept(":")) {
      this.aliases.set(name.name, variable.name);
      name = this.name("a type");
    }
    const guard = this.accept("{") ? this.expression() : undefined;
    if (guard) this.expect("}");
    if (isBracketed) this.expect(")");
    this.aliases.clear();
    return { type: { ...name, kind: "reference", module: null }, guard };
  }
}

export function zeroOf({ name, span }: Reference): Expression {
  const base = baseTypeCalled(name);
  if (base === "string") return { kind: "string", value: "", span };
  return base === "bool" ? { kind: "bool", value: false, span } : { kind: "int", value: 0, span };
}
