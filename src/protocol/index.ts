// What a global type means: projection, the static check, and the monitor.
export { areParallel, armAt, isInside, laterArms } from "./arms.js";
export { calleesOf, faultsOfEndlessCalls, servicesOf } from "./calls.js";
export { checkProgram, whyNotSimple } from "./check/program.js";
export { compileExpression } from "./data/compile.js";
export { evaluateWith, runFormula, type Watcher } from "./data/evaluate.js";
export { Failure } from "./data/failure.js";
export { type Callee, emitFormula, type Formula } from "./data/formula.js";
export { notBoolean } from "./data/operators.js";
export { sampleOf } from "./data/samples.js";
export { baseOf, fitAll, fitsData, isHigherOrder, takesEndpoint } from "./data/types.js";
export {
  type Datum,
  float,
  fromJson,
  numberOf,
  sameValues,
  showValue,
  toJson,
  UNRECORDED,
} from "./data/value.js";
export {
  actorOf,
  advanced,
  type Deed,
  extended,
  firstDeparture,
  followsGlobalType,
  keyOfTrail,
  startOfTrail,
  type Trail,
} from "./departure.js";
export { endpointTypeOf, hasPayload } from "./endpoints.js";
export { type LocalEdge, type LocalNode, localGraph, sameLocalType } from "./equality.js";
export { describeCarried } from "./guards/carried.js";
export { boundaryValues, satisfying } from "./guards/choosing.js";
export { judgeGuards, rejectionByGuards } from "./guards/judging/judgement.js";
export {
  isBlank,
  isExcused,
  joinKnowledge,
  type Knowledge,
  type KnowledgeByArm,
  keyOfKnowledge,
  learnAgain,
  pointsFor,
  valuesKnown,
} from "./guards/knowledge.js";
export type { Update } from "./guards/points.js";
export {
  byArm,
  inItsArm,
  interleaved,
  labelsBeside,
  movesOf,
  operationOf,
  receiptsOf,
} from "./interleaving.js";
export { NARROW_CHOICE, narrowedTo, placesOf } from "./label-index.js";
export { labelsOf } from "./labels.js";
export {
  describeExpected,
  describeObjection,
  describeOperation,
  describeRefusal,
  describeRefusedMessage,
  describeUnknownRole,
  knowledgeAfter,
  knowledgeAt,
  type Message,
  transitionFor,
} from "./monitor.js";
export { outlineLines, outlinesOf, printRemaining } from "./outline.js";
export { printForkHead, printLocalState, printTransition, showExchange } from "./print.js";
export {
  buildProgram,
  declarationNamed,
  generatedProgram,
  loadProgram,
  type Program,
  type ProgramOptions,
} from "./program.js";
export { type Judgement, judgeProtocol } from "./projection/project.js";
export {
  type Act,
  type Arm,
  type Call,
  type Counterexample,
  type Exchange,
  type GlobalState,
  type LocalFork,
  type LocalState,
  MERGES,
  type Merge,
  type Operation,
  type Pair,
  type Protocol,
  type Rejection,
  type Role,
  type Transition,
} from "./protocol.js";
export { describeAct, describeRunEnding, rejectionWarnings, requireProjectable } from "./rejection.js";
export {
  hasMarks,
  markedExchanges,
  marksOf,
  misplacedMarks,
  namesCheckpoints,
  type UndoMark,
  type UnlessMark,
} from "./reversal-marks.js";
export {
  type Branch,
  describeRivalry,
  isAwaitedBy,
  type Labels,
  listensTo,
  NEEDS_RECEIVE_ANY,
  type Received,
  type ReceivingMethod,
  type RoleFunction,
  resultOf,
  type Session,
  type Wait,
  waitsOf,
} from "./session.js";
export {
  edgesAt,
  isSliceOver,
  mayEnd,
  moveOn,
  movesOn,
  ruleAt,
  type SliceCursor,
  type SliceMove,
  type SliceOffer,
} from "./slices/cursor.js";
export { deadBranches } from "./slices/dead-branches.js";
export { builtInRulebook, type Rulebook, rulebookNamed, rulebookOf, rulebooksIn } from "./slices/rulebook.js";
export type { Pattern, Slice, SliceArm, SliceState, Values } from "./slices/slice.js";
export { hasArms, hasCalls, mayRest, statesFrom, statesOf, successorsOf } from "./states.js";
