// What is asked of the release and of the present build alike.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Each line that ends in `--log` is given a file, and what it writes there is pinned too. */
export const CASES = [
  "check three-buyer.mpst three-buyer-as-printed.mpst broken.mpst names.mpst ParcelLocker.scr canary-release.global --json",
  "check absent.mpst --json",
  "project three-buyer.mpst --json --merge plain",
  "project ParcelLocker.scr --json",
  "project canary-release.global --json",
  "project three-buyer.mpst --role C --protocol ThreeBuyer",
  "run three-buyer.mpst --json --log",
  "run three-buyer-as-printed.mpst --json --mode decoupled --queues local",
  "run late-delegation.mpst --json",
  "run nested-delegation.mpst --json --seed 2",
  "run parallel-delegation.mpst --json --log",
  "run two-sessions.mpst --json",
  "run names.mpst --json",
  "run ParcelLocker.scr --json --seed 5 --max-steps 9",
  "run live-ping.mpst --json --log",
  "replay every-command.rmp --json",
  "replay branches.rmp --json --log",
  "replay fails.rmp --json",
  "replay saved/recording.rmplog --json --log",
  "explore buyer-seller.mpst --json --bound 1",
  "explore late-delegation.mpst --json",
  "explore three-buyer.mpst --json --max-states 3",
  "explore swap.mpst --json --laws",
  "trace ping-pong.mpst sessions.jsonl --json",
  "trace ping-pong.mpst sessions.jsonl --json --check --complete --session early",
  "trace ping-pong.mpst malformed.jsonl --json",
  "export buyer-seller.mpst --format mermaid",
  "export ping-pong.mpst --format dot --role P",
  "swap.mpst --json --ascii --quiet",
  "the library",
];

/** A scratch copy of the inputs and of the files that the release saved. */
export function workingFolder() {
  const folder = mkdtempSync(join(tmpdir(), "rmp-released-"));
  cpSync(here("inputs"), folder, { recursive: true });
  cpSync(here("saved"), join(folder, "saved"), { recursive: true });
  return folder;
}

function linesOf(text) {
  return text.split("\n").filter(Boolean);
}

const parsed = (text) => linesOf(text).map((line) => JSON.parse(line));

/** What the package built at `root` makes of a case. */
export function observe(root, folder, name) {
  const logs = name.endsWith("--log");
  const words =
    name === "the library"
      ? [here("consumer.js"), join(root, "dist/index.js")]
      : [join(root, "bin/rmp-tui.js"), ...name.split(" "), ...(logs ? ["out.rmplog"] : [])];
  const env = { ...process.env, XDG_STATE_HOME: join(folder, "state") };
  const { status, stdout, stderr } = spawnSync(process.execPath, words, {
    cwd: folder,
    env,
    encoding: "utf8",
  });
  if (name === "the library" && status !== 0) throw new Error(stderr);
  return {
    name,
    status,
    output: name === "the library" || name.includes("--json") ? parsed(stdout) : linesOf(stdout),
    log: logs ? parsed(readFileSync(join(folder, "out.rmplog"), "utf8")) : undefined,
  };
}
