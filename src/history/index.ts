// What is read off a run: moments, the global view, problems, and the log.
export { describeAction, describeMove, ruleLabel, stepLabel } from "./describe.js";
export { actionsOnlyIn, type Change, changesBetween, sameAction } from "./difference.js";
export { markRefusal, nextStepsUnder, outcomeUnder } from "./disciplined.js";
export {
  type Comparison,
  compare,
  GLOBAL_RULES,
  type GlobalRule,
  globalRulesOf,
  type Order,
  type SwapRule,
  showOrder,
} from "./global/comparison.js";
export { type Cursor, cursorsOf, hasLeftArm, isDone, passedNewestFirst } from "./global/cursor.js";
export { messagesBeyond, pathAhead, type Stop } from "./global/path.js";
export { type GlobalTransition, globalTransitions, matchingSteps } from "./global/transitions.js";
export { inspect } from "./inspection.js";
export { parseLiterals } from "./literals.js";
export { Branch, type Played, withAnswers } from "./log/branch.js";
export { EventIndex, type EventList, eventsOfActions, type LoggedEvent, scanFor } from "./log/events.js";
export { DEFAULT_SETTINGS, FORMAT, type SavedRun, type Settings } from "./log/format.js";
export { readLineBlocks } from "./log/lines.js";
export { readLog } from "./log/read.js";
export { movesAlong, type Position, Timeline } from "./log/timeline.js";
export { logText, typedValues } from "./log/write.js";
export {
  discardedLabels,
  type StoreEntry,
  showMonitorType,
  storeNewestFirst,
  variablesOf,
} from "./memories.js";
export { type MessageJson, messageJson } from "./message-json.js";
export {
  actionsOf,
  advance,
  cursorOf,
  firstMoment,
  fullerSide,
  type Moment,
  type Move,
  moveOf,
  situationOf,
} from "./moment.js";
export type { Problem } from "./problem.js";
export {
  departures,
  mayHaveViolated,
  type Outcome,
  outcomeOf,
  refusedThreads,
  type Status,
  violations,
  waitsFor,
} from "./problems.js";
export { pendingMessages, pendingNewestFirst, queueLengths, receiptsNewestFirst } from "./queue.js";
export { captionOf, captionParts, showCall, showDuration } from "./recording/caption.js";
export type { RecordedMessage } from "./recording/message.js";
export { atOf } from "./recording/message.js";
export { eventOfRecorded, sendNameOf } from "./recording/places.js";
export { playRecording } from "./recording/playing.js";
export { recordedOf, recordedStart, recordingOf } from "./recording/program.js";
export { blamesMessage, type Finding, type Incident, Recording } from "./recording/recording.js";
export { showDue, showFirstAction } from "./refusal.js";
export { SentIndex } from "./sent.js";
export { areConcurrent, stampOf } from "./stamps.js";
export {
  findRule,
  meantStep,
  parseStepName,
  type StepName,
  stepsNamed,
  unknownLocation,
  whyNotEnabled,
} from "./step-names.js";
export { type Cause, type CauseKind, sourceLineOf } from "./why/causes.js";
export { binderOf } from "./why/origins.js";
export { problemWithValues, type WhyQuestion, whyAction, whyProblems, whyVariable } from "./why/questions.js";
export { firstWord, splitValues, splitWords, unquoted } from "./words.js";
