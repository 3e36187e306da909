import { DUMMY, float, fromJson, numberOf, type Value } from "../engine/values.js";
import { InputError } from "../syntax/diagnostics.js";
import { parseExpressions } from "../syntax/mpst/parse.js";
import type { Expression } from "../syntax/terms.js";

/** Values as a user types them, separated by commas: the language's literals and names, or JSON. */
export function parseLiterals(text: string): Value[] | null {
  if (text.trim() === "") return [];
  if (text.trim() === "*") return [DUMMY];
  try {
    if (/^\s*(?:[[{]|null\s*$)/.test(text)) return [fromJson(JSON.parse(text))];
    const values = parseExpressions({ path: "values", text }).map(literal);
    return values.every((value) => value !== null) ? values : null;
  } catch (error) {
    if (error instanceof InputError || error instanceof SyntaxError) return null;
    throw error;
  }
}

function literal(expression: Expression): Value | null {
  switch (expression.kind) {
    case "int":
    case "string":
    case "bool":
      return expression.value;
    case "float":
      return float(expression.value);
    case "variable":
      return { kind: "name", name: expression.name };
    case "unary": {
      const operand = expression.operator === "-" ? literal(expression.operand) : null;
      const number = operand === null ? undefined : numberOf(operand);
      if (number === undefined) return null;
      return typeof operand === "number" ? 0 - number : float(0 - number);
    }
    default:
      return null;
  }
}
