// What a terminal's user expects of any program: the mouse, Ctrl-C, the editor, the clipboard and the prompt.
import { chmodSync, readFileSync } from "node:fs";
import stringWidth from "string-width";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { RULES } from "../../src/engine/index.js";
import { GLOBAL_RULES } from "../../src/history/index.js";
import { fileWith } from "../debugger/support.js";
import { KEY, screenOf } from "./support.js";

const THREE_BUYER = "fixtures/three-buyer.mpst";

function report(screen, button, text) {
  const lines = screen.text().split("\n");
  const row = lines.findIndex((line) => line.includes(text));
  return `\x1b[<${button};${lines[row].indexOf(text) + 1};${row + 1}M`;
}

function withTerminal({ controller }) {
  controller.terminal = { lend: (use) => use(), copy: vi.fn(), setMouse: vi.fn() };
  return controller.terminal;
}

describe("the mouse", () => {
  it("selects with a click, opens with a second, and scrolls with the wheel", async () => {
    const screen = await screenOf(THREE_BUYER);
    await screen.press("c");
    const click = report(screen, 0, "9 B → V");
    expect(await screen.press(click)).toContain("▌ 9 B → V");
    expect(await screen.press(click)).toContain("[Message]");
    await screen.press(KEY.escape);
    expect(await screen.press(report(screen, 64, "9 B → V"))).toContain("▌ 6 B → V");
    expect(screen.header()).toContain("event 12/12");
  });

  it("travels by the timeline, and does nothing once it is off", async () => {
    const screen = await screenOf(THREE_BUYER);
    const terminal = withTerminal(screen);
    await screen.press("c");
    await screen.press(report(screen, 0, "━"));
    expect(screen.header()).toContain("event 0/12");
    const before = await screen.press(":mouse off\r");
    expect(terminal.setMouse).toHaveBeenCalledWith(false);
    expect(await screen.press(report(screen, 0, "1 ▶"), "\x1b[M l1", "\x1b[<65;3;3M")).toBe(before);
  });
});

it.each([
  ["Ctrl-C", "\x03"],
  ["q", "q"],
])("%s closes what is open before it quits", async (_, key) => {
  const screen = await screenOf(THREE_BUYER);
  expect(await screen.press("?", key)).toContain("Processes");
  await screen.press(":ste", "\x03");
  expect(screen.controller.hasQuit).toBe(false);
  await screen.press(key);
  expect(screen.controller.hasQuit).toBe(true);
});

it("Alt-b, Alt-f and Alt-Backspace edit the prompt", async () => {
  const screen = await screenOf(THREE_BUYER);
  await screen.press(":mark one two", "\x1bb", "\x1bb", "\x1bf", "\x1b\x7f", "three", "\x05");
  expect(screen.footer()).toContain(":mark three two");
});

it.skipIf(process.platform === "win32")(
  "o opens the editor at the selected line, and reloads its edit",
  async () => {
    const path = fileWith("edit.mpst", readFileSync(THREE_BUYER, "utf8"));
    const editor = fileWith(
      "editor",
      `#!/bin/sh\nsed "\${1#+}s/Logicomix/Persepolis/" "$2" > "$2.new" && mv "$2.new" "$2"\n`,
    );
    chmodSync(editor, 0o755);
    vi.stubEnv("VISUAL", editor);
    onTestFinished(() => vi.unstubAllEnvs());
    const screen = await screenOf(path);
    withTerminal(screen);
    expect(await screen.press("ll", ":pane queue\r", "g", "o")).toContain("reloaded");
    expect(screen.pane("Queue")).toContain('"Persepolis"');
  },
);

it("y copies the selected message", async () => {
  const screen = await screenOf(THREE_BUYER);
  const { copy } = withTerminal(screen);
  await screen.press("c", ":pane queue\r", "g", "y");
  expect(JSON.parse(copy.mock.calls[0][0])).toEqual({
    from: "A",
    to: "V",
    label: null,
    values: ["Logicomix"],
  });
});

it("zero-width characters leave the panes straight", async () => {
  const text =
    'global G = A -> B : <string>\nprocess P = request k(x : G @ A). x!<"\u0301a\u200b\u200db\ufeff\u00ad\u2060c\ufe0f">';
  const screen = await screenOf(fileWith("zero.mpst", text), { columns: 160, rows: 40 });
  for (const line of (await screen.press("c")).split("\n").filter((one) => /^[│╭├╰]/.test(one)))
    expect(stringWidth(line), line).toBe(160);
});

it("? explains every rule's name", async () => {
  const screen = await screenOf(THREE_BUYER, { columns: 120, rows: 400 });
  const help = await screen.press("?");
  for (const name of [...RULES, ...GLOBAL_RULES, "stack", "Sw1"])
    expect(help).toMatch(new RegExp(`│ ${name} +\\w`));
});
