import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { execute, openFile, RunKeeper, runToResume, Shell } from "../../src/debugger/index.js";
import { finish } from "../../src/support/index.js";
import { folderWith } from "../helpers/runtime.js";
import { opened } from "./support.js";

const PROGRAM = `global G = rec X. C -> S : "MAIL FROM"(string). X\n`;
const TRACE = `{"session":"1","role":"C"}\n`;

afterEach(() => vi.unstubAllEnvs());

test("a save replaces only logs and scripts, whatever name or link leads to the file", () => {
  const files = {
    "g.mpst": PROGRAM,
    "g.txt": PROGRAM,
    "prod.jsonl": TRACE,
    "notes.rmp": "dear diary\n",
    "x.rmplog": TRACE,
  };
  const folder = folderWith(files);
  const at = (name: string): string => join(folder, name);
  symlinkSync("g.txt", at("soft.rmplog"));
  symlinkSync("prod.jsonl", at("soft.rmp"));
  linkSync(at("g.txt"), at("hard.rmplog"));
  const run = opened(at("g.txt"), "step 3");
  for (const name of [...Object.keys(files), "soft.rmplog", "soft.rmp", "hard.rmplog"])
    expect(() => run.execute(`save ${at(name)}`), name).toThrow(/is not replaced|named like a source/);
  for (const [name, text] of Object.entries(files)) expect(readFileSync(at(name), "utf8")).toBe(text);
  writeFileSync(at("empty"), "");
  symlinkSync("new.rmplog", at("dangling"));
  for (const name of ["empty", "dangling", "run.rmp", "odd\tname.log"]) {
    run.execute(`save ${at(name)}\nstep\nsave ${at(name)}`);
    expect(opened(at(name)).state().digest).toBe(run.state().digest);
  }
  expect(existsSync(at("new.rmplog"))).toBe(true);
});

test("--log refuses before the run, and writes a script for a .rmp file", () => {
  const cwd = folderWith({ "g.txt": PROGRAM });
  const cli = (...words: string[]) =>
    spawnSync(process.execPath, [join(process.cwd(), "bin/rmp-tui.js"), ...words], { cwd, encoding: "utf8" });
  expect(cli("run", "g.txt", "--log", "./g.txt")).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("not replaced"),
  });
  cli("run", "g.txt", "--max-steps", "3", "--log", "x.rmp");
  expect(cli("replay", "x.rmp", "--quiet")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("after 3 steps"),
  });
});

test.skipIf(!existsSync("/bin/sh"))("a save that is killed leaves the old file and no draft", async () => {
  const folder = folderWith({ "g.mpst": PROGRAM, "run.rmplog": "" });
  const script = `import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
    fs.fsyncSync = () => process.kill(process.pid, "SIGKILL"); syncBuiltinESMExports();
    const { load } = await import(${JSON.stringify(join(process.cwd(), "dist/index.js"))});
    load("g.mpst").execute("run 5000\\nsave run.rmplog");`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script], {
    cwd: folder,
    stdio: "inherit",
  });
  expect(await once(child, "exit")).toEqual([null, "SIGKILL"]);
  await vi.waitFor(() => expect(readdirSync(folder)).toEqual(["g.mpst", "run.rmplog"]), 20_000);
  expect(readFileSync(join(folder, "run.rmplog"), "utf8")).toBe("");
  writeFileSync(join(folder, `run.rmplog.${child.pid}.tmp`), "left by a power cut");
  opened(join(folder, "g.mpst"), `save ${join(folder, "run.rmplog")}`);
  expect(readdirSync(folder)).toEqual(["g.mpst", "run.rmplog"]);
});

function debugging(path: string) {
  const warnings: string[] = [];
  const shell = new Shell({ warn: (text) => warnings.push(text) });
  openFile(shell, path);
  return {
    shell,
    warnings,
    keeper: new RunKeeper(shell),
    do: (line: string) => finish(execute(shell, line)),
  };
}

/** A program, and a kept run of it with three events. */
function afterOneRun(): string {
  const folder = folderWith({ "g.mpst": PROGRAM });
  vi.stubEnv("XDG_STATE_HOME", folder);
  const first = debugging(join(folder, "g.mpst"));
  first.do("step 3");
  expect(first.keeper.close()).toBeNull();
  return join(folder, "g.mpst");
}

const resumed = () => debugging(runToResume().path);

test("a resumed run that is left untouched overwrites nothing, and a touched one loses nothing", () => {
  afterOneRun();
  const [one, untouched, other] = [resumed(), resumed(), resumed()];
  one.do("step 4");
  one.keeper.close();
  untouched.keeper.tick(false);
  untouched.keeper.close();
  expect(resumed().shell.run.timeline.event).toBe(7);
  other.do("step");
  const displaced = /which is now (.*)/.exec(other.keeper.close() ?? "")?.[1] as string;
  expect([resumed().shell.run.timeline.event, opened(displaced).state().event]).toEqual([4, 7]);
});

test("a long run is kept in the background, and until then --resume warns", async () => {
  const long = debugging(afterOneRun());
  expect(runToResume().warning).toBeUndefined();
  long.do("run 60000");
  long.keeper.tick(true);
  expect(runToResume().warning).toMatch(/g.mpst, 60,000 events\) was not kept whole: this is an older state/);
  long.keeper.tick(false);
  await vi.waitFor(() => expect(runToResume().warning).toBeUndefined(), 20_000);
  expect(resumed().shell.run.timeline.event).toBe(60_000);
});

test("opening a log says so if its source has changed", () => {
  const program = afterOneRun();
  expect(resumed().warnings).toEqual([]);
  writeFileSync(program, `${PROGRAM}// edited\n`);
  expect(resumed().warnings).toEqual([expect.stringContaining("g.mpst has changed since the log was saved")]);
});
