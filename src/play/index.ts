// Playing one side of a recording or of a protocol against a live program.
export { type DifferenceJson, differenceJson, differenceLines } from "./differences.js";
export { parsePath, valueAt, withValue } from "./paths.js";
export { changesBetweenRuns } from "./recorded/comparison.js";
export { converse, PlayConnection, type Streams } from "./recorded/connection.js";
export { detailLines, type PlayFinding } from "./recorded/faults.js";
export { Lead, type LeadOptions } from "./recorded/lead.js";
export { framingOf, openerOf, type Part, partOf } from "./recorded/part.js";
export type { Player } from "./recorded/player.js";
export { playPolled } from "./recorded/polled.js";
export { recordingOfPlay } from "./recorded/replayed.js";
export { findingHead, type PlayTotal, totalLine, totalOf } from "./recorded/report.js";
export { type Edit, type Score, scoreFor } from "./recorded/score.js";
export { LastWords } from "./recorded/stderr.js";
export { Stub } from "./recorded/stub.js";
