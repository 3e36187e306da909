import { text } from "../flags.js";
import { LOADING, type Usage } from "./shared.js";

export const TYPES = {
  name: "types",
  forms: [["FILE", "print TypeScript that checks a role's calls"]],
  flags: { role: text("R", "only this role"), ...LOADING },
  examples: [["types shop.mpst > checkout.ts", "types for each role of the shop"]],
} satisfies Usage;
