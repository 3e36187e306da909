import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export const BIN = here("../bin/rmp-tui.js");

/** `RMP_BENCH_SCALE=0.1` tries the long rows at a tenth of their size. */
export const SCALE = Number(process.env.RMP_BENCH_SCALE ?? 1);

export const quantile = (numbers, share) =>
  numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length * share)];
export const median = (numbers) => quantile(numbers, 0.5);

export const atMost = (name, value, limit, unit = "×") => ({
  name,
  value,
  unit,
  target: `≤ ${limit}${unit}`,
  met: value <= limit,
});
export const atLeast = (name, value, limit) => ({
  name,
  value,
  unit: "×",
  target: `≥ ${limit}×`,
  met: value >= limit,
});
export const fact = (name, value, unit) => ({ name, value, unit, target: "", met: null });

export function timed(task) {
  const start = performance.now();
  task();
  return performance.now() - start;
}

/** Runs Node, and fails loudly rather than measure a run that went wrong. */
export function node(...words) {
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { encoding: "utf8" });
  if (status !== 0) throw new Error(`node ${words.join(" ")} exited with ${status}: ${stderr}`);
  return stdout;
}

const RELEASE = "df8ac7b";

/** Builds version 0.1.0 from git's history, with the libraries that are installed now. Gives its command. */
export function buildRelease(folder) {
  const root = join(folder, "release");
  if (!existsSync(root)) {
    const archive = join(folder, "release.tar");
    if (spawnSync("git", ["archive", "--output", archive, RELEASE], { cwd: here("..") }).status !== 0)
      throw new Error(`this needs a clone whose history holds the commit ${RELEASE}`);
    mkdirSync(root);
    execFileSync("tar", ["-xf", archive], { cwd: root });
    symlinkSync(here("../node_modules"), join(root, "node_modules"));
    execFileSync(process.execPath, [".config/build.js"], { cwd: root });
  }
  return join(root, "bin/rmp-tui.js");
}

/** A round of ping-pong is an If and two exchanges. */
export const STEPS_PER_MESSAGE = 1.5;

/** The bundled ping-pong, made to pass that many messages and then the one that stops it. */
export function pingPong(messages) {
  return readFileSync(here("../fixtures/ping-pong.mpst"), "utf8").replace(
    "rounds = 3",
    `rounds = ${messages / 2}`,
  );
}

/** The same, with a guard on each ping and each pong. That of a pong also reads the ping's value. */
export function guardedPingPong(messages) {
  const text = pingPong(messages)
    .replace("ping(int)", "ping(sent: int) where sent >= 0")
    .replace("pong(int)", "pong(back: int) where back > sent");
  if (text.split(" where ").length !== 3)
    throw new Error("ping-pong.mpst no longer has the messages to guard");
  return text;
}

/** For each task its times, taken in turns and in changing order, so that a busy moment hits all alike. */
export async function interleave(rounds, tasks) {
  const times = tasks.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (let turn = 0; turn < tasks.length; turn++) {
      const index = (round + turn) % tasks.length;
      const start = performance.now();
      await tasks[index]();
      times[index].push(performance.now() - start);
    }
  return times;
}

export const medianRatio = (times, baseline) => median(times.map((time, round) => time / baseline[round]));

export const PARSE_ONLY = `
  let rest = "";
  require("node:fs").createReadStream(process.argv[1], "utf8").on("data", (chunk) => {
    const lines = (rest + chunk).split("\\n");
    rest = lines.pop();
    for (const line of lines) JSON.parse(line);
  });`;
const PRINT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** Of a run of Node, in a small heap: in a roomy one, the peak would measure how much garbage V8 lets pile up. */
export function peakMemory(...words) {
  const smallHeap = ["--max-old-space-size=24", "--max-semi-space-size=2"];
  const { status, stderr } = spawnSync(process.execPath, [...smallHeap, "--import", PRINT_PEAK, ...words]);
  return status === 0 ? Number(stderr) : Number.POSITIVE_INFINITY;
}
