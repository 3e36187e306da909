import { DUMMY, float, fromJson, numberOf, type Value } from "../engine/index.js";
import { type Expression, parseExpression } from "../language/index.js";
import { InputError, MAX_EXPRESSION_DEPTH, parseJson } from "../support/index.js";

const STRING_OR_SIGN = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|“[^”]*”|‘[^’]*’|[,[\]{}]/gs;

/** Values as a user types them, separated by commas: the language's literals and names, or JSON. */
export function parseLiterals(text: string): Value[] | null {
  if (text.trim() === "") return [];
  const values = itemsOf(text)?.map((item) => parseLiteral(item.trim()));
  return values?.every((value) => value !== null) ? values : null;
}

/** The text between the commas that stand outside strings and brackets; null if the brackets go too deep. */
function itemsOf(text: string): string[] | null {
  const items: string[] = [];
  let start = 0;
  let depth = 0;
  for (const { 0: sign, index } of text.matchAll(STRING_OR_SIGN)) {
    if (sign === "[" || sign === "{") depth++;
    else if (sign === "]" || sign === "}") depth--;
    else if (sign === "," && depth === 0) {
      items.push(text.slice(start, index));
      start = index + 1;
    }
    if (depth > MAX_EXPRESSION_DEPTH) return null;
  }
  return [...items, text.slice(start)];
}

function parseLiteral(text: string): Value | null {
  if (text === "*") return DUMMY;
  try {
    if (/^(?:[[{]|(?:null|-?\d{16,})$)/.test(text)) return fromJson(parseJson(text));
    return literal(parseExpression({ path: "values", text }));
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
