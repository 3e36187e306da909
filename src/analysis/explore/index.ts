export { type CheckOptions, checkProtocols, type ProtocolCheck } from "./check.js";
export { DEFAULT_BOUND, DEFAULT_MAX_STATES, type ExploreOptions, explore } from "./explore.js";
export { formatVerdict, verdictJson } from "./format.js";
export type { Working } from "./search.js";
export type { BadRun, Progress, Verdict } from "./verdict.js";
