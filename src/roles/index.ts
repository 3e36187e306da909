// Roles that live outside the calculus, in the user's own code.
export { createLiveOracle, timeLimitFromEnvironment } from "./live/oracle.js";
