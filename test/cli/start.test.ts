// What the built command loads, and how it starts.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith } from "../helpers/runtime.js";
import { PROGRAM } from "./support.js";

const BUILT = readdirSync("dist").map((name) => resolve("dist", name));
const holdsReact = (path: string): boolean =>
  readFileSync(path, "utf8").includes("react.transitional.element");

test.each(["check three-buyer.mpst", "run three-buyer.mpst", "trace ping-pong.mpst stop.jsonl --check"])(
  "%s loads neither Ink nor React",
  (line) => {
    const cwd = folderWith({ "stop.jsonl": '{"role":"P","op":"send","peer":"Q","label":"stop"}\n' });
    // V8's coverage names every script that ran.
    const env = { ...process.env, NODE_V8_COVERAGE: join(cwd, "coverage") };
    expect(spawnSync(process.execPath, [PROGRAM, ...line.split(" ")], { cwd, env }).status).toBe(0);
    const [report] = readdirSync(env.NODE_V8_COVERAGE);
    const ran = JSON.parse(readFileSync(join(env.NODE_V8_COVERAGE, report), "utf8")).result.map(
      ({ url }) => url,
    );
    const loaded = BUILT.filter((path) => ran.includes(pathToFileURL(path).href));
    expect(loaded).toContain(resolve("dist/cli.js"));
    expect(BUILT.some(holdsReact)).toBe(true);
    expect(loaded.filter(holdsReact)).toEqual([]);
  },
);

test("the build holds only text, so it suits every version of Node", () => {
  expect(BUILT.filter((path) => !/\.(?:c?js|d\.ts|txt)$/.test(path))).toEqual([]);
});

test("the notices give the terms of libraries that ship none, and of those inside another", () => {
  const notices = readFileSync("dist/THIRD-PARTY-LICENSES.txt", "utf8");
  expect(notices).toMatch(/^yoga-layout \(MIT\)\n\nMIT License\n\nCopyright \(c\) Meta.*\n\nPermission/m);
  expect(notices).toContain("Name: yargs-parser");
});

test("without dist/, the command says how to get it", () => {
  const folder = folderWith({ "bin/rmp-tui.js": readFileSync(PROGRAM), "package.json": '{"type":"module"}' });
  const { status, stderr } = spawnSync(process.execPath, [join(folder, "bin/rmp-tui.js")], {
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^rmp-tui: .* has not been built\.\n.*npm ci.*\n$/),
  ]);
});
