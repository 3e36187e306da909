import { toggle } from "../flags.js";
import { LOADING, PRINTING, SEARCHING, STEPPING, type Usage } from "./shared.js";

export const DEBUG = {
  name: "",
  forms: [
    ["", "pick one of the bundled examples"],
    ["FILE", "debug a program, a protocol, a script or a saved log"],
    ["--resume", "reopen the last run"],
  ],
  flags: { resume: toggle("reopen the last run"), ...LOADING, ...STEPPING, ...SEARCHING, ...PRINTING },
  examples: [["three-buyer.mpst", "step through a bundled example"]],
} satisfies Usage;
