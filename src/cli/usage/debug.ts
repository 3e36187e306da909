import { toggle } from "../flags.js";
import { FOLLOWING, LOADING, PRINTING, READING, SCREEN, SEARCHING, STEPPING, type Usage } from "./shared.js";

export const DEBUG = {
  name: "",
  forms: [
    ["", "pick one of the bundled examples"],
    ["FILE", "debug a program, a protocol, a script or a saved log"],
    ["TRAFFIC...", 'open recordings, logs or spans, with no protocol ("-" is standard input)'],
    ["--resume", "reopen the last run"],
  ],
  flags: {
    resume: toggle("reopen the last run"),
    ...LOADING,
    ...STEPPING,
    ...SEARCHING,
    ...READING,
    ...SCREEN,
    ...FOLLOWING,
    ...PRINTING,
  },
  examples: [
    ["three-buyer.mpst", "step through a bundled example"],
    ["run.jsonl", "open what a tap recorded, at its first fault"],
  ],
} satisfies Usage;
