// Writes the manual's pictures into docs, or the folder that is named: the built program, driven by keys.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import xterm from "@xterm/headless";
import { PosedTerminal } from "./posed-terminal.js";
import { frameOf, terminalSvg } from "./terminal-svg.js";

/** Each step is the keys and a text that shows once they have acted. One with seconds is a frame, over its caption. */
// biome-ignore format: a table
const PICTURES = {
  "screen.svg": {
    example: "three-buyer.mpst",
    size: { cols: 120, rows: 40 },
    steps: [["", "event 0/0"], [":step 10\r", "event 10/10"], ["m", "decoupled"], ["l", "event 11/11", 1]],
  },
  "finding-a-bug.svg": {
    example: "double-charge.mpst",
    size: { cols: 104, rows: 30 },
    steps: [
      ["", "event 0/0", 2.5, "rmp-tui double-charge.mpst: a checkout that retries a payment"],
      ["ll", "event 2/2", 1, "→ steps"],
      ["lll", "event 5/5", 1.5, "→ steps"],
      ["x", "failed assert", 3.5, "x searches every run, and finds one in which the total is wrong"],
      ["w", "Why the violation", 4.5, "w follows the 60 back to where it was made"],
      ["jjjj", "Why the violation", 2, "The bank had taken 30 already"],
      ["jj\r", "travelled", 5, "Enter travels there: the first charge timed out, but it had gone through"],
    ],
  },
};

async function draw({ example, size, steps }) {
  const hasCaptions = steps.some((step) => step[3]);
  const rows = size.rows + (hasCaptions ? 2 : 0);
  const terminal = new xterm.Terminal({ ...size, rows, allowProposedApi: true, convertEol: true });
  const state = mkdtempSync(join(tmpdir(), "rmp-tui-screenshot-"));
  const program = new PosedTerminal(state, ["bin/rmp-tui.js", `fixtures/${example}`], size);
  program.child.stdout.on("data", (text) => terminal.write(text));
  const frames = [];
  try {
    for (const [keys, shown, seconds, caption] of steps) {
      await program.press(keys, shown);
      const below = caption ? `\x1b[${rows};1H\x1b[1;7m ${caption.padEnd(size.cols - 2)} \x1b[0m` : "";
      await new Promise((resolve) => terminal.write(below, resolve));
      if (seconds) frames.push(frameOf(terminal, seconds));
    }
    return terminalSvg(frames, `rmp-tui on ${example}`);
  } finally {
    await program.close();
    rmSync(state, { recursive: true, force: true });
  }
}

for (const [name, picture] of Object.entries(PICTURES))
  writeFileSync(join(process.argv[2] ?? "docs", name), await draw(picture));
