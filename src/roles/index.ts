// Roles that live outside the calculus, in the user's own code.
export { PolledChild } from "./child/polled.js";
export { createLiveOracle, timeLimitFromEnvironment } from "./live/oracle.js";
