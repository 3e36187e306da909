// What depends on what, the plans that undo it, and the disciplines and marks that restrain going back.
export { isSelection } from "./attempts.js";
export { type Cut, causalFuture, causalPast, isInFuture, isInPast } from "./causality.js";
export { checkpointName, checkpointsOf } from "./checkpoints.js";
export { describeDue, dueAfter, type Surroundings } from "./conditions.js";
export { planRecovery, playersIn, type Recovery } from "./crash.js";
export type { Damage } from "./damage.js";
export {
  choicePointOf,
  DISCIPLINES,
  type Discipline,
  isUnrestrained,
  planRollback,
  restraintOn,
  triedAt,
} from "./disciplines.js";
export { IrrevocableEffects } from "./effects.js";
export { strides } from "./forward-run.js";
export { firstLedger, ledgerAfterUndo } from "./ledger.js";
export { allowanceOf, describeSpent } from "./limits.js";
export { memoryKey } from "./memory-key.js";
export {
  dueStep,
  exhaustedThread,
  permitted,
  permittedStepBack,
  permittedSteps,
  scheduled,
  stepsOfThread,
} from "./permitted.js";
export { type Rollback, stepBack, stepperOf, stepsOf, undoing } from "./plan.js";
export { type RecoveryRow, recoveryTable } from "./recovery-table.js";
export { Settled } from "./settled.js";
export type { ChoicePoint, GlobalPath, Ledger, Placed, Situation } from "./situation.js";
