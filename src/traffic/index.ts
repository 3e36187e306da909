// Recorded traffic: reading it, and checking it against a protocol.
export { checkTraces } from "./check.js";
export type { Conversation, Notice, RecordedMessage, TrafficEvent, TrafficKind } from "./events.js";
export type { ReadOptions } from "./formats/format.js";
export { type Mapping, readMapping } from "./formats/mapping.js";
export { type Frame, FrameSplitter, type Framing, framed, frameOf } from "./framing.js";
export { Gatherer } from "./gathering/gatherer.js";
export type { JudgeMaker } from "./gathering/judge.js";
export { importTraces, type RecordedSession } from "./import.js";
export { peekKind, readTraffic, TraceError } from "./read.js";
export { isTrafficFile, readTrafficNow } from "./read-now.js";
export { fileInputs, type TraceInput } from "./reading/inputs.js";
export { type Citation, checkSlices, type SliceTotals } from "./slices/check.js";
export { isRpc, sliceJudge } from "./slices/judge.js";
export { type History, type InstanceView, instancesOf } from "./slices/open-instances.js";
export { isFailure, type Verdict } from "./verdict.js";
