// What a program pays for being a role, against a bare pipe to it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { load } from "../dist/index.js";
import { atMost, interleave, median, medianRatio, timed } from "./support.js";

const PROGRAM = `import json, sys
for line in sys.stdin:
    frame = json.loads(line)
    if frame["label"] == "ping":
        sys.stdout.write(json.dumps({"label": "pong", "values": [frame["values"][0] + 1]}) + "\\n")
        sys.stdout.flush()
`;

const PROTOCOL = `global G = rec R. P -> Q : { ping(int): Q -> P : pong(int). R, stop: end }
process Ping = request k(x : G @ P). rec X(n = 0). x <| ping(n). x |> pong(m). X(m)
process Pong = accept k(G @ Q) exec "python3 pong.py"`;

const ping = (count) => `${JSON.stringify({ from: "P", to: "Q", label: "ping", values: [count] })}\n`;

/** Starts the program, and calls `onPong` with the number in each of its lines. */
function pipe(folder, onPong) {
  const child = spawn("python3", ["pong.py"], { cwd: folder, stdio: ["pipe", "pipe", "inherit"] });
  let rest = "";
  child.stdout.setEncoding("utf8").on("data", (chunk) => {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop();
    for (const line of lines) onPong(JSON.parse(line).values[0]);
  });
  return child;
}

function expectRunning(run) {
  const { status } = run.state();
  if (status !== "running") throw new Error(`the run ended as ${status}`);
}

async function forward(folder) {
  const messages = 1000;
  let finished;
  const child = pipe(folder, (count) => (count < messages / 2 ? child.stdin.write(ping(count)) : finished()));
  const bare = () =>
    new Promise((resolve) => {
      finished = resolve;
      child.stdin.write(ping(0));
    });
  const run = load(join(folder, "exec.mpst"));
  const stepped = () => run.execute(`step ${messages}`);
  await interleave(10, [bare, stepped]);
  const [baseline, times] = await interleave(41, [bare, stepped]);
  expectRunning(run);
  run.close();
  child.stdin.end();
  return atMost("exec role: a forward message, against a bare pipe", medianRatio(times, baseline), 2);
}

/** The baseline starts the program and writes all its input at once, which is the fastest that a pipe can be. */
async function afterUndo(folder) {
  const messages = 10_000;
  const piped = async () => {
    const start = performance.now();
    let time;
    const child = pipe(folder, (count) => {
      if (count === messages / 2) time = performance.now() - start;
    });
    child.stdin.end(Array.from({ length: messages / 2 }, (_, count) => ping(count)).join(""));
    await once(child, "close");
    return time;
  };
  const run = load(join(folder, "exec.mpst"));
  run.execute(`step ${messages + 2}`);
  const ratios = [];
  for (let round = 0; round < 15; round++) {
    run.execute("back 2");
    ratios.push(timed(() => run.execute("step")) / (await piped()));
    run.execute("step");
  }
  expectRunning(run);
  run.close();
  return atMost("exec role: a step after an undo at 10,000, against piping them", median(ratios), 1.5);
}

export async function measure(folder) {
  writeFileSync(join(folder, "pong.py"), PROGRAM);
  writeFileSync(join(folder, "exec.mpst"), PROTOCOL);
  return [await forward(folder), await afterUndo(folder)];
}
