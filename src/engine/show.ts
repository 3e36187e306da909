// Threads and messages as text.

import { printProcess } from "../language/index.js";
import { escapeControls, type Json, lineOf, placeOf } from "../support/index.js";
import type { Answer } from "./answer.js";
import { answerOf, type Code } from "./code/code.js";
import { type Send, valuesOf } from "./configuration.js";
import { fromJson, showValue, type Value } from "./values.js";

export function showCode({ origin }: Code, limit?: number): string {
  if (origin.kind === "term") return printProcess(origin.term, limit);
  return origin.kind === "generated" ? origin.show(limit) : showAnswer(origin.answer, limit);
}

/** `ping(1)`, `stop`, or for a message without a label just its values. */
export function showMessage(label: string | null, values: readonly Value[], limit?: number): string {
  const shown = values.map((value) => showValue(value, limit)).join(", ");
  if (label === null) return values.length === 1 ? shown : `(${shown})`;
  return values.length === 0 ? escapeControls(label) : `${escapeControls(label)}(${shown})`;
}

export function showSent(message: Send, limit?: number): string {
  return showMessage(message.transition.label, valuesOf(message), limit);
}

function showAnswer(answer: Answer, limit?: number): string {
  const message = (label: string | null, values: readonly Json[] = []): string =>
    showMessage(label, values.map(fromJson), limit);
  switch (answer.op) {
    case "send":
      return `send ${message(answer.label, answer.values)} to ${escapeControls(answer.peer)}`;
    case "receive": {
      const what = answer.label === undefined ? "" : `${message(answer.label, answer.values)} `;
      return `${answer.labelled && !what ? "branch" : "receive"} ${what}from ${escapeControls(answer.peer)}`;
    }
    case "await":
      return `receive from ${[...new Set(answer.waits.map(({ peer }) => escapeControls(peer ?? "anyone")))].join(" or ")}`;
    case "return":
      return "0";
    case "silent":
      return "no more records";
    case "fail":
      return "failed";
  }
}

/** Where the user wrote it: in the program, in live code or in a trace. */
export function placeOfCode(code: Code): string {
  return answerOf(code)?.at ?? placeOf(code.span);
}

/** The same as a file and a line. An answer keeps its place as the one text that logs hold, so it is split here. */
export function lineOfCode(code: Code): { readonly path: string; readonly line: number } {
  const [, path, line] = /^(.*?):(\d+)(?::\d+)?$/s.exec(answerOf(code)?.at ?? "") ?? [];
  return path === undefined
    ? { path: code.span.source.path, line: lineOf(code.span) }
    : { path, line: Number(line) };
}
