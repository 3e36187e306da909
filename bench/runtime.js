// What real implementations pay: for a check of their traces, and for running live.
import { execFileSync } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { atMost, BIN, here, interleave, median, medianRatio, PARSE_ONLY, peakMemory } from "./support.js";

const PROTOCOL = here("../fixtures/ping-pong.mpst");

/** Sessions of 50 records, 100 of them open at a time. */
function writeTrace(path, records) {
  writeFileSync(path, "");
  for (let first = 0; first < records / 50; first += 100) {
    const lines = [];
    const exchange = (role, peer, label, values) => {
      for (const fields of [
        { role, op: "send", peer },
        { role: peer, op: "receive", peer: role },
      ])
        for (let session = first; session < first + 100; session++)
          lines.push(`${JSON.stringify({ ...fields, label, values, session: `order-${session}` })}\n`);
    };
    for (let round = 0; round < 12; round++) {
      exchange("P", "Q", "ping", [round]);
      exchange("Q", "P", "pong", [round + 1]);
    }
    exchange("P", "Q", "stop", []);
    appendFileSync(path, lines.join(""));
  }
}

async function traceCheck(folder) {
  const [short, long] = [join(folder, "short.jsonl"), join(folder, "long.jsonl")];
  writeTrace(short, 250_000);
  writeTrace(long, 1_000_000);
  const command = (trace) => [BIN, "trace", PROTOCOL, trace, "--check", "--complete"];
  const [parsing, checking] = await interleave(5, [
    () => execFileSync(process.execPath, ["-e", PARSE_ONLY, long]),
    () => execFileSync(process.execPath, command(long)),
  ]);
  const speed = medianRatio(parsing, checking);
  const peak = (trace) => peakMemory(...command(trace));
  const name = "trace --check, 1,000,000 records: speed against JSON.parse alone";
  return [
    { name, value: speed, unit: "×", target: "≥ 0.33×", met: speed >= 1 / 3 },
    atMost("trace --check: peak memory at 1,000,000 records against 250,000", peak(long) / peak(short), 1.25),
  ];
}

async function liveRole(folder) {
  const runOf = (messages) => {
    const program = join(folder, `live-${messages}.mpst`);
    writeFileSync(
      join(folder, `live-${messages}.ts`),
      `export default async function (s) {
        for (let n = 0; n < ${messages / 2}; n++) { await s.select("Q", "ping", n); await s.branch("Q"); }
        await s.select("Q", "stop");
      }`,
    );
    writeFileSync(
      program,
      `global G = rec R. P -> Q : { ping(int): Q -> P : pong(int). R, stop: end }
      process Ping = request k(G @ P) from "./live-${messages}.ts"`,
    );
    return () => {
      const { status } = JSON.parse(
        execFileSync(process.execPath, [BIN, "run", program, "--json"], { maxBuffer: 2 ** 28 }),
      );
      if (status !== "done") throw new Error(`the live run ended as ${status}`);
    };
  };
  const [startUp, short, long] = (await interleave(5, [0, 2500, 10_000].map(runOf))).map(median);
  const ratio = (long - startUp) / 10_000 / ((short - startUp) / 2500);
  return [atMost("live role: time a message at 10,000 messages against 2,500", ratio, 1.5)];
}

export async function measure(folder) {
  return [...(await traceCheck(folder)), ...(await liveRole(folder))];
}
