// Recorded traffic: reading it, and checking it against a protocol.
export { checkTraces } from "./check.js";
export { importTraces, type RecordedSession } from "./import.js";
export { fileInputs, type TraceInput } from "./lines.js";
export { type Notice, TraceError } from "./reader.js";
export { isFailure, type Verdict } from "./verdict.js";
