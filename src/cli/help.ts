import { type Flag, type FlagTable, spelled } from "./flags.js";
import { DEBUGGER, USAGES } from "./subcommands.js";
import { UNIVERSAL, type Usage } from "./usage/shared.js";

const WIDTH = 80;
const MARGIN = 33;

const FILES = `Files
  .mpst programs, .scr and .nuscr (Scribble), .global and .ctx (mpstk),
  .rmp scripts, .rmplog logs`;

const EXIT_CODES = `Exit codes
  0 all is well   1 the input is at fault   2 bad usage or an unreadable file
  3 no verdict`;

/** The debugger's help is the overview, since it is what a bare `rmp-tui --help` asks about. */
export function helpFor(usage: Usage): string {
  const sections =
    usage === DEBUGGER
      ? [
          "rmp-tui: a time-travel debugger for multiparty protocols",
          section("Usage", USAGES.flatMap(formRows)),
          section(
            "Flags of the debugger; for a command's, see rmp-tui COMMAND --help",
            flagRows(usage.flags),
          ),
          FILES,
        ]
      : [section("Usage", formRows(usage)), section("Flags", flagRows(usage.flags))];
  const examples = usage.examples.map(([line, summary]) => `  # ${summary}\n  rmp-tui ${line}`);
  return `${[...sections, EXIT_CODES, section(examples.length > 1 ? "Examples" : "Example", examples)].join("\n\n")}\n`;
}

function section(title: string, rows: readonly string[]): string {
  return [title, ...rows].join("\n");
}

function formRows({ name, forms }: Usage): string[] {
  return forms.map(([operands, summary]) =>
    row(["rmp-tui", name, operands].filter(Boolean).join(" "), summary),
  );
}

function flagRows(flags: FlagTable): string[] {
  return Object.entries<Flag>({ ...flags, ...UNIVERSAL }).map(([name, flag]) => {
    const term = [flag.short && `-${flag.short},`, spelled(name, flag), flag.operand]
      .filter(Boolean)
      .join(" ");
    return row(term, flag.isRepeatable ? `${flag.help} (may be repeated)` : flag.help);
  });
}

/** The meaning is wrapped in a column of its own, which starts on the next line after a long term. */
function row(term: string, meaning: string): string {
  const lines = meaning.match(new RegExp(`\\S.{0,${WIDTH - MARGIN - 1}}(?= |$)|\\S+`, "g")) ?? [];
  const nextLine = `\n${" ".repeat(MARGIN)}`;
  const start = `  ${term}`;
  return (start.length + 2 > MARGIN ? start + nextLine : start.padEnd(MARGIN)) + lines.join(nextLine);
}
