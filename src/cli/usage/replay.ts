import { LOADING, PRINTING, SEARCHING, STEPPING, type Usage } from "./shared.js";

export const REPLAY = {
  name: "replay",
  forms: [["FILE", "run a script or a log without the screen"]],
  flags: { ...LOADING, ...STEPPING, ...SEARCHING, ...PRINTING },
  examples: [["replay run.rmplog --json", "print the state in which a saved run ends"]],
} satisfies Usage;
