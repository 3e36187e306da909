import {
  type Declarations,
  type Expression,
  gatheredBy,
  type Identifier,
  type Process,
  printProcess,
} from "../../language/index.js";
import { emitFormula } from "../../protocol/index.js";
import { interned, type Recursion, recurse } from "../../support/index.js";
import { DUMMY } from "../values.js";
import type {
  Abstraction,
  Callee,
  CaseCode,
  Code,
  Constant,
  Formula,
  Instruction,
  OfferCode,
  Scope,
} from "./code.js";

type Compiling = Recursion<Code>;
/** Compiles an expression into the given instructions; it yields for the processes inside code values. */
type Emitting<Result = void> = Generator<Compiling, Result, Code>;

interface Loop {
  readonly depth: number;
  body: Code;
}

/** Turns the terms of one program into code. Names are already checked, so every lookup succeeds. */
export class Compiler {
  /** Whether any term can put one endpoint in the hands of two threads. */
  sharesEndpoints = false;
  private readonly consts = new Map<string, Callee>();
  private readonly funs = new Map<string, Callee>();
  private readonly depths = new Map<string, number[]>();
  private readonly loops = new Map<string, Loop[]>();
  private scope: Scope | null = null;

  constructor({ consts, funs }: Pick<Declarations, "consts" | "funs">) {
    const declare = (table: Map<string, Callee>, name: string, arity: number): Callee => {
      const callee = { name, arity, body: [], value: undefined };
      table.set(name, callee);
      return callee;
    };
    const bodies = [
      ...consts.map(({ name, value }) => [declare(this.consts, name, 0), [], value] as const),
      ...funs.map(
        ({ name, parameters, body }) =>
          [declare(this.funs, name, parameters.length), parameters, body] as const,
      ),
    ];
    for (const [callee, parameters, body] of bodies) callee.body = this.expression(body, parameters);
  }

  process(term: Process, endpoint: Identifier | null): Code {
    return recurse(this.within([endpoint?.name ?? null], term));
  }

  expression(term: Expression, variables: readonly Pick<Identifier, "name">[] = []): Formula {
    for (const { name } of variables) this.enter(name);
    const emitting = this.formula(term);
    let next = emitting.next();
    while (!next.done) next = emitting.next(recurse(next.value));
    this.leave(variables.length);
    return next.value;
  }

  /** Of a `const` or a `fun`. */
  bodyOf(name: string): Formula {
    return (this.funs.get(name) ?? this.consts.get(name))?.body ?? [];
  }

  private enter(name: string | null): number {
    const depth = (this.scope?.depth ?? 0) + 1;
    this.scope = { name, depth, outer: this.scope };
    if (name !== null) stackOf(this.depths, name).push(depth);
    return depth;
  }

  private leave(count: number): void {
    for (let left = count; left > 0 && this.scope; left--) {
      if (this.scope.name !== null) this.depths.get(this.scope.name)?.pop();
      this.scope = this.scope.outer;
    }
  }

  private *within(names: readonly (string | null)[], term: Process): Compiling {
    for (const name of names) this.enter(name);
    const code = yield this.code(term);
    this.leave(names.length);
    return code;
  }

