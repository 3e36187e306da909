// The built program in a real terminal.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { fileWith } from "../debugger/support.js";

const hasTmux = spawnSync("tmux", ["-V"]).status === 0;

function terminal() {
  const folder = mkdtempSync(join(tmpdir(), "rmp-tmux-"));
  const env = { ...process.env, XDG_STATE_HOME: folder, PS1: "ready> ", CI: "true" };
  const tmux = (...words) =>
    execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", join(folder, "socket"), ...words], {
      encoding: "utf8",
      env,
    });
  tmux("new-session", "-d", "-x", "80", "-y", "24", "-c", folder, "sh");
  onTestFinished(async () => {
    tmux("kill-server");
    // A debugger that is still open saves its run into the folder when the terminal goes.
    await vi.waitFor(() => rmSync(folder, { recursive: true, force: true }), { timeout: 30_000 });
  });
  const screen = () => tmux("capture-pane", "-p");
  const shows = (text) => expect.poll(screen).toContain(text);
  return {
    tmux,
    screen,
    shows,
    keys: (...keys) => tmux("send-keys", ...keys),
    pid: () => Number(readFileSync(join(folder, "pid"), "utf8")),
    hasKeptRun: () => existsSync(join(folder, "rmp-tui", "last.rmplog")),
    start(words) {
      const command = `sh -c 'echo $$ > pid; exec "${process.execPath}" "${resolve("bin/rmp-tui.js")}" ${words}'`;
      tmux(
        "send-keys",
        `clear; echo before; stty -g > a; ${command}; code=$?; stty -g > b; cmp a b && echo "same modes, exit $code"`,
        "Enter",
      );
    },
    async expectClean(code) {
      await shows(`same modes, exit ${code}`);
      expect(screen()).toContain("before");
      expect(screen()).not.toMatch(/Monitors|│/);
      expect(tmux("display", "-p", "#{alternate_on} #{cursor_flag} #{wrap_flag}").trim()).toBe("0 1 1");
    },
  };
}

describe.skipIf(!hasTmux)("in tmux", () => {
  it("steps, follows a resize, leaves the terminal clean and resumes", async () => {
    const { tmux, keys, shows, screen, start, expectClean } = terminal();
    start("three-buyer.mpst");
    await shows("event 0/0");
    keys(...Array(12).fill("Right"));
    await shows("event 12/12  done");
    tmux("resize-window", "-x", "160", "-y", "50");
    await shows("Chart");
    keys("m", ...Array(32).fill("Left"));
    await shows("decoupled  event 44/44");
    tmux("resize-window", "-x", "80", "-y", "24");
    await expect
      .poll(screen)
      .toMatch(/^ three-buyer.mpst.*\n╭ Processes ─+╮╭ Global type ─+╮\n│ Seller \[V\] request/);
    keys("q");
    await expectClean(0);
    start("--resume");
    await shows("decoupled  event 44/44");
    tmux("resize-window", "-x", "160", "-y", "50");
    await shows("Chart");
    keys("C-c");
    await expectClean(0);
  });

  it("gives the terminal back on Ctrl-Z, comes back at the new size, and takes a paste as text", async () => {
    const { tmux, keys, shows, screen, start } = terminal();
    start("three-buyer.mpst");
    await shows("event 0/0");
    keys("l", "C-z");
    await shows("same modes");
    expect(tmux("display", "-p", "#{alternate_on} #{cursor_flag} #{wrap_flag}").trim()).toBe("0 1 1");
    tmux("resize-window", "-x", "160", "-y", "50");
    keys('fg; echo "ended with $?"', "Enter");
    await shows("Chart");
    tmux("set-buffer", "mark quiet");
    tmux("paste-buffer", "-p");
    await shows(":mark quiet");
    expect(screen()).toContain("event 1/1");
    keys("Enter", "q");
    await shows("ended with 0");
  });

  it("copies by OSC 52, asks for the mouse unless told not to, and keeps its panes for a screen reader", async () => {
    const { tmux, keys, shows, start, expectClean } = terminal();
    const hasMouse = () => tmux("display", "-p", "#{mouse_any_flag}").trim();
    tmux("set", "-g", "set-clipboard", "on");
    keys("export INK_SCREEN_READER=true", "Enter");
    start("three-buyer.mpst");
    await shows("╭ Processes ─");
    expect(hasMouse()).toBe("1");
    keys("l", "l", "y");
    await shows("clipboard");
    expect(tmux("show-buffer")).toContain('"Logicomix"');
    keys("q");
    await expectClean(0);
    expect(hasMouse()).toBe("0");
    start("three-buyer.mpst --no-mouse");
    await shows("event 0/0");
    expect(hasMouse()).toBe("0");
  });

  it("outlives a Ctrl-C that is meant for the editor", async () => {
    const { keys, shows, start, expectClean } = terminal();
    keys(`export VISUAL="sh '${fileWith("editor.sh", "echo editing; sleep 600")}'"`, "Enter");
    start("three-buyer.mpst");
    await shows("event 0/0");
    keys("o");
    await shows("editing");
    keys("C-c");
    await shows("ended with");
    keys("l");
    await shows("event 1/1");
    keys("q");
    await expectClean(0);
  });

  it("prints plain lines where TERM is dumb", async () => {
    const { tmux, keys, shows, start } = terminal();
    keys("export TERM=dumb", "Enter");
    start("three-buyer.mpst");
    await shows("same modes, exit 0");
    const output = tmux("capture-pane", "-p", "-e");
    expect(output).toContain("done after 12 steps");
    expect(output).not.toContain("\x1b");
  });

  it("opens an example from the list, and keeps the run when it is terminated", async () => {
    const { keys, shows, start, pid, expectClean } = terminal();
    start("");
    await shows("Pick an example");
    keys("Enter");
    await shows("event 0/0");
    keys("l", "l");
    await shows("event 2/2");
    process.kill(pid(), "SIGTERM");
    await expectClean(143);
    start("--resume");
    await shows("event 2/2");
    keys("q");
    await expectClean(0);
  });

  it("keeps a run too long to write between keys when the terminal is closed", async () => {
    const { tmux, keys, shows, start, hasKeptRun, expectClean } = terminal();
    start(`"${fileWith("loop.mpst", "global G = rec Round. A -> B : <int>. Round")}"`);
    await shows("event 0/0");
    keys(":step 60000", "Enter");
    await shows("event 60000/60000");
    expect(hasKeptRun()).toBe(false);
    tmux("respawn-pane", "-k");
    await expect.poll(hasKeptRun).toBe(true);
    start("--resume");
    await shows("event 60000/60000");
    keys("q");
    await expectClean(0);
  });
});
