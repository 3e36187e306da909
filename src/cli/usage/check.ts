import { AS_JSON, LOADING, SEARCHING, type Usage } from "./shared.js";

export const CHECK = {
  name: "check",
  forms: [["FILE...", "parse, project and type-check"]],
  flags: { ...LOADING, ...SEARCHING, ...AS_JSON },
  examples: [["check three-buyer.mpst", "check the protocol, and each process against its role"]],
} satisfies Usage;
