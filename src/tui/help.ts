import type { Command } from "../debugger/index.js";
import { BINDING_GROUPS, keysLabel } from "./bindings.js";
import { GLOSSARY } from "./glossary.js";
import type { Row } from "./panes/pane.js";
import type { Typesetter } from "./text.js";
import { theme } from "./theme.js";

const NAME_WIDTH = { keys: 11, glossary: 13, commands: 24 };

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
    {
      line: [
        ["Keys first, then every name on the screen, then the commands. / searches this page.", theme.dim],
      ],
      indent: 2,
    },
    ...Object.entries(BINDING_GROUPS).flatMap(([title, bindings]) =>
      section(
        title,
        NAME_WIDTH.keys,
        bindings.map((binding) => [keysLabel(binding), binding.summary]),
      ),
    ),
    ...Object.entries(GLOSSARY).flatMap(([title, names]) =>
      section(title, NAME_WIDTH.glossary, Object.entries(names)),
    ),
    ...section(
      "Commands, after :",
      NAME_WIDTH.commands,
      commands.flatMap(({ forms }) => forms),
    ),
  ];
}
