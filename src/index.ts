// The library. It loads neither Ink nor React.

export {
  type Connection,
  ConnectionLost,
  type ConnectOptions,
  connect,
  loadProtocol,
  messagePortTransport,
  NotContacted,
  ProtocolViolation,
  type StateTable,
  TraceFailed,
  type TraceRecord,
  type TraceTarget,
  type Transport,
  type TypedState,
  typedRole,
  webSocketTransport,
} from "./connect/index.js";
export {
  CommandError,
  check,
  type Explanation,
  type LoadOptions,
  load,
  type ProblemJson,
  type Result,
  type Run,
  type SessionJson,
  type State,
} from "./debugger/index.js";
export type { MessageJson } from "./history/index.js";
export type { Branch, Protocol, Received, RoleFunction, Session } from "./protocol/index.js";
export { type Diagnostic, InputError, UsageError } from "./support/index.js";
export type { CheckResult } from "./verify/index.js";
