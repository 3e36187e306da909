// One step back along a trail: from a value or a decision to those that made it.
import {
  type Action,
  answerOf,
  type Code,
  type Configuration,
  messageOf,
  offerIndex,
  type Receipt,
  type Send,
  sameValues,
  type Value,
  valuesOf,
} from "../../engine/index.js";
import { isPath } from "../../language/index.js";
import type { Update } from "../../protocol/index.js";
import { linkAt } from "../../support/index.js";
import { narrowed, type Path, partsRead, valueAt, WHOLE } from "./fields.js";
import { actionBefore, Origins, type Standing, standingBefore } from "./origins.js";
import { expressionsOf, readsOf, type Written } from "./readings.js";

/** One value of a message. It is a `guess` where code that we cannot read merely sent the same value on. */
export interface ValueLead {
  readonly kind: "value" | "guess";
  readonly message: Send;
  readonly index: number;
  /** The part of it that matters. */
  readonly path: Path;
  readonly receipt: Receipt | null;
}

/** A whole message: a label that picked a `branch`, one that merely came `last`, or one that is asked about. */
export interface MessageLead {
  readonly kind: "branch" | "last" | "message";
  readonly message: Send;
  readonly receipt: Receipt | null;
}

export interface ExpressionLead {
  readonly kind: "computed" | "assigned" | "condition";
  readonly standing: Standing;
  readonly written: Written;
  /** The action that evaluated it, or after which it was evaluated. Null for Init. */
  readonly action: Action | null;
  /** Which operand it is, where it is assigned. */
  readonly index: number;
  /** The part of its value that matters, if not all. */
  readonly path?: Path;
}

/** A variable of one of the protocol's own loops. */
export interface LoopLead {
  readonly kind: "loop";
  readonly name: string;
  readonly value: Value | undefined;
  readonly updates: readonly Update[];
  /** The values that changed it. */
  readonly rounds: Lead[];
}

export type Lead =
  | LoopLead
  | ValueLead
  | MessageLead
  | ExpressionLead
  | { readonly kind: "definition"; readonly name: string };

/** How many of a thread's actions are searched for a decision, or for a value that it passed on. */
const NEARBY = 32;
const NEAREST_DECISIONS = 4;

function isBranching({ code, transition }: Receipt | Send): boolean {
  return code.origin.kind === "term"
    ? (code.kind === "receive" && code.cases.length > 1) || (code.kind === "send" && code.offers.length > 1)
    : transition.source.transitions.length > 1;
}

export class Leads {
  private readonly origins: Origins;
  private readonly expressions = new Map<Code, Written[]>();

  constructor(private readonly configuration: Configuration) {
    this.origins = new Origins(configuration);
  }

  /** Decisions are left out for a lead that will not be shown, such as one in the middle of a long loop. */
  behind(lead: Lead, withDecisions: boolean): Lead[] {
    const { configuration } = this;
    if (lead.kind === "definition") return this.behindDefinition(lead.name);
    if (lead.kind === "loop") return lead.rounds;
    if ("written" in lead) {
      const { standing, written, action, kind, path } = lead;
      const leads = this.ofExpression(standing, written, action, withDecisions, path);
      return withDecisions && kind === "assigned" ? [...leads, ...this.decisions(standing)] : leads;
    }
    if (lead.kind === "last") return [];
    const { message } = lead;
    const standing = standingBefore(configuration, message);
    const leads =
      "index" in lead
        ? this.ofSent(standing, message, lead.index, lead.path)
        : valuesOf(message).flatMap((_, index) =>
            lead.kind === "message" ? this.ofSent(standing, message, index, WHOLE) : [],
          );
    if (!withDecisions) return leads;
    // Every branch of a long run comes after another, so that chain is not followed.
    return [
      ...leads,
      ...this.decisions(standing).filter(({ kind }) => kind !== "branch" || lead.kind !== "branch"),
    ];
  }

  ofExpression(
    standing: Standing,
    whole: Written,
    action: Action | null,
    withDecisions = true,
    path = WHOLE,
  ): Lead[] {
    const { system } = this.configuration;
    const { taken, conditions } = narrowed(system, standing, whole, path);
    const { declared } = readsOf(taken.formula);
    const leads: Lead[] = [];
    for (const [depth, part] of partsRead(system, standing, taken))
      leads.push(...this.ofVariable(standing, depth, part));
    if (!withDecisions) return leads;
    for (const name of declared) leads.push({ kind: "definition", name });
    for (const written of conditions) leads.push({ kind: "condition", standing, written, action, index: 0 });
    return leads;
  }

