// A Node program on pipes that pose as a terminal, for the benchmark and the screenshot to press keys on.
import { spawn } from "node:child_process";
import { once } from "node:events";

export const END_OF_FRAME = "\x1b[?2026l";

export class PosedTerminal {
  output = "";

  /** The debugger keeps its last run in `folder`. */
  constructor(folder, words, { cols, rows } = { cols: 120, rows: 40 }, node = process.execPath) {
    const posed = {
      COLUMNS: cols,
      LINES: rows,
      FORCE_COLOR: "2",
      NO_COLOR: undefined,
      CI: "false",
      TERM: "xterm",
    };
    this.child = spawn(node, ["--import", new URL("posing.js", import.meta.url).href, ...words], {
      env: { ...process.env, ...posed, XDG_STATE_HOME: folder },
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.child.stdout.setEncoding("utf8").on("data", (text) => {
      this.output += text;
    });
  }

  async until(text) {
    while (!this.output.includes(text))
      await once(this.child.stdout, "data", { signal: AbortSignal.timeout(30_000) }).catch(() => {
        throw new Error(`the screen never showed ${JSON.stringify(text)}`);
      });
  }

  /** The time from the keys to the end of the frame that shows the text. */
  async press(keys, shown) {
    this.output = "";
    const start = performance.now();
    this.child.stdin.write(keys);
    await this.until(shown);
    this.output = this.output.slice(this.output.indexOf(shown));
    await this.until(END_OF_FRAME);
    return performance.now() - start;
  }

  async close() {
    if (this.child.kill("SIGKILL")) await once(this.child, "exit");
  }
}
