// What a subcommand declares of itself, and the flags that mean the same wherever they are taken.
import { MODES, QUEUES } from "../../engine/index.js";
import { MERGES } from "../../protocol/index.js";
import { DISCIPLINES } from "../../reversal/index.js";
import { type FlagTable, file, integer, negated, text, toggle, type ValuesOf, word } from "../flags.js";

/** The help, shell completion and the parsing of flags are all made from this. */
export interface Usage {
  /** Empty for the debugger, which is what runs when no subcommand is named. */
  readonly name: string;
  /** Each way to call it: what follows the name, and what it then does. The first sums it up. */
  readonly forms: readonly (readonly [operands: string, summary: string])[];
  /** Every flag that it uses, `UNIVERSAL` aside. Any other earns a warning. */
  readonly flags: FlagTable;
  readonly examples: readonly (readonly [commandLine: string, summary: string])[];
  /** Whether the words after `--` are a command for it to start. Otherwise they are operands. */
  readonly takesCommand?: boolean;
  /** What a shell offers for an operand, in place of files. */
  readonly operands?: readonly string[];
}

export const UNIVERSAL = {
  ascii: toggle("write only ASCII"),
  help: toggle("show this help", "h"),
  version: toggle("show the version", "v"),
};

export const LOADING = {
  protocol: text("NAME", "which global type of the file to use"),
  merge: word(MERGES, "the strongest merge that projection may use (default automaton)"),
};

export const STEPPING = {
  mode: word(MODES, "step by whole exchanges (default), or rule by rule"),
  queues: word(QUEUES, "one queue for a session (default), or one for each role"),
  discipline: word(DISCIPLINES, "the rules for going back (default causal)"),
  seed: integer(0, "which of the possible runs to take"),
  maxSteps: integer(0, "stop a run after this many steps"),
};

export const SEARCHING = {
  bound: integer(1, "the longest queue in a search (default: raised as needed)"),
  maxStates: integer(
    1,
    "stop a search after this many states (default: when memory runs short; 20,000 for compare and --laws)",
  ),
};

export const READING = {
  session: text("ID", "only this session, connection or trace"),
  map: file("MAPPING", "read any JSON log through this mapping of its fields"),
};

export const FOLLOWING = { follow: toggle("read on as the files grow, until Ctrl-C", "f") };

export const AS_JSON = { json: toggle("write JSON, one value on each line") };

export const PRINTING = {
  ...AS_JSON,
  quiet: toggle("print the outcome, and not each step", "q"),
  log: file("OUT", "save the run as a log, or for OUT.rmp as a script"),
};

export const SCREEN = {
  mouse: negated("leave the mouse to the terminal, as RMP_MOUSE=off does"),
};

export const SHARED = {
  ...SCREEN,
  ...UNIVERSAL,
  ...LOADING,
  ...STEPPING,
  ...SEARCHING,
  ...READING,
  ...FOLLOWING,
  ...PRINTING,
};

/** Code that several subcommands share may read any of these: one that the subcommand does not take is unset. */
export type SharedFlags = ValuesOf<typeof SHARED>;
