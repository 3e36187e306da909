// Configurations, and the rules of the calculus as pure functions.

export { Failure } from "../protocol/index.js";
export {
  actionName,
  actionsNewestFirst,
  allSites,
  allThreads,
  bindingsOf,
  findAction,
  messageOf,
  ruleOf,
  sessionName,
} from "./actions.js";
export {
  type Answer,
  type EffectResult,
  isUndecided,
  type Oracle,
  type Question,
  type RoleProgram,
  type Turn,
} from "./answer.js";
export { apply, isEnabled, unmetPremise } from "./apply.js";
export { armsOf, isOver, isResting, monitorOn, monitorsOf, runningMonitors } from "./arms.js";
export { withBoundaryValues } from "./boundaries.js";
export { answerOf, type Code, type Formula, type OfferCode } from "./code/code.js";
export { evaluate } from "./code/evaluate.js";
export { freeDepths } from "./code/free.js";
export type { ReceiveIntent, SendIntent } from "./configuration.js";
export {
  type Action,
  actionCount,
  type Channel,
  type Configuration,
  channelOf,
  channelSlot,
  earlierOn,
  type Forking,
  findThread,
  isForking,
  isMarked,
  isPending,
  isStable,
  isWaiting,
  type Monitor,
  messageAt,
  monitorOf,
  oldestPending,
  peerSite,
  type Receipt,
  type Send,
  type Session,
  sessionOf,
  sitesOf,
  type Thread,
  threadAt,
  valuesOf,
} from "./configuration.js";
export { digest } from "./digest.js";
export {
  backwardSteps,
  canStep,
  contenders,
  enabled,
  exchangeStep,
  forkingSteps,
  forwardSteps,
  initSteps,
  markStep,
  partnersOf,
  receiveStep,
  sendStep,
  threadSteps,
  undoExchangeStep,
  undoStep,
} from "./enabled.js";
export { bind, valueNamed } from "./environment.js";
export { addCarriedEndpoints, addHeldEndpoints, liveBindings } from "./holding.js";
export { initial } from "./initial.js";
export { intentOf } from "./intent.js";
export { askingThreads, questionFor, supplyAnswer, takesAnswer, turnOf, undecidedThreads } from "./live.js";
export { forkedSites, joinedSites } from "./rules/fork.js";
export { knowledgeBefore, unmetLatest } from "./rules/memory.js";
export {
  awaitedMessage,
  awaitedPairs,
  caseFor,
  hasSeveralSenders,
  listensFor,
  needsNaming,
  receiptFor,
  unmetAgreement,
  unmetMessage,
  unmetReadiness,
} from "./rules/receive.js";
export {
  isOfferOf,
  offeredValues,
  offerIndex,
  sentValues,
  strayOffer,
  unmetHandover,
  unmetPayload,
} from "./rules/send.js";
export { sessionStep } from "./rules/session.js";
export { lineOfCode, placeOfCode, showCode, showMessage, showSent } from "./show.js";
export type { Location, Site } from "./site.js";
export {
  isForward,
  MODES,
  type Mode,
  makeStep,
  NO_STEPS,
  offers,
  QUEUES,
  type Queues,
  RULES,
  type Rule,
  rawStepWords,
  type Step,
  showWord,
  stepName,
  stepWords,
} from "./step.js";
export { compareLocations, type Recordings, System } from "./system.js";
export { SPELT_GENERATIONS } from "./thread-names.js";
export type { Binding, Environment } from "./values.js";
export {
  DUMMY,
  fitAll,
  float,
  fromJson,
  isEndpoint,
  numberOf,
  sameValues,
  showValue,
  toJson,
  type Value,
} from "./values.js";
