import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SaxesParser } from "saxes";
import { expect, it } from "vitest";
import { folderWith } from "../helpers/runtime.js";

it("draws the built program's screen as well-formed SVG, with box lines as paths", () => {
  const path = join(folderWith(), "screen.svg");
  execFileSync(process.execPath, [".config/screenshot.js", path]);
  let glyphs = "";
  const parser = new SaxesParser();
  parser.on("text", (text) => {
    glyphs += text;
  });
  parser.write(readFileSync(path, "utf8")).close();
  for (const word of ["Processes", "Monitors", "Globaltype", "Queue", "<address>"])
    expect(glyphs).toContain(word);
  expect(glyphs).not.toMatch(/[─-╿]/);
});
