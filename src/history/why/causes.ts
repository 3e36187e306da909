// A lead in words.
import {
  type Action,
  answerOf,
  bindingsOf,
  type Code,
  type Configuration,
  evaluate,
  Failure,
  type Location,
  placeOfCode,
  type Send,
  type System,
  showValue,
  type Value,
  valuesOf,
} from "../../engine/index.js";
import { printExpression } from "../../language/index.js";
import { lineOf, lineSpan, placeOf, textOf } from "../../support/index.js";
import { describeAction } from "../describe.js";
import { narrowed, showPath, valueAt, WHOLE } from "./fields.js";
import type { ExpressionLead, Lead, LoopLead, MessageLead, ValueLead } from "./leads.js";
import { firstAssigned, type Standing } from "./origins.js";
import { type Named, valuesRead, withValues } from "./readings.js";

export type CauseKind = Lead["kind"] | "failure" | "action" | "skipped";

/** One row of an answer, with those that explain it. */
export interface Cause {
  readonly kind: CauseKind;
  readonly text: string;
  readonly location: Location | null;
  /** Where it happened; of a message, its send and then its receipt. Without any, at the thread's Init. */
  readonly actions: readonly Action[];
  /** What it made, and then what it read. */
  readonly values: readonly Named[];
  readonly at: string | null;
  /** The line of live code or of a trace, which stands in for the expressions that we cannot see. */
  readonly source: string | null;
  readonly causes: Cause[];
}

const LENGTH = 80;
const LENGTH_AROUND_FIELD = 32;
const REMARKS = { branch: " picked the branch", last: " came last", message: "" };

/** The line of the program, of live code or of the trace where the code stands. */
export function sourceLineOf(code: Code): string {
  const answer = answerOf(code);
  return (answer ? (answer.text ?? "") : textOf(lineSpan(code.span.source, lineOf(code.span)))).trim();
}

export function causeOf(kind: CauseKind, text: string, parts: Partial<Cause> = {}): Cause {
  return {
    kind,
    text,
    location: null,
    actions: [],
    values: [],
    at: null,
    source: null,
    causes: [],
    ...parts,
  };
}

export function placedAt({ location, code }: Pick<Standing, "location" | "code">): Partial<Cause> {
  return { location, at: placeOfCode(code), source: answerOf(code) ? sourceLineOf(code) || null : null };
}

function madeBy({ code }: Send): string {
  return code.origin.kind === "generated" ? ", made up by a generated role" : "";
}

function messageCause(lead: ValueLead | MessageLead): Cause {
  const { kind, message, receipt } = lead;
  const parts = { ...placedAt(message), actions: receipt ? [message, receipt] : [message] };
  if (!("index" in lead)) return causeOf(kind, describeAction(message, LENGTH) + REMARKS[lead.kind], parts);
  const whole = valuesOf(message)[lead.index] as Value;
  const part = valueAt(whole, lead.path);
  const [value, path] = part === undefined ? [whole, ""] : [part, showPath(lead.path)];
  const sent = describeAction(message, path === "" ? LENGTH : LENGTH_AROUND_FIELD);
  const variable = receipt?.code.origin.kind === "term" ? bindingsOf(receipt)[lead.index]?.[0] : undefined;
  const named = variable ?? message.transition.names?.[lead.index]?.name;
  const name = path === "" ? named : (named ?? "value") + path;
  const gave = `${name === undefined ? "" : `${name} = `}${showValue(value, LENGTH)}`;
  const text = `${sent} ${kind === "guess" ? "may have given" : "gave"} ${gave}${madeBy(message)}`;
  return causeOf(kind, text, { ...parts, values: [{ name: name ?? "value", value }] });
}

function assignedName(standing: Standing, index: number): string {
  const { code } = standing;
  const body = code.kind === "rec" ? code.body : code.kind === "continue" ? code.loop.body : code;
  let { scope } = body;
  while (scope && scope.depth > firstAssigned(standing) + index) scope = scope.outer;
  return scope?.name ?? "a variable";
}

function expressionCause(system: System, lead: ExpressionLead): Cause {
  const { kind, standing, written, action, index, path = WHOLE } = lead;
  const { taken, reached } = narrowed(system, standing, written, path);
  const outcome = evaluate(taken.formula, standing.environment);
  const read = valuesRead(system, standing, [taken]);
  const term = printExpression(taken.term, LENGTH);
  const name = kind === "assigned" ? assignedName(standing, index) + showPath(reached) : term;
  const shown = outcome instanceof Failure ? "a failure" : showValue(outcome, LENGTH);
  const detail = read.length === 1 && read[0]?.name === term ? "" : withValues(read);
  const words = {
    assigned: `set ${name} = ${shown}${term === shown ? "" : ` from ${term}`}`,
    computed: `computed ${term} = ${shown}`,
    condition: `found that ${term} is ${shown}`,
  };
  return causeOf(kind, `${standing.location.name} ${words[kind]}${detail}`, {
    location: standing.location,
    actions: action ? [action] : [],
    values: outcome instanceof Failure ? read : [{ name, value: outcome }, ...read],
    at: placeOf(taken.term.span),
  });
}

function definitionCause({ program: { module } }: System, name: string): Cause {
  const constant = module.consts.find((one) => one.name === name);
  const fun = module.funs.find((one) => one.name === name);
  const head = fun ? `fun ${name}(${fun.parameters.map((one) => one.name).join(", ")})` : `const ${name}`;
  const body = fun?.body ?? constant?.value;
  return causeOf("definition", body ? `${head} = ${printExpression(body, 2 * LENGTH)}` : head, {
    at: body ? placeOf(body.span) : null,
  });
}

function loopCause({ name, value, updates }: LoopLead): Cause {
  const { initial } = (updates[0] as LoopLead["updates"][number]).variable;
  const next = new Set(
    updates.flatMap(({ value: { expression } }) =>
      expression === initial ? [] : printExpression(expression, LENGTH),
    ),
  );
  next.delete(name);
  const rounds = next.size > 0 ? `, and a round makes it ${[...next].join(" or ")}` : "";
  const has = value === undefined ? name : `${name} = ${showValue(value, LENGTH)}`;
  return causeOf(
    "loop",
    `the protocol's loop has ${has}: it starts at ${printExpression(initial, LENGTH)}${rounds}`,
    {
      values: value === undefined ? [] : [{ name, value }],
      at: placeOf(initial.span),
    },
  );
}

export function describeLead({ system }: Configuration, lead: Lead): Cause {
  if (lead.kind === "definition") return definitionCause(system, lead.name);
  if (lead.kind === "loop") return loopCause(lead);
  return "written" in lead ? expressionCause(system, lead) : messageCause(lead);
}
