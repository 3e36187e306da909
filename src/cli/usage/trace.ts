import { file, toggle } from "../flags.js";
import { AS_JSON, FOLLOWING, LOADING, READING, SCREEN, SEARCHING, STEPPING, type Usage } from "./shared.js";

export const TRACE = {
  name: "trace",
  forms: [
    [
      "PROTOCOL TRACE...",
      'open recorded traffic ("-" is standard input); PROTOCOL is a file, mcp, lsp, dap or jsonrpc',
    ],
    ["TRACE...", "the same, with the built-in protocol that fits"],
  ],
  flags: {
    check: toggle("print each fault and a total, without the screen"),
    complete: toggle("fail a session that stops before the protocol ends"),
    ...FOLLOWING,
    junit: file("FILE", "check, and write a JUnit report for CI"),
    quiet: toggle("print only the faults that fail a session", "q"),
    ...READING,
    ...SCREEN,
    ...LOADING,
    ...STEPPING,
    ...SEARCHING,
    ...AS_JSON,
  },
  examples: [
    ["trace mcp run.jsonl --check", "check what a tap recorded against the MCP specification"],
    ["trace shop.mpst orders.jsonl --check", "check every session of a recording"],
  ],
} satisfies Usage;
