import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { expect } from "vitest";
import { folderWith } from "../helpers/runtime.js";
import { blocksOf } from "./pages.js";

const ROOT = resolve(".");

/** A reader's folder: the package is installed, and it has the examples and the files that the page gives. */
export function folderFor(page) {
  const folder = folderWith({
    "package.json": '{ "type": "module" }',
    "bin/rmp-tui": `#!/bin/sh\nexec "${process.execPath}" "${join(ROOT, "bin/rmp-tui.js")}" "$@"\n`,
  });
  chmodSync(join(folder, "bin/rmp-tui"), 0o755);
  for (const target of [".", "fixtures"]) cpSync("fixtures", join(folder, target), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/rmp-tui"));
  for (const name of ["@types", "ws"])
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  for (const { language, file, text } of blocksOf(page))
    if (file && language !== "diff") writeFileSync(join(folder, file), text);
  return folder;
}

/** Only a slow machine shows these. */
const PROGRESS = /^(?:[a-z ]+: [\d,]+ states?(?:, depth \d+)?|(?:reading|opening): \d.*)\n/gm;

/** Standard output and standard error come together, as on a terminal. */
export function runIn(folder, command) {
  const PATH = `${join(folder, "bin")}${delimiter}${process.env.PATH}`;
  const env = { ...process.env, PATH, NO_COLOR: "1", XDG_STATE_HOME: folder };
  const options = { cwd: folder, env, encoding: "utf8", timeout: 100_000 };
  const { status, stdout } = spawnSync("sh", ["-c", `exec 2>&1\n${command}`], options);
  return { status, output: stdout.replace(PROGRESS, "") };
}

/** A line `…` stands for any lines, or none. */
export function isShownAs(output, shown) {
  const literal = (line) => `${line.trimEnd().replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")} *\n`;
  const lines = shown.match(/.*\n/g) ?? [];
  const pattern = lines.map((line) => (line.trim() === "…" ? "(?:.*\n)*?" : literal(line))).join("");
  return new RegExp(`^${pattern}$`).test(output);
}

export function expectConsoleBlock(folder, { text, place }) {
  expect(text, place).toMatch(/^\$ /);
  for (const entry of text.split(/^\$ /m).slice(1)) {
    const [, command, shown] = /^(.*?)\n(.*)$/s.exec(entry);
    const { status, output } = runIn(folder, command);
    const about = `${place}: ${command}`;
    if (!isShownAs(output, shown)) expect(output, about).toBe(shown);
    expect(shown, `${about} must show some of its output`).not.toMatch(/^(?:…\n)+$/);
    // A command may find a fault on purpose, but `…` must not hide that it could not even run.
    expect([0, 1, 3], `${about}\n${output}`).toContain(status);
    expect(output, about).not.toContain("internal error");
  }
}
