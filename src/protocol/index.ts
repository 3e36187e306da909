// What a global type means: projection, the static check, and the monitor.
export { checkProgram, whyNotSimple } from "./check/program.js";
export {
  actorOf,
  advanced,
  type Deed,
  extended,
  firstDeparture,
  startOfTrail,
  type Trail,
} from "./departure.js";
export { type LocalEdge, type LocalNode, localGraph, sameLocalType } from "./equality.js";
export { labelsOf } from "./labels.js";
export {
  awaited,
  describeAction,
  describeExpected,
  describeRefusal,
  describeUnknownRole,
  transitionFor,
} from "./monitor.js";
export { baseOf, fitsData } from "./payload.js";
export { printLocalState, printTransition } from "./print.js";
export { buildProgram, declarationNamed, loadProgram, type Program, type ProgramOptions } from "./program.js";
export { type Judgement, judgeProtocol, projectProtocol } from "./projection/project.js";
export {
  type Act,
  type Counterexample,
  type Exchange,
  type GlobalState,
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
export { describeAct, describeEnding, rejectionWarnings, requireProjectable } from "./rejection.js";
export { type Branch, type Labels, type RoleFunction, receivedValue, type Session } from "./session.js";
export { mayRest, statesOf } from "./states.js";