  ofVariable(standing: Standing, depth: number, path = WHOLE): Lead[] {
    const { value } = linkAt(standing.environment, depth);
    if (typeof value === "object" && (value.kind === "endpoint" || value.kind === "rec")) return [];
    const origin = this.origins.of(standing, depth);
    switch (origin.kind) {
      case "received":
        return [
          {
            kind: "value",
            message: origin.receipt.message,
            index: origin.index,
            receipt: origin.receipt,
            path,
          },
        ];
      case "assigned": {
        const { standing: own, index } = origin;
        const written = this.expressionsOf(own.code)[index];
        return written ? [{ kind: "assigned", standing: own, written, action: own.after, index, path }] : [];
      }
      case "argument":
      case "captured": {
        const applying = standingBefore(this.configuration, origin.application);
        if (applying.code.kind !== "apply") return [];
        const [written] = this.expressionsOf(applying.code);
        if (origin.kind === "captured")
          return written ? this.ofOperand(applying, written, origin.application) : [];
        return readsOf(applying.code.argument).depths.flatMap((own) => this.ofVariable(applying, own));
      }
      case "endpoint":
        return [];
    }
  }

  /** The labels that led the thread here in this round, and the conditions since the last of them. */
  decisions({ code, after }: Standing): Lead[] {
    const { configuration } = this;
    const leads: Lead[] = [];
    const passed = new Set([code]);
    for (let action = after, left = NEARBY; action && left > 0; left--) {
      const hasBranch = leads.at(-1)?.kind === "branch";
      if (passed.has(action.code) || leads.length === NEAREST_DECISIONS) break;
      passed.add(action.code);
      if ((action.kind === "receipt" || action.kind === "send") && isBranching(action)) {
        const receipt = action.kind === "receipt" ? action : null;
        leads.push({ kind: "branch", message: messageOf(action) as Send, receipt });
        // The rounds of code that we cannot read are not told apart.
        if (answerOf(action.code)) break;
      }
      const [written] =
        action.code.kind === "if" && action.code.whenFalse ? this.expressionsOf(action.code) : [];
      if (written && !hasBranch)
        leads.push({
          kind: "condition",
          standing: standingBefore(configuration, action),
          written,
          action,
          index: 0,
        });
      action = actionBefore(configuration, action);
    }
    return leads;
  }

  /** The nearest message that brought this very value to code that we cannot read. */
  guess({ after }: Standing, value: Value, path = WHOLE): Lead[] {
    if (typeof value === "boolean") return [];
    for (let action = after, left = NEARBY; action && left > 0; action = action.onThread, left--) {
      if (action.kind !== "receipt") continue;
      const index = valuesOf(action.message).findIndex((other) => sameValues([other], [value]));
      if (index >= 0) return [{ kind: "guess", message: action.message, index, receipt: action, path }];
    }
    return [];
  }

  private ofSent(standing: Standing, message: Send, index: number, path: Path): Lead[] {
    const { code } = message;
    if (answerOf(code)) {
      const value = valuesOf(message)[index] as Value;
      const whole = this.guess(standing, value, path);
      const part = whole.length === 0 && path.length > 0 ? valueAt(value, path) : undefined;
      return part === undefined ? whole : this.guess(standing, part);
    }
    if (code.kind !== "send" || code.origin.kind !== "term" || code.origin.term.kind !== "send") return [];
    const offer = offerIndex(code, message.transition);
    const term = code.origin.term.offers[offer]?.values[index];
    const formula = code.offers[offer]?.values?.[index];
    return term && formula ? this.ofOperand(standing, { term, formula }, message, path) : [];
  }

  /** A name or its field, a literal or code computes nothing, so it needs no row of its own. */
  private ofOperand(standing: Standing, written: Written, action: Action, path = WHOLE): Lead[] {
    const { term, formula } =
      path.length === 0 ? written : narrowed(this.configuration.system, standing, written, path).taken;
    const { depths, declared } = readsOf(formula);
    return isPath(term) || term.kind === "abstraction" || depths.length + declared.length === 0
      ? this.ofExpression(standing, written, action, true, path)
      : [{ kind: "computed", standing, written, action, index: 0, path }];
  }

  private behindDefinition(name: string): Lead[] {
    const body = this.configuration.system.compiler.bodyOf(name);
    return readsOf(body).declared.map((used) => ({ kind: "definition", name: used }));
  }

  private expressionsOf(code: Code): Written[] {
    const known = this.expressions.get(code) ?? expressionsOf(code);
    this.expressions.set(code, known);
    return known;
  }
}
