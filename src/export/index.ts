// Diagrams of runs and of automata.
export { exportAutomata } from "./dot.js";
export { exportJUnit, type TestCase } from "./junit.js";
export { exportRun } from "./run.js";
