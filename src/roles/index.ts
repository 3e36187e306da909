// Roles that live outside the calculus, in the user's own code.
export { PolledChild } from "./child/polled.js";
export { ProgramLink } from "./exec/link.js";
export { MAX_LINE_BYTES } from "./exec/sent.js";
export { createLiveOracle, timeLimitFromEnvironment } from "./live/oracle.js";
