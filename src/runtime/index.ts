export { type ConnectOptions, connect, loadProtocol } from "./connect/connect.js";
export type { Connection } from "./connect/connection.js";
export { ConnectionLost, ProtocolViolation } from "./connect/errors.js";
export type { TraceRecord, TraceTarget } from "./connect/recorder.js";
export type { Transport } from "./connect/transport.js";
export { messagePortTransport, webSocketTransport } from "./connect/transports.js";
export type { Branch, RoleFunction, Session } from "./session.js";