  private *code(term: Process): Compiling {
    const placed = { origin: { kind: "term", term }, span: term.span, scope: this.scope } as const;
    switch (term.kind) {
      case "send": {
        const offers: OfferCode[] = [];
        for (const { label, values, next, span } of term.offers)
          offers.push({
            label: interned(label),
            peer: null,
            values: yield* this.formulas(values),
            next: yield this.code(next),
            span,
          });
        return { kind: "send", ...placed, endpoint: [this.variable(term.endpoint)], offers };
      }
      case "receive": {
        const cases: CaseCode[] = [];
        for (const { label, variables: identifiers, next } of term.cases) {
          const variables = identifiers.map(({ name }) => name);
          cases.push({ label: interned(label), variables, next: yield this.within(variables, next) });
        }
        return { kind: "receive", ...placed, endpoint: [this.variable(term.endpoint)], cases };
      }
      case "parallel":
        this.sharesEndpoints = true;
        return {
          kind: "parallel",
          ...placed,
          left: yield this.code(term.left),
          right: yield this.code(term.right),
        };
      case "par": {
        const arms: Code[] = [];
        for (const arm of term.arms) arms.push(yield this.code(arm));
        const gathered = gatheredBy(term).map(({ arm, variable }) => ({ arm, name: variable.name }));
        const next = yield this.within(
          gathered.map(({ name }) => name),
          term.next,
        );
        const show = (limit?: number): string => `waits for its arms, then ${printProcess(term.next, limit)}`;
        const origin = { kind: "generated", show } as const;
        return { kind: "par", ...placed, arms, join: { kind: "join", ...placed, origin, gathered, next } };
      }
      case "rec": {
        const operands = yield* this.formulas(term.parameters.map(({ initial }) => initial));
        const loop: Loop = { depth: this.enter(null), body: { kind: "inaction", ...placed } };
        stackOf(this.loops, term.name).push(loop);
        const names = term.parameters.map(({ variable }) => variable.name);
        loop.body = yield this.within(names, term.body);
        this.loops.get(term.name)?.pop();
        this.leave(1);
        return { kind: "rec", ...placed, operands, body: loop.body };
      }
      case "continue": {
        const loop = this.loops.get(term.name)?.at(-1) as Loop;
        return {
          kind: "continue",
          ...placed,
          depth: loop.depth,
          operands: yield* this.formulas(term.operands),
          loop,
        };
      }
      case "apply": {
        const argument: Instruction = term.argument
          ? this.variable(term.argument)
          : { op: "constant", value: DUMMY };
        return { kind: "apply", ...placed, code: yield* this.formula(term.code), argument: [argument] };
      }
      case "if":
      case "assert":
        return {
          kind: "if",
          ...placed,
          condition: yield* this.formula(term.condition),
          whenTrue: yield this.code(term.kind === "if" ? term.whenTrue : term.next),
          whenFalse: term.kind === "if" ? yield this.code(term.whenFalse) : null,
        };
      case "let": {
        // Like a loop's first round, it binds a value and is no step.
        const operands = [yield* this.formula(term.value)];
        return {
          kind: "rec",
          ...placed,
          operands,
          body: yield this.within([null, term.variable.name], term.next),
        };
      }
      case "new": {
        const { name } = term.variable;
        return { kind: "new", ...placed, name, next: yield this.within([name], term.next) };
      }
      case "inaction":
        return { kind: "inaction", ...placed };
    }
  }

  private variable({ name, span }: Identifier): Instruction {
    const depth = this.depths.get(name)?.at(-1);
    if (depth !== undefined) return { op: "variable", depth };
    const callee = this.consts.get(name);
    return callee ? { op: "call", callee, span } : { op: "constant", value: { kind: "name", name } };
  }

  private *formulas(terms: readonly Expression[]): Emitting<Formula[]> {
    const formulas: Formula[] = [];
    for (const term of terms) formulas.push(yield* this.formula(term));
    return formulas;
  }

  private *formula(root: Expression): Emitting<Formula> {
    const emitting = emitFormula<Abstraction, Constant>(root, {
      variable: (use) => this.variable(use),
      callee: ({ callee }) => this.funs.get(callee.name),
    });
    let next = emitting.next();
    while (!next.done) {
      const origin = next.value;
      this.sharesEndpoints = true;
      const depth = this.scope?.depth ?? 0;
      const body = yield this.within([origin.parameter?.name ?? null], origin.body);
      next = emitting.next({ op: "closure", abstraction: { origin, depth, body } });
    }
    return next.value;
  }
}

function stackOf<Item>(stacks: Map<string, Item[]>, name: string): Item[] {
  const stack = stacks.get(name) ?? [];
  stacks.set(name, stack);
  return stack;
}
