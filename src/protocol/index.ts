// What a global type means: projection, the static check, and the monitor.
export { checkProgram, whyNotSimple } from "./check/program.js";
export { type LocalEdge, type LocalNode, localGraph, sameLocalType } from "./equality.js";
export {
  awaited,
  describeAction,
  describeExpected,
  describeRefusal,
  describeUnknownRole,
  type Operation,
  transitionFor,
} from "./monitor.js";
export { baseOf, fitsData } from "./payload.js";
export { printLocalState, printTransition } from "./print.js";
export { buildProgram, declarationNamed, loadProgram, type Program, type ProgramOptions } from "./program.js";
export { projectProtocol } from "./projection/project.js";
export {
  type Exchange,
  type GlobalState,
  type LocalState,
  MERGES,
  type Merge,
  type Pair,
  type Protocol,
  type Role,
  type Transition,
} from "./protocol.js";
export { type Branch, type Labels, type RoleFunction, receivedValue, type Session } from "./session.js";
export { statesOf } from "./states.js";
