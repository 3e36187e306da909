import { toggle } from "../flags.js";
import { AS_JSON, LOADING, SEARCHING, type Usage } from "./shared.js";

export const CHECK = {
  name: "check",
  forms: [["FILE...", "parse, project and type-check"]],
  flags: {
    recovery: toggle("also print who must redo work if a role crashes, at each place"),
    ...LOADING,
    ...SEARCHING,
    ...AS_JSON,
  },
  examples: [["check three-buyer.mpst", "check the protocol, and each process against its role"]],
} satisfies Usage;
