import { PassThrough } from "node:stream";
import { stripVTControlCharacters } from "node:util";
import { render } from "ink";
import { onTestFinished } from "vitest";
import { openFile } from "../../src/debugger/open-file.js";
import { Shell } from "../../src/debugger/shell.js";
import { DebuggerScreen } from "../../src/tui/components/DebuggerScreen.js";
import { Controller } from "../../src/tui/controller.js";
import { paneBox } from "../../src/tui/pane-view.js";

export const KEY = {
  right: "\x1b[C",
  left: "\x1b[D",
  up: "\x1b[A",
  down: "\x1b[B",
  enter: "\r",
  tab: "\t",
  escape: "\x1b",
  backTab: "\x1b[Z",
  delete: "\x1b[3~",
  pageDown: "\x1b[6~",
};

export const pasted = (text) => `\x1b[200~${text}\x1b[201~`;

const tick = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

/** Ink, on streams of the controller's size. */
function draw(controller) {
  let frame = "";
  const stdin = Object.assign(new PassThrough(), { isTTY: true, setRawMode() {}, ref() {}, unref() {} });
  const stdout = Object.defineProperty(new PassThrough(), "columns", { get: () => controller.size.columns });
  stdout.write = (text) => {
    frame = text;
  };
  const options = { stdin, stdout, debug: true, exitOnCtrlC: false, patchConsole: false };
  const { unmount } = render(<DebuggerScreen controller={controller} />, options);
  return { unmount, lastFrame: () => frame, stdin: { write: (text) => stdin.emit("data", text) } };
}

/** The debugger on a file, or on what a function opens, driven by keystrokes. */
export async function screenOf(path, { columns = 80, rows = 24, ascii = false } = {}) {
  const shell = new Shell({});
  if (typeof path === "string") openFile(shell, path);
  else await path(shell);
  const controller = new Controller(shell, { columns, rows }, ascii);
  const app = draw(controller);
  onTestFinished(() => {
    app.unmount();
    shell.close();
  });
  await tick();
  const text = () => stripVTControlCharacters(app.lastFrame());
  const type = async (key) => {
    app.stdin.write(key);
    // The screen waits a moment after an escape, in case a longer sequence follows.
    await tick(key === KEY.escape ? 60 : 0);
  };
  return {
    controller,
    text,
    type,
    raw: () => app.lastFrame(),
    footer: () => text().split("\n").at(-1),
    header: () => text().split("\n")[0],
    async press(...keys) {
      for (const key of keys) {
        if (key === KEY.escape) await type(key);
        else app.stdin.write(key);
        // Every state is typeset, but Ink, which costs far more, lays out only the last.
        for (const pane of controller.page.bands.flat(2)) paneBox(controller.typesetter, pane);
        while (controller.isBusy) await tick(5);
      }
      await tick();
      return text();
    },
    /** The lines inside one pane's box. */
    pane(title) {
      const lines = text().split("\n");
      const top = lines.findIndex((line) => new RegExp(`[╭├][ [] ?${title}[ \\]]`).test(line));
      if (top < 0) throw new Error(`no ${title} pane in\n${text()}`);
      const left = lines[top].search(new RegExp(`[╭├][ [] ?${title}[ \\]]`));
      const right = left + lines[top].slice(left).search(/[╮┤]/);
      const bottom = lines.findIndex((line, at) => at > top && /[├╰]/.test(line[left]));
      return lines
        .slice(top, bottom)
        .map((line) => line.slice(left + 1, right).trimEnd())
        .join("\n");
    },
  };
}
