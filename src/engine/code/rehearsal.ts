// Follows a message's values through the processes' code, down every branch, to see what they are compared with.
import { Failure, runFormula, type Watcher } from "../../protocol/index.js";
import { linkAt, unreachable } from "../../support/index.js";
import { bind } from "../environment.js";
import type { Environment } from "../values.js";
import { DUMMY, type Value } from "../values.js";
import type { Code, Formula } from "./code.js";

export type Label = string | null;

interface Position {
  readonly code: Code;
  readonly environment: Environment;
  /** Whether the message, or one sent after it, has been received on the way here. */
  readonly isInformed: boolean;
}

/** A loop is followed for two rounds, so that a value is also met where it has been carried over. */
const VISITS = 2;
/** How many processes a value is followed through. */
const HOPS = 3;

export class Rehearsal {
  /** The fields and items that the informed code reads. */
  readonly paths = new Set<readonly (string | number)[]>();
  /** The values last sent under each label, and whether they may depend on the message. */
  private readonly sent = new Map<
    Label,
    { readonly values: readonly Value[]; readonly isInformed: boolean }
  >();
  private readonly received = new Map<string, Value>();

  constructor(
    private readonly label: Label,
    private readonly values: readonly Value[],
    private readonly usualValues: (label: Label) => readonly Value[],
    private readonly watch: Watcher,
  ) {}

  run(bodies: readonly Code[]): void {
    for (let hop = Math.min(HOPS, bodies.length); hop > 0; hop--)
      for (const code of bodies) {
        const visits = new Map<Code, number>();
        const pending: Position[] = [{ code, environment: bind(null, DUMMY), isInformed: false }];
        for (const position of pending) {
          const count = visits.get(position.code) ?? 0;
          visits.set(position.code, count + 1);
          if (count < VISITS) pending.push(...this.after(position));
        }
      }
  }

  private after(position: Position): Position[] {
    const { code, environment, isInformed } = position;
    const compute = (formula: Formula): Value => this.computed(formula, position);
    const going = (next: Code, variables = environment, informed = isInformed): Position => ({
      code: next,
      environment: variables,
      isInformed: informed,
    });
    switch (code.kind) {
      case "send":
        for (const { label, values } of code.offers)
          if (values && (isInformed || !this.sent.get(label)?.isInformed))
            this.sent.set(label, { values: values.map(compute), isInformed });
        return code.offers.map(({ next }) => going(next));
      case "receive":
        return code.cases.map(({ label = null, variables, next }) => {
          const message =
            label === this.label ? { values: this.values, isInformed: true } : this.sent.get(label);
          const values = message?.values ?? this.usualValues(label);
          let bound = environment;
          for (const [at, name] of (variables ?? []).entries()) {
            this.received.set(name, values[at] ?? DUMMY);
            bound = bind(bound, values[at] ?? DUMMY);
          }
          return going(next, bound, isInformed || message?.isInformed);
        });
      case "rec":
        return [going(code.body, code.operands.map(compute).reduce(bind, bind(environment, code)))];
      case "continue":
        return [
          going(code.loop.body, code.operands.map(compute).reduce(bind, linkAt(environment, code.depth))),
        ];
      case "if": {
        const outcome = compute(code.condition);
        if (isInformed) this.watch(code, outcome, true);
        return code.whenFalse ? [going(code.whenTrue), going(code.whenFalse)] : [going(code.whenTrue)];
      }
      case "apply": {
        const closure = compute(code.code);
        const isCode = typeof closure === "object" && closure.kind === "closure";
        return isCode ? [going(closure.abstraction.body, bind(closure.environment, DUMMY))] : [];
      }
      case "new":
        return [going(code.next, bind(environment, DUMMY))];
      case "parallel":
        return [going(code.left), going(code.right)];
      case "par":
        return [...code.arms, code.join].map((next) => going(next));
      case "join": {
        const gathered = code.gathered.map(({ name }) => this.received.get(name) ?? DUMMY);
        return [going(code.next, gathered.reduce<Environment>(bind, environment), true)];
      }
      case "inaction":
      case "asking":
      case "recording":
      case "silent":
      case "fault":
        return [];
      default:
        return unreachable(code);
    }
  }

  private computed(formula: Formula, { environment, isInformed }: Position): Value {
    if (isInformed)
      for (const instruction of formula) if (instruction.op === "read") this.paths.add(instruction.keys);
    const value = runFormula(formula, environment, [], isInformed ? this.watch : undefined);
    return value instanceof Failure ? DUMMY : (value as Value);
  }
}
