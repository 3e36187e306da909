import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SaxesParser } from "saxes";
import { expect, it } from "vitest";
import { folderWith } from "../helpers/runtime.js";

function textIn(path: string): string {
  let glyphs = "";
  const parser = new SaxesParser();
  parser.on("text", (text) => {
    glyphs += text;
  });
  parser.write(readFileSync(path, "utf8")).close();
  return glyphs;
}

it("draws the built program's screen and an animation as well-formed SVG, with box lines as paths", () => {
  const folder = folderWith();
  execFileSync(process.execPath, [".config/screenshot.js", folder]);
  const glyphs = textIn(join(folder, "screen.svg"));
  expect(textIn(join(folder, "finding-a-bug.svg"))).toMatch(/@keyframes f6[\s\S]*total=60,price=30/);
  for (const word of ["Processes", "Monitors", "Globaltype", "Queue", "<address>"])
    expect(glyphs).toContain(word);
  expect(glyphs).not.toMatch(/[─-╿]/);
});
