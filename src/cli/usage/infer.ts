import { READING, type Usage } from "./shared.js";

export const INFER = {
  name: "infer",
  forms: [["TRAFFIC...", "draft a protocol from healthy traffic"]],
  flags: READING,
  examples: [["infer spans.jsonl > shop.mpst", "draft a protocol that accepts these traces"]],
} satisfies Usage;
