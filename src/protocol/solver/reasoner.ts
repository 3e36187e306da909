// Takes one step of a symbolic run: it picks values, and says what must hold of them.
import { type Expression, printExpression, type ValueType } from "../../language/index.js";
import { Quantifier, type Scope, type Script } from "./script.js";
import { readings, type Symbolic } from "./symbolic.js";
import { and, FALSE, not, or, some, type Term, TRUE } from "./terms.js";
import { type Inexpressible, type Surroundings, Translation, type Variables } from "./translate.js";
import { type Unknown, unknownOf } from "./unknowns.js";

/** What no term can say is settled against the one who asks: a proof must hold however it comes out, and so must a witness. */
export type Purpose = "proof" | "witness";

interface Opaque {
  readonly key: readonly unknown[];
  readonly value: Symbolic;
}

const opaques = new WeakMap<Script, Opaque[]>();

export class Reasoner implements Surroundings {
  /** In the order in which they were picked. */
  readonly picked: Unknown[] = [];
  /** The values that depend on a quantifier's unknowns. */
  private readonly dependent = new Set<Symbolic>();
  private doubts: Term[] = [];

  constructor(
    private readonly script: Script,
    readonly purpose: Purpose,
    /** The values to pick, where a witness is taken again. */
    private readonly given: Symbolic[] = [],
    readonly scope: Scope = script,
  ) {}

  pick(type: ValueType): Symbolic {
    const given = this.given.shift();
    if (given) return given;
    const value = unknownOf(this.scope, type);
    this.picked.push(value);
    this.dependent.add(value);
    return value;
  }

  /** Its value, and that it has one. */
  compute(term: Expression, variables: Variables): { value: Symbolic; succeeds: Term } {
    const translation = new Translation(this);
    this.doubts = [];
    const value = translation.value(term, variables, TRUE);
    this.dependent.add(value);
    return { value, succeeds: this.settled(not(some(translation.failures))) };
  }

  holds(term: Expression, variables: Variables): Term {
    const translated = (): Term => {
      const translation = new Translation(this);
      this.doubts = [];
      const outcome = translation.condition(translation.value(term, variables, TRUE), TRUE);
      return this.settled(and(outcome, not(some(translation.failures))));
    };
    const before = readings.count;
    const first = translated();
    // Two records are equal in all the fields that are read, even those that the guard reads further on.
    return readings.count === before ? first : translated();
  }

  /** That no values which `attempt` picks make its result true. */
  impossible(attempt: (inner: Reasoner) => Term): Term {
    const quantifier = new Quantifier(this.script);
    return quantifier.never(attempt(new Reasoner(this.script, this.purpose, [], quantifier)));
  }

  suggest(text: Term): void {
    if (this.scope instanceof Quantifier) this.scope.suggest(text);
  }

  opaque({ term, read, isInCall, isBool }: Inexpressible, when: Term): Symbolic {
    const type = { kind: "base", name: isBool ? "bool" : "any", span: term.span } as const;
    const key = [printExpression(term), ...read];
    const isBound = isInCall || read.some((value) => this.dependent.has(value));
    if (when === FALSE || (this.scope !== this.script && isBound)) {
      this.doubts.push(when);
      return unknownOf(this.scope, type);
    }
    const known = opaques.get(this.script) ?? [];
    opaques.set(this.script, known);
    const earlier = known.find((each) => key.every((part, at) => part === each.key[at]));
    const value = earlier?.value ?? unknownOf(this.script, type);
    if (!earlier) known.push({ key, value });
    return value;
  }

  /** Under a quantifier, a proof needs the term to hold for sure, and a witness needs it to fail for sure. */
  private settled(term: Term): Term {
    const doubt = some(this.doubts);
    return this.purpose === "proof" ? and(term, not(doubt)) : or(term, doubt);
  }
}
