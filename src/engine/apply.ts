import type { Configuration } from "./configuration.js";
import { exchangeRule, undoExchangeRule } from "./rules/atomic.js";
import { forkingRule, undoForkingRule } from "./rules/fork.js";
import { internalRule, undoInternalRule } from "./rules/internal.js";
import { receiveRule, unreceiveRule } from "./rules/receive.js";
import { rollAloneRule, rollExchangeRule } from "./rules/roll.js";
import type { RuleDefinition, Unmet } from "./rules/rule.js";
import { sendRule, unsendRule } from "./rules/send.js";
import { init, undoInit } from "./rules/session.js";
import type { Rule, Step } from "./step.js";

const PLAIN = false;
const LABELLED = true;

// biome-ignore format: each rule stands beside its inverse
const DEFINITIONS = new Map(Object.entries({
  Init: init,                    RInit: undoInit,
  Out: sendRule(PLAIN),          ROut: unsendRule(PLAIN),
  Sel: sendRule(LABELLED),       RSel: unsendRule(LABELLED),
  In: receiveRule(PLAIN),        RIn: unreceiveRule(PLAIN),
  Bra: receiveRule(LABELLED),    RBra: unreceiveRule(LABELLED),
  Beta: internalRule("Beta"),    RBeta: undoInternalRule("Beta"),
  Spawn: internalRule("Spawn"),  RSpawn: undoInternalRule("Spawn"),
  If: internalRule("If"),        RIf: undoInternalRule("If"),
  Fork: forkingRule("Fork"),     RFork: undoForkingRule("Fork"),
  Join: forkingRule("Join"),     RJoin: undoForkingRule("Join"),
  AC: exchangeRule(PLAIN),       RAC: undoExchangeRule(PLAIN),
  AS: exchangeRule(LABELLED),    RAS: undoExchangeRule(LABELLED),
  RollS: rollExchangeRule(PLAIN),
  RollC: rollExchangeRule(LABELLED),
  RollIn: rollAloneRule("receipt"),
  RollOut: rollAloneRule("send"),
} satisfies Record<Rule, RuleDefinition>));

/** The premise of the step's rule that fails, or null if the step can be taken. Modes play no part. */
export function unmetPremise(configuration: Configuration, step: Step): Unmet {
  return (DEFINITIONS.get(step.rule) as RuleDefinition).unmet(configuration, step);
}

export function isEnabled(configuration: Configuration, step: Step): boolean {
  return unmetPremise(configuration, step) === null;
}

/** The configuration after a step that is enabled. The one given is left as it was. */
export function apply(configuration: Configuration, step: Step): Configuration {
  return (DEFINITIONS.get(step.rule) as RuleDefinition).apply(configuration, step);
}
