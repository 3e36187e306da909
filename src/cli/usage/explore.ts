import { file, integer, toggle } from "../flags.js";
import { AS_JSON, LOADING, SEARCHING, STEPPING, type Usage } from "./shared.js";

export const EXPLORE = {
  name: "explore",
  forms: [["FILE", "search all runs for a bad one"]],
  flags: {
    laws: toggle("check the laws of reversibility instead"),
    crashes: integer(0, "let roles crash up to N times, and look for a blocked recovery too"),
    log: file("OUT", "save the bad run as a log"),
    ...SEARCHING,
    ...LOADING,
    ...STEPPING,
    ...AS_JSON,
  },
  examples: [["explore late-delegation.mpst --log bad.rmplog", "find a deadlock, and save the way to it"]],
} satisfies Usage;
