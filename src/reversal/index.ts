// What depends on what, and the plans that undo it.
export { type Cut, causalFuture, causalPast, futureCut, isInFuture, isInPast } from "./causality.js";
export { planRollback, type Rollback, stepBack, stepsOf } from "./plan.js";
