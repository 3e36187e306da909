import type { Command } from "../debugger/index.js";
import { BINDINGS, keysLabel } from "./bindings.js";
import type { Row } from "./panes/pane.js";
import type { Typesetter } from "./text.js";
import { theme } from "./theme.js";

const SYMBOLS = [
  ["^", "the cursor of a type; A → ^B is a message in flight"],
  ["⋆", "in a queue, parts what was received from what is in flight"],
  ["◊ ◆", "a monitor that is free, or rolling back"],
  ["κ", "a running function: what an application replaced"],
  ["✓ ✗ ↻", "an exchange that is done, a discarded branch, a round of a loop"],
  ["▸ ● ↶", "changed by the last event, a cause that why found, about to be rolled back"],
  ["@name ├2", "in the log, a bookmark, and where branch 2 parts from this one"],
] as const;

export function helpRows(commands: readonly Command[], typesetter: Typesetter): Row[] {
  const section = (title: string, width: number, entries: readonly (readonly [string, string])[]): Row[] => [
    { line: [[title, theme.cursor]] },
    ...entries.map(([name, text]) => ({
      line: [[typesetter.padded(`${name} `, width), theme.strong] as const, text],
      lines: 3,
      indent: width,
    })),
    { line: [] },
  ];
  return [
    ...section(
      "Keys",
      11,
      BINDINGS.map((binding) => [keysLabel(binding), binding.summary]),
    ),
    ...section("Symbols", 11, SYMBOLS),
    ...section(
      "Commands, after :",
      24,
      commands.flatMap(({ forms }) => forms),
    ),
  ];
}
