// The operations on a run, and the command language on top of them.

export { actionRanges } from "./action-set.js";
export { type Command, oneOf, wholeNumberIn } from "./commands/command.js";
export { exploreRun, takeBadRun } from "./commands/explore.js";
export { transitionName } from "./commands/global.js";
export { COMMANDS, completions, execute } from "./commands/index.js";
export { inspectionOf } from "./commands/inspecting.js";
export { changeableMessage } from "./commands/playing.js";
export { rollbackOf } from "./commands/rollback.js";
export { sayBorrowed } from "./commands/stepping.js";
export { targetOf } from "./commands/targets.js";
export { Debugger } from "./debugger.js";
export { findExample, listExamples } from "./examples.js";
export { checkReplaceable, kindOf } from "./file-kinds.js";
export type { Filter } from "./filter.js";
export { backStep, follow, seededStep } from "./journey.js";
export { RunKeeper, revisionOf, runToResume } from "./last-run.js";
export { check, type LoadOptions, load, type Run } from "./library.js";
export { chosenSettings, openLog, openProgram } from "./open.js";
export { openFile } from "./open-file.js";
export { addPlay } from "./plays.js";
export { eventOfFinding, faultEvents, problemEvents } from "./problem-events.js";
export { inspectionLines } from "./prose.js";
export type { Reading } from "./readings.js";
export { openRecording } from "./recording.js";
export { goToRejection } from "./rejection.js";
export { type ListLine, type Reporter, textOfLine } from "./reporter.js";
export { Restraints, type TriedJson } from "./restraints.js";
export type { Result } from "./results.js";
export { saveRun } from "./save.js";
export { isCommand, runScript } from "./script.js";
export { Shell } from "./shell.js";
export { type ProblemJson, type SessionJson, type State, stateOf } from "./state.js";
export { CommandError, type Task } from "./task.js";
export {
  choiceWarning,
  findingLine,
  noticeLine,
  playedRun,
  recordingSummary,
  recordingsIn,
} from "./traffic.js";
export { castFor } from "./trials/cast.js";
export { type Coverage, cover, type TransitionCount } from "./trials/cover.js";
export { causeText, guidesBelow, guidesOf, pastLine, waitLines } from "./why/drawing.js";
export type { CauseJson, Explained, Explanation, Past } from "./why/explanation.js";
export { eventLine, globalLine, problemLine } from "./wording.js";
