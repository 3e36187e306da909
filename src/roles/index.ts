// Roles that live outside the calculus, in the user's own code.
export { createLiveOracle } from "./live/oracle.js";
