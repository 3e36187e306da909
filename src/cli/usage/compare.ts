import { AS_JSON, LOADING, SEARCHING, type Usage } from "./shared.js";

export const COMPARE = {
  name: "compare",
  forms: [["FILE [DISCIPLINE...]", "set rival rules for going back side by side"]],
  flags: { maxStates: SEARCHING.maxStates, ...LOADING, ...AS_JSON },
  examples: [["compare buyer-seller.mpst causal forget", "see which laws forgetting breaks"]],
} satisfies Usage;
