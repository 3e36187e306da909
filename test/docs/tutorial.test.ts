// Follows the tutorial from top to bottom, as its reader does.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, it } from "vitest";
import { KEY, screenOf } from "../tui/support.js";
import { expectConsoleBlock, folderFor, runIn } from "./console.js";
import { blocksOf, codeSpans, rowsOf } from "./pages.js";

const PAGE = "docs/tutorial.md";
const BUGGY = resolve("fixtures/two-phase-commit.mpst");
const STEPS = [...blocksOf(PAGE), ...rowsOf(PAGE, "Keys")].sort((a, b) => a.line - b.line);
const NAMED_KEYS = { esc: KEY.escape, enter: KEY.enter, "←": KEY.left, "→": KEY.right, "↓": KEY.down };

function applyEdit({ file, text }) {
  const [before, after] = [/(?<=^-).*/m, /(?<=^\+).*/m].map((side) => side.exec(text)[0]);
  const source = readFileSync(file, "utf8");
  expect(source).toContain(before);
  writeFileSync(file, source.replace(before, after));
}

/** Gives the script that the reader ends up with. */
async function follow(keysOf) {
  const home = process.cwd();
  const folder = folderFor(PAGE);
  const open = ({ text }) => screenOf(/^rmp-tui (\S+)/.exec(text)[1], { columns: 120, rows: 35 });
  let screen = null;
  process.chdir(folder);
  try {
    for (const step of STEPS) {
      if (step.language === "console") expectConsoleBlock(folder, step);
      else if (step.language === "diff") applyEdit(step);
      else if (step.text?.startsWith("rmp-tui ")) screen = await open(step);
      else if (step.cells) {
        const [keys, [command], sights] = step.cells.map(codeSpans);
        const shown = await screen.press(...keysOf(keys, command));
        expect(sights, step.place).not.toEqual([]);
        for (const sight of sights) expect(shown, step.place).toContain(sight);
      }
    }
    copyFileSync(BUGGY, "two-phase-commit.mpst");
    expect(runIn(folder, "rmp-tui replay refusal.rmp").status, "the bug is back").toBe(1);
    return readFileSync("refusal.rmp", "utf8");
  } finally {
    process.chdir(home);
  }
}

it("leads to the same regression script by its keys and by its commands", async () => {
  const byKeys = await follow((keys) => keys.map((key) => NAMED_KEYS[key] ?? key));
  const byCommands = await follow((_, command) => [":", command, KEY.enter]);
  expect(byCommands).toBe(byKeys);
});
