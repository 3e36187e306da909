import { integer, repeatable, text, toggle, word } from "../flags.js";
import { LOADING, PRINTING, READING, SCREEN, STEPPING, type Usage } from "./shared.js";

export const PLAY = {
  name: "play",
  forms: [
    ["RECORDING --as client -- COMMAND", "play the recorded client against a real server, and compare"],
    ["RECORDING --as server", "be the recorded server on stdio: a stub to test a client with"],
    ["PROTOCOL RECORDING --as ROLE", "either of those, under your own slices or global type"],
    ["PROTOCOL --as ROLE -- COMMAND", "generate that role, and try each of its branches against a program"],
  ],
  takesCommand: true,
  flags: {
    as: text("ROLE", "the side or role to play"),
    check: toggle("print the first fault and a total, without the screen"),
    ignore: repeatable(text("PATH", "leave this field out of comparisons, as in result.time")),
    expect: repeatable(text("LABEL", "fail unless these notifications come as recorded; * is any text")),
    framing: word(
      ["json-lines", "content-length"],
      "how the program delimits messages (default: as is usual)",
    ),
    timeLimit: integer(1, "how long the program may be silent (default 10000; for a PROTOCOL, 5000)", "MS"),
    maxPause: integer(0, "the longest recorded pause to keep (default 2000)", "MS"),
    against: text("ROLE", "the one role that the program plays, or all (default: each peer of ROLE)"),
    runs: integer(1, "stop after this many runs in a row that cover nothing new (default 20)"),
    seed: STEPPING.seed,
    maxSteps: STEPPING.maxSteps,
    session: READING.session,
    ...LOADING,
    ...PRINTING,
    ...SCREEN,
  },
  examples: [["play bug.jsonl --as client -- node server.js", "make a recorded session a regression test"]],
} satisfies Usage;
