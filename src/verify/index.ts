// Searching all runs: for a bad one, and for a broken law.
export { checkProtocols, type ProtocolCheck } from "./explore/check.js";
export { type ExploreOptions, explore } from "./explore/explore.js";
export { formatVerdict, type VerdictJson, verdictJson } from "./explore/format.js";
export type { BadRun, Verdict } from "./explore/verdict.js";
export { checkLaws, formatLawReport } from "./laws/check.js";
