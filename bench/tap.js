// A round trip through `tap`, against one through a Node process that only pipes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { atMost, BIN, fact, interleave, median, medianRatio, SCALE } from "./support.js";

const ROUNDS = Math.ceil(200 * SCALE);
const TRIPS = 250;
const WARM_UP = 5000;

const SERVER = `
  require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
    const { id, params } = JSON.parse(line);
    const result = { content: [{ type: "text", text: params.arguments.message }] };
    process.stdout.write(JSON.stringify({ jsonrpc: "2.0", id, result }) + "\\n");
  });`;

const RELAY = `
  const [program, ...words] = process.argv.slice(1);
  const child = require("node:child_process").spawn(program, words, { stdio: ["pipe", "pipe", "inherit"] });
  process.stdin.pipe(child.stdin);
  child.stdout.pipe(process.stdout);`;

/** An MCP client with one call in flight. */
function clientThrough(...words) {
  const child = spawn(process.execPath, [...words, "--", process.execPath, "--eval", SERVER], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const params = { name: "echo", arguments: { message: "Is the tea ready? ".repeat(4) } };
  let id = 0;
  const ask = () =>
    child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", id: ++id, method: "tools/call", params })}\n`);
  return {
    trips: (count) =>
      new Promise((resolve) => {
        const last = id + count;
        child.stdout.on("data", (answer) => {
          if (JSON.parse(answer).id < last) ask();
          else resolve(child.stdout.removeAllListeners("data"));
        });
        ask();
      }),
    close: () => once(child.stdin.end() && child, "exit"),
  };
}

export async function measure(folder) {
  const file = join(folder, "tap.jsonl");
  const clients = [clientThrough(BIN, "tap", "--out", file), clientThrough("--eval", RELAY)];
  for (const client of clients) await client.trips(WARM_UP);
  const [tapped, bare] = await interleave(
    ROUNDS,
    clients.map((client) => () => client.trips(TRIPS)),
  );
  for (const client of clients) await client.close();
  const recorded = readFileSync(file, "utf8").match(/"message":\{/g).length;
  if (recorded !== 2 * (WARM_UP + ROUNDS * TRIPS))
    throw new Error(`the tap recorded only ${recorded} messages`);
  return [
    atMost("a round trip through tap, against a bare Node relay", medianRatio(tapped, bare), 1.2),
    fact("a round trip through tap", (1000 * median(tapped)) / TRIPS, " µs"),
  ];
}
