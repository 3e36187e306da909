// Recorded traffic: reading it, and checking it against a protocol.

export { TraceError } from "./error.door.js";
export type { Conversation, Notice, RecordedMessage, TrafficEvent, TrafficKind } from "./events.js";
export type { ReadOptions } from "./formats/format.js";
export { readMapping } from "./formats/mapping.js";
export { Wire } from "./formats/wire.js";
export { FrameSplitter, type Framing, framed, frameOf, type StreamFrame } from "./framing.js";
export { Gatherer } from "./gathering/gatherer.js";
export type { JudgeMaker } from "./gathering/judge.js";
export { peekKind, readTraffic } from "./read.js";
export { isTrafficFile, readTrafficNow } from "./read-now.js";
export { fileInputs, type TraceInput } from "./reading/inputs.js";
export { type Citation, checkSlices, citationOf, type SliceTotals } from "./slices/check.js";
export { TrafficChecker } from "./slices/checker.js";
export type { SliceFinding } from "./slices/finding.js";
export { isRpc, sliceJudge } from "./slices/judge.js";
export { linkingOf, type MessageLink } from "./slices/links.js";
export { type History, type InstanceView, instancesOf } from "./slices/open-instances.js";
export { named, sending } from "./slices/wording.js";
export { checkTraces } from "./traces/check.js";
export { importTraces, type RecordedSession } from "./traces/import.js";
export { isFailure, type SessionVerdict } from "./traces/verdict.js";
export { Watch } from "./traces/watch.js";
