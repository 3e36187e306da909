// Diagrams of runs and of automata, reports, and TypeScript types.
export { exportAutomata } from "./dot.js";
export { exportJUnit, type TestCase } from "./junit.js";
export { exportRun } from "./run.js";
export { exportTypes } from "./typescript/file.js";
