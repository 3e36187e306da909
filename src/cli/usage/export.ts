import { text, word } from "../flags.js";
import { LOADING, READING, SEARCHING, STEPPING, type Usage } from "./shared.js";

export const EXPORT = {
  name: "export",
  forms: [
    ["FILE", "draw a run, or the roles' automata"],
    ["TRAFFIC...", "draw recorded traffic"],
  ],
  flags: {
    format: word(["mermaid", "svg", "dot"], "a chart of the run, or with dot the automata"),
    role: text("R", "only this role's automaton"),
    ...LOADING,
    ...STEPPING,
    ...SEARCHING,
    ...READING,
  },
  examples: [["export three-buyer.mpst --format svg > run.svg", "draw a run as a sequence chart"]],
} satisfies Usage;
