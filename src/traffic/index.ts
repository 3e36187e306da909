// Recorded traffic: reading it, and checking it against a protocol.
export { checkTraces } from "./check.js";
export type { Conversation, Notice, RecordedMessage, TrafficEvent, TrafficKind } from "./events.js";
export { type Mapping, readMapping } from "./formats/mapping.js";
export { Gatherer, type JudgeMaker } from "./gathering/gatherer.js";
export { importTraces, type RecordedSession } from "./import.js";
export { peekKind, readTraffic, TraceError } from "./read.js";
export { isTrafficFile, readTrafficNow } from "./read-now.js";
export { fileInputs, type TraceInput } from "./reading/inputs.js";
export { isFailure, type Verdict } from "./verdict.js";
