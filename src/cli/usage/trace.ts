import { text, toggle } from "../flags.js";
import { AS_JSON, LOADING, SEARCHING, STEPPING, type Usage } from "./shared.js";

export const TRACE = {
  name: "trace",
  forms: [["PROTOCOL TRACE...", 'open recorded traffic ("-" is standard input)']],
  flags: {
    check: toggle("print a verdict for each session that is not ok, without the screen"),
    complete: toggle("fail a session that stops before the protocol ends"),
    session: text("ID", "only this session"),
    quiet: toggle("print only the sessions that fail", "q"),
    ...LOADING,
    ...STEPPING,
    ...SEARCHING,
    ...AS_JSON,
  },
  examples: [["trace shop.mpst orders.jsonl --check", "check every session of a recording"]],
} satisfies Usage;
