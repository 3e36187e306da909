// Monitored sessions in the user's own programs, and their transports.
export { type ConnectOptions, connect, loadProtocol } from "./connect.js";
export type { Connection } from "./connection.js";
export { ConnectionLost, NotContacted, ProtocolViolation, TraceFailed } from "./errors.js";
export { decodeFrame, encodeFrame } from "./frames.js";
export { messagePortTransport } from "./ports.js";
export type { TraceRecord, TraceTarget } from "./recorder.js";
export { webSocketTransport } from "./sockets.js";
export type { Transport } from "./transport.js";
export { type StateTable, type TypedState, typedRole } from "./typed.js";
