// Diagrams of runs and of automata.
export { exportAutomata } from "./dot.js";
export { exportRun } from "./run.js";
