// Writes saved/ and expected.jsonl from a build of the release: node test/released/capture.js FOLDER
import { execFileSync } from "node:child_process";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { PosedTerminal } from "../../.config/posed-terminal.js";
import { CASES, here, observe, workingFolder } from "./cases.js";

const root = resolve(process.argv[2]);
const program = join(root, "bin/rmp-tui.js");
const { load } = await import(pathToFileURL(join(root, "dist/index.js")));
const folder = workingFolder();
process.chdir(folder);

for (const name of ["branches", "generated"])
  load(`${name}.rmp`).execute(`save saved/${name}.rmplog\nsave saved/${name}.rmp`);
for (const name of ["live-ping.mpst", "parallel-delegation.mpst", "ParcelLocker.scr"])
  execFileSync(process.execPath, [
    program,
    "run",
    name,
    "--max-steps",
    "20",
    "--log",
    `saved/${name.split(".")[0]}.rmplog`,
  ]);

const screen = new PosedTerminal(folder, [
  program,
  "trace",
  "ping-pong.mpst",
  "sessions.jsonl",
  "--session",
  "fine",
]);
await screen.press("", "event");
await screen.press(":save saved/recording.rmplog", "recording.rmplog");
await screen.press("\r", "saved");
await screen.close();

cpSync("saved", here("saved"), { recursive: true });
writeFileSync(
  here("expected.jsonl"),
  CASES.map((name) => `${JSON.stringify(observe(root, folder, name))}\n`).join(""),
);
rmSync(folder, { recursive: true });
