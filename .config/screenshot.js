// Writes docs/screen.svg: the built program, driven by keys, as a terminal shows it.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import xterm from "@xterm/headless";
import { PosedTerminal } from "./posed-terminal.js";
import { terminalSvg } from "./terminal-svg.js";

const SIZE = { cols: 120, rows: 35 };

/** Each entry is the keys, and a text that shows once they have acted. */
const STORY = [
  ["", "event 0/0"],
  [":step 10\r", "event 10/10"],
  ["m", "decoupled"],
  ["l", "event 11/11"],
];

const terminal = new xterm.Terminal({ ...SIZE, allowProposedApi: true, convertEol: true });
const state = mkdtempSync(join(tmpdir(), "rmp-tui-screenshot-"));
const program = new PosedTerminal(state, ["bin/rmp-tui.js", "fixtures/three-buyer.mpst"], SIZE);
program.child.stdout.on("data", (text) => terminal.write(text));

try {
  for (const [keys, shown] of STORY) await program.press(keys, shown);
  await new Promise((resolve) => terminal.write("", resolve));
  writeFileSync(process.argv[2] ?? "docs/screen.svg", terminalSvg(terminal, "rmp-tui on three-buyer.mpst"));
} finally {
  await program.close();
  rmSync(state, { recursive: true, force: true });
}
