// Writes docs/screen.svg: the built program, driven by keys, as a terminal shows it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import xterm from "@xterm/headless";
import { terminalSvg } from "./terminal-svg.js";

const SIZE = { cols: 120, rows: 35 };
const END_OF_FRAME = "\x1b[?2026l";

/** Each entry is the keys, and a text that shows once they have acted. */
const STORY = [
  ["", "event 0/0"],
  [":step 10\r", "event 10/10"],
  ["m", "decoupled"],
  ["l", "event 11/11"],
];

const POSE_AS_TERMINAL = `import tty from "node:tty";
  tty.isatty = () => true;
  Object.assign(process.stdin, { isTTY: true, setRawMode() {} });
  Object.assign(process.stdout, { isTTY: true, columns: ${SIZE.cols}, rows: ${SIZE.rows} });`;

const terminal = new xterm.Terminal({ ...SIZE, allowProposedApi: true });
const state = mkdtempSync(join(tmpdir(), "rmp-tui-screenshot-"));
const preload = `data:text/javascript,${encodeURIComponent(POSE_AS_TERMINAL)}`;
const program = spawn(
  process.execPath,
  ["--import", preload, "bin/rmp-tui.js", "fixtures/three-buyer.mpst"],
  {
    env: { ...process.env, XDG_STATE_HOME: state, FORCE_COLOR: "2", NO_COLOR: undefined },
    stdio: ["pipe", "pipe", "inherit"],
  },
);
const exit = once(program, "exit");
let output = "";
program.stdout.setEncoding("utf8").on("data", (text) => {
  output += text;
});

try {
  for (const [keys, shown] of STORY) {
    const from = output.length;
    program.stdin.write(keys);
    while (!(output.includes(shown, from) && output.endsWith(END_OF_FRAME)))
      await once(program.stdout, "data", { signal: AbortSignal.timeout(30_000) }).catch(() => {
        throw new Error(`the screen never showed "${shown}"`);
      });
  }
  await new Promise((resolve) => terminal.write(output, resolve));
  writeFileSync(process.argv[2] ?? "docs/screen.svg", terminalSvg(terminal, "rmp-tui on three-buyer.mpst"));
} finally {
  program.kill();
  await exit;
  rmSync(state, { recursive: true, force: true });
}
