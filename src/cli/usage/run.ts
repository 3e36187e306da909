import { LOADING, PRINTING, READING, SEARCHING, STEPPING, type Usage } from "./shared.js";

export const RUN = {
  name: "run",
  forms: [["FILE", "run forward, printing each step and the outcome"]],
  flags: { ...LOADING, ...STEPPING, ...SEARCHING, ...READING, ...PRINTING },
  examples: [["run three-buyer.mpst --log run.rmplog", "run to the end, and save the run for the debugger"]],
} satisfies Usage;
