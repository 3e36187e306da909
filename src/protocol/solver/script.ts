// The unknowns of a question with what is known of them, and how it is put to the solver.
import type { Json } from "../../support/index.js";
import { all, and, call, FALSE, not, parseValues, type Sort, some, type Term, TRUE } from "./terms.js";
import { GaveUp, type Solver } from "./z3.js";

export type Model = ReadonlyMap<string, Json>;

/** Where unknowns are declared: in the script, or under a quantifier. */
export interface Scope {
  readonly spellsText: boolean;
  unknown(sort: Sort): Term;
  /** For what defines an unknown. Some values must meet all such facts. */
  assume(fact: Term): void;
  /** A short name for a term that may be used many times. */
  named(term: Term, sort: Sort): Term;
}

/** Z3 counts its own steps, so the same question gets the same answer on any machine. */
const EFFORT = { least: 300_000, perCharacter: 10 };
/** With more goals that have quantifiers, Z3 is quicker to take them one by one. */
const MAX_QUANTIFIED = 8;
const MAX_SCRIPT = 8_000_000;
const TACTICS = ["(check-sat)", "(check-sat-using (then simplify solve-eqs qe2 smt))"];

export class Script implements Scope {
  private text = "";
  private readonly unknowns: Term[] = [];
  private names = 0;

  constructor(private readonly solver: Solver) {}

  get spellsText(): boolean {
    return this.solver.spellsText;
  }

  get size(): number {
    return this.text.length;
  }

  freshName(prefix: string): string {
    return `${prefix}${this.names++}`;
  }

  unknown(sort: Sort): Term {
    const name = this.freshName("v");
    this.unknowns.push(name);
    this.add(`(declare-const ${name} ${sort})`);
    return name;
  }

  assume(fact: Term): void {
    if (fact !== TRUE) this.add(`(assert ${fact})`);
  }

  named(term: Term, sort: Sort): Term {
    if (!term.startsWith("(")) return term;
    const name = this.freshName("d");
    this.add(`(define-fun ${name} () ${sort} ${term})`);
    return name;
  }

  /** A constant that is true only where the term is, so that a model can say whether it holds. */
  flag(term: Term): Term {
    if (term === TRUE || term === FALSE) return term;
    const flag = this.unknown("Bool");
    this.assume(term.includes("(exists ") ? call("=>", flag, term) : call("=", flag, term));
    return flag;
  }

  question(goal: Term): string {
    return `${this.text}(assert ${goal})`;
  }

  /** Values under which the goal holds; null if there are none. */
  solve(goal: Term): Model | null | "unknown" {
    if (goal === FALSE) return null;
    if (goal === TRUE && this.unknowns.length === 0) return new Map();
    const effort = EFFORT.least + EFFORT.perCharacter * (this.size + goal.length);
    const question = `(reset)(set-option :rlimit ${effort})${this.question(goal)}`;
    for (const tactic of question.includes("(exists ") ? TACTICS : TACTICS.slice(0, 1)) {
      const answer = this.solver.run(question + tactic).trim();
      if (answer === "unsat") return null;
      if (answer !== "sat") continue;
      if (this.unknowns.length === 0) return new Map();
      const values = this.solver.run(`(set-option :rlimit 0)(get-value (${this.unknowns.join(" ")}))`);
      if (!values.startsWith("(error")) return parseValues(values);
    }
    return "unknown";
  }

  /**
   * For each goal that may hold, values under which it does. One question covers as many goals as it can.
   * Of the goals in one group, one is enough.
   */
  solveEach<Key>(
    goals: ReadonlyMap<Key, Term>,
    groupOf: (key: Key) => unknown = (key) => key,
  ): Map<Key, Model | "unknown"> {
    const found = new Map<Key, Model | "unknown">();
    const open = new Map([...goals].filter(([, goal]) => goal !== FALSE));
    const settle = (keys: readonly Key[], model: Model | "unknown"): void => {
      const groups = new Map(keys.toReversed().map((key) => [groupOf(key), key]));
      for (const key of groups.values()) found.set(key, model);
      for (const key of open.keys()) if (groups.has(groupOf(key))) open.delete(key);
    };
    const quantified = new Set(
      [...open].flatMap(([key, goal]) => (goal.includes("(exists ") ? [groupOf(key)] : [])),
    );
    while (open.size > 0 && quantified.size <= MAX_QUANTIFIED) {
      const answer = this.solveAny([...open]);
      if (!answer) return found;
      if (answer.model === "unknown" && new Set([...open.keys()].map(groupOf)).size > 1) break;
      settle(answer.met, answer.model);
    }
    for (const group of new Set([...open.keys()].map(groupOf))) {
      const answer = this.solveAny([...open].filter(([key]) => groupOf(key) === group));
      if (answer) settle(answer.met, answer.model);
    }
    return found;
  }

  private solveAny<Key>(
    goals: readonly (readonly [Key, Term])[],
  ): { met: Key[]; model: Model | "unknown" } | null {
    const [size, count] = [this.size, this.unknowns.length];
    const flags = goals.map(([, goal]) => (goals.length > 1 ? this.flag(goal) : goal));
    const model = this.solve(some(flags));
    this.text = this.text.slice(0, size);
    this.unknowns.length = count;
    const met = goals.filter(
      (_, at) => goals.length === 1 || model === "unknown" || (model && holdsIn(model, flags[at] as Term)),
    );
    return model && { met: met.map(([key]) => key), model };
  }

  private add(command: string): void {
    this.text += `${command}\n`;
    if (this.size > MAX_SCRIPT) throw new GaveUp("the protocol is too large for the solver");
  }
}

export function holdsIn(model: Model, flag: Term): boolean {
  return flag === TRUE || model.get(flag) === true;
}

const BOUND = "bound";
const MAX_GUESSES = 6;

/** Unknowns that stand for any values at all. */
export class Quantifier implements Scope {
  private readonly sorts = new Map<Term, Sort>();
  private readonly facts: Term[] = [];
  private readonly guesses = new Set<Term>();

  constructor(private readonly script: Script) {}

  get spellsText(): boolean {
    return this.script.spellsText;
  }

  unknown(sort: Sort): Term {
    const name = this.script.freshName(BOUND);
    this.sorts.set(name, sort);
    return name;
  }

  assume(fact: Term): void {
    this.facts.push(fact);
  }

  named(term: Term): Term {
    return term;
  }

  /** Z3 does not think of building a string from another by itself. */
  suggest(text: Term): void {
    if (!text.includes(BOUND) && this.guesses.size < MAX_GUESSES)
      this.guesses.add(text).add(call("str.++", text, '"a"'));
  }

  /** That no values of the unknowns make the body true. */
  never(body: Term): Term {
    if (body === TRUE || body === FALSE) return not(body);
    const whole = and(all(this.facts), body);
    const exists = (sorts: readonly [Term, Sort][], term: Term): Term =>
      sorts.length === 0 ? term : call("exists", `(${sorts.map((each) => call(...each)).join("")})`, term);
    const texts = [...this.sorts].filter(([, sort]) => sort === "String");
    const others = [...this.sorts].filter(([, sort]) => sort !== "String");
    const guessed = (texts.length > 0 ? [...this.guesses] : []).map((guess) =>
      exists(others, call("let", `(${texts.map(([name]) => call(name, guess)).join("")})`, whole)),
    );
    return all([...guessed, exists([...this.sorts], whole)].map(not));
  }
}
