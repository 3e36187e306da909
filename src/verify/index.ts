// Verdicts: on a file, on all runs of a program, and on the laws.
export { checkFile, type FileCheck, outcomeOfFile, passes } from "./check/file.js";
export { fileCheckJson, formatFileCheck } from "./check/format.js";
export { replayCounterexample } from "./check/replay.js";
export { type ExploreOptions, explore } from "./explore/explore.js";
export { formatVerdict, type VerdictJson, verdictJson } from "./explore/format.js";
export type { BadRun, Verdict } from "./explore/verdict.js";
export { checkLaws, formatLawReport } from "./laws/check.js";
