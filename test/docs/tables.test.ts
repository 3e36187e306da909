// The reference tables of commands.md are the product's own. `npm run docs` writes them again.
import { resolve } from "node:path";
import { expect, it } from "vitest";
import { helpFor } from "../../src/cli/help.js";
import { DEBUGGER, USAGES } from "../../src/cli/subcommands.js";
import { COMMANDS } from "../../src/debugger/commands/index.js";
import { Shell } from "../../src/debugger/shell.js";
import { RULES } from "../../src/engine/step.js";
import { BINDINGS, keysLabel } from "../../src/tui/bindings.js";
import { Controller } from "../../src/tui/controller.js";
import { PANE_NAMES } from "../../src/tui/layout.js";
import { codeSpans, rowsOf, textOf } from "./pages.js";

const PAGE = "docs/commands.md";

const code = (text) => `\`${text}\``;

/** Laid out as the formatter would. */
function table(headings, rows) {
  const escaped = [headings, ...rows].map((cells) => cells.map((cell) => cell.replaceAll("|", "\\|")));
  const widths = headings.map((_, at) => Math.max(...escaped.map((cells) => cells[at].length)));
  const line = (cells) => `| ${cells.map((cell, at) => cell.padEnd(widths[at])).join(" | ")} |`;
  return escaped
    .toSpliced(
      1,
      0,
      widths.map((width) => "-".repeat(width)),
    )
    .map(line)
    .join("\n");
}

function commandTable(commands) {
  const forms = commands.flatMap(({ forms }) => forms);
  return table(
    ["Command", "Does"],
    forms.map(([usage, summary]) => [usage.split(", ").map(code).join(", "), summary]),
  );
}

it("has the present help, commands and keys; if not, run `npm run docs`", async () => {
  const screen = new Controller(new Shell({}), { columns: 80, rows: 24 });
  const sections = {
    help: `\`\`\`text\n${helpFor(DEBUGGER)}\`\`\``,
    commands: commandTable(COMMANDS),
    "screen commands": commandTable(screen.commands.filter((command) => !COMMANDS.includes(command))),
    keys: table(
      ["Key", "Does", "Command"],
      BINDINGS.map((binding) => [
        keysLabel(binding).split(" ").map(code).join(" "),
        binding.summary,
        code(binding.command),
      ]),
    ),
  };
  let page = textOf(PAGE);
  for (const [name, text] of Object.entries(sections)) {
    const section = new RegExp(`(<!-- generated: ${name} -->).*?(<!-- end -->)`, "s");
    expect(page).toMatch(section);
    page = page.replace(section, (_, start, end) => `${start}\n\n${text}\n\n${end}`);
  }
  await expect(page).toMatchFileSnapshot(resolve(PAGE));
});

const firstWords = (heading) =>
  rowsOf(PAGE, heading).flatMap(({ cells }) => codeSpans(cells.join(" ")).map((span) => span.split(" ")[0]));

it("names every rule and pane, and only flags that exist", () => {
  expect(firstWords("What").sort()).toEqual([...RULES].sort());
  expect(firstWords("Pane")).toEqual(expect.arrayContaining([...PANE_NAMES]));
  const flags = firstWords("Flag").filter((word) => word.startsWith("--"));
  expect(flags).toContain("--seed");
  expect(
    USAGES.map(helpFor)
      .join("")
      .match(/--[\w-]+/g),
  ).toEqual(expect.arrayContaining(flags));
});
