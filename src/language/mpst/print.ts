// Each printer gives one line that parses back to the same term; print-types.ts lists the forms of choices.
// With a `limit`, the text stops with `…` at that many characters, and the rest of the term is never visited.
import type { Expression, GlobalType, MessageType, Process, ReversalMarks, ValueType } from "../terms.js";
import { render } from "./layout.js";
import { CodePrinter } from "./print-code.js";
import { globalType, marks, messageType, valueType } from "./print-types.js";

export function printProcess(process: Process, limit?: number): string {
  return render(new CodePrinter().process(process), limit);
}

export function printExpression(expression: Expression, limit?: number): string {
  return render(new CodePrinter().expression(expression), limit);
}

export function printValueType(type: ValueType, limit?: number): string {
  return render(valueType(type), limit);
}

/** `<int>`, `ping(int)` or `stop` */
export function printMessageType(message: MessageType): string {
  return render(messageType(message));
}

/** Each with a space before it. */
export function printMarks(reversal: ReversalMarks): string {
  return render(marks(reversal));
}

export function printGlobalType(type: GlobalType, limit?: number): string {
  return render(globalType(type), limit);
}
