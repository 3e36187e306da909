import { quote } from "../../support/index.js";
import type { Case, Expression, Offer, Process } from "../terms.js";
import { commas, inParens, type Piece, sequence } from "./layout.js";
import { PRECEDENCE, UNARY_PRECEDENCE } from "./operators.js";
import { labelText } from "./words.js";

const LOOSEST = 0;
const ATOM = UNARY_PRECEDENCE + 1;

/** Lays out processes and expressions. `inPayload` says that a bare `>` would close an enclosing `!<…>`. */
export class CodePrinter {
  /** Applying a variable named like one of these needs parentheses, or it would read as the next round. */
  private readonly loopNames = new Set<string>();

  process(process: Process): Piece {
    return () =>
      process.kind === "parallel"
        ? [this.sequential(process.left, false), " | ", this.process(process.right)]
        : this.step(process, false);
  }

  /** In parentheses if it binds less tightly than `precedence`. */
  expression(expression: Expression, precedence = LOOSEST, inPayload = false): Piece {
    const compares = expression.kind === "binary" && /[<>]/.test(expression.operator);
    return (room) =>
      precedenceOf(expression) < precedence || (inPayload && compares)
        ? ["(", ...this.bare(expression, false, room), ")"]
        : this.bare(expression, inPayload, room);
  }

  private sequential(process: Process, inPayload: boolean): Piece {
    return () => this.step(process, inPayload);
  }

  private step(process: Process, inPayload: boolean): Piece[] {
    const then = (next: Process): Piece => this.sequential(next, inPayload);
    switch (process.kind) {
      case "inaction":
        return ["0"];
      case "parallel":
        return ["(", this.process(process), ")"];
      case "par":
        return ["par {", commas(process.arms, (arm) => this.process(arm)), "}. ", then(process.next)];
      case "send":
        return this.action(
          process.endpoint.name,
          ["!", " <| "],
          process.offers,
          (arm) => this.offer(arm),
          then,
        );
      case "receive":
        return this.action(process.endpoint.name, ["?", " |> "], process.cases, pattern, then);
      case "rec": {
        const parameters = inParens(process.parameters, ({ variable, initial }) =>
          sequence(variable.name, " = ", this.expression(initial)),
        );
        this.loopNames.add(process.name);
        return [`rec ${process.name}`, parameters, ". ", then(process.body)];
      }
      case "continue":
        return [process.name, inParens(process.operands, (operand) => this.expression(operand))];
      case "apply": {
        const { code, argument } = process;
        const bare = code.kind === "variable" ? !this.loopNames.has(code.name) : code.kind === "abstraction";
        return [this.expression(code, bare ? ATOM : ATOM + 1), `(${argument?.name ?? "*"})`];
      }
      case "if":
        return [
          "if ",
          this.expression(process.condition),
          " then ",
          then(process.whenTrue),
          " else ",
          then(process.whenFalse),
        ];
      case "assert":
        return [
          "assert ",
          this.expression(process.condition, LOOSEST + 1, inPayload),
          ". ",
          then(process.next),
        ];
      case "let":
        return [
          `let ${process.variable.name} = `,
          this.expression(process.value, LOOSEST + 1, inPayload),
          ". ",
          then(process.next),
        ];
      case "new":
        return [`new ${process.variable.name}. `, then(process.next)];
    }
  }

  private action<Arm extends Offer | Case>(
    endpoint: string,
    [transfer, choice]: readonly [string, string],
    arms: readonly Arm[],
    head: (arm: Arm) => Piece,
    then: (next: Process) => Piece,
  ): Piece[] {
    const [first] = arms;
    if (first && arms.length === 1)
      return [endpoint, first.label === null ? transfer : choice, head(first), ". ", then(first.next)];
    const arm = (each: Arm): Piece => sequence(head(each), ": ", this.process(each.next));
    return [endpoint, choice, "{", commas(arms, arm), "}"];
  }

  /** After a literal, or before the name of a loop, a dot begins the next step. */
  private readsAsField({ kind }: Expression, name: string): boolean {
    const isLiteral = kind === "int" || kind === "float" || kind === "string";
    return (
      !isLiteral &&
      /^[A-Za-z_]\w*$/.test(name) &&
      !this.loopNames.has(name) &&
      name !== "if" &&
      name !== "assert"
    );
  }

  private offer({ label, values }: Offer): Piece {
    const value = (each: Expression): Piece => this.expression(each, LOOSEST, label === null);
    return label === null
      ? sequence("<", commas(values, value), ">")
      : sequence(labelText(label), inParens(values, value));
  }

  private bare(expression: Expression, inPayload: boolean, room: number): Piece[] {
    const part = (each: Expression, precedence = LOOSEST): Piece =>
      this.expression(each, precedence, inPayload);
    switch (expression.kind) {
      case "int":
      case "bool":
        return [String(expression.value)];
      case "float":
        return [String(expression.value).replace(/^-?\d+$/, "$&.0")];
      case "string":
        return [quote(expression.value.slice(0, room + 1))];
      case "null":
        return ["null"];
      case "variable":
        return [expression.name];
      case "record":
        return [
          "{",
          commas(expression.fields, ({ name, value }) =>
            sequence(labelText(name), ": ", this.expression(value)),
          ),
          "}",
        ];
      case "list":
        return ["[", commas(expression.items, (item) => this.expression(item)), "]"];
      case "access": {
        const { target, key } = expression;
        const isField = key.kind === "string" && this.readsAsField(target, key.value);
        return [part(target, ATOM), isField ? `.${key.value}` : sequence("[", this.expression(key), "]")];
      }
      case "unary":
        return [expression.operator, part(expression.operand, UNARY_PRECEDENCE)];
      case "binary": {
        const { left, operator, right } = expression;
        return [part(left, PRECEDENCE[operator]), ` ${operator} `, part(right, PRECEDENCE[operator] + 1)];
      }
      case "call":
        return [
          expression.callee.name,
          "(",
          commas(expression.operands, (each) => this.expression(each)),
          ")",
        ];
      case "if": {
        const { condition, whenTrue, whenFalse } = expression;
        return ["if ", this.expression(condition), " then ", part(whenTrue), " else ", part(whenFalse)];
      }
      case "abstraction":
        return expression.parameter
          ? [`\\${expression.parameter.name}. `, this.sequential(expression.body, inPayload)]
          : ["{{ ", this.process(expression.body), " }}"];
    }
  }
}

function precedenceOf(expression: Expression): number {
  if (expression.kind === "binary") return PRECEDENCE[expression.operator];
  if (expression.kind === "unary") return UNARY_PRECEDENCE;
  return expression.kind === "if" || (expression.kind === "abstraction" && expression.parameter)
    ? LOOSEST
    : ATOM;
}

function pattern({ label, variables }: Case): Piece {
  const names = commas(variables, ({ name }) => name);
  if (label !== null && variables.length === 0) return labelText(label);
  return sequence(label === null ? "" : labelText(label), "(", names, ")");
}
