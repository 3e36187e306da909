import { text } from "../flags.js";
import { AS_JSON, LOADING, type Usage } from "./shared.js";

export const PROJECT = {
  name: "project",
  forms: [["FILE", "print the local types"]],
  flags: { role: text("R", "only this role"), ...LOADING, ...AS_JSON },
  examples: [["project three-buyer.mpst --role C", "what role C sends and receives"]],
} satisfies Usage;
