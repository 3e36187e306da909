// Verdicts: on a file, on all runs of a program, and on the laws.
export { checkFile, outcomeOfFile, passes } from "./check/file.js";
export { type CheckResult, fileCheckJson, formatFileCheck } from "./check/format.js";
export { replayCounterexample } from "./check/replay.js";
export { type CrashOptions, exploreWithMarks } from "./crashes/explore.js";
export { formatRecovery, type RecoveryJson, recoveryTables } from "./crashes/table.js";
export { type DisciplineReport, examine } from "./disciplines/compare.js";
export { formatComparison } from "./disciplines/format.js";
export { explore } from "./explore/explore.js";
export { formatVerdict, type VerdictJson, verdictJson } from "./explore/format.js";
export type { LiveCode } from "./explore/live-roles.js";
export type { BadRun, Verdict } from "./explore/verdict.js";
export { checkLaws, formatLawReport, type LawResult } from "./laws/check.js";
