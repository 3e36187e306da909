// A long run: its speed forward and back, its memory, a rollback through it, and its log.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  atLeast,
  atMost,
  BIN,
  fact,
  here,
  interleave,
  median,
  medianRatio,
  node,
  pingPong,
  timed,
} from "./support.js";

const MILLION = 1_000_000;
const ROUNDS = 3;

const workload = (name, size) => JSON.parse(node("--expose-gc", here("workloads.js"), name, String(size)));

/** The median over the rounds of each figure that a round gives. */
function medians(round) {
  const rounds = Array.from({ length: ROUNDS }, round);
  return Object.fromEntries(
    Object.keys(rounds[0]).map((key) => [key, median(rounds.map((one) => one[key]))]),
  );
}

export async function measure(folder) {
  const [program, log] = [join(folder, "long.mpst"), join(folder, "long.rmplog")];
  writeFileSync(program, pingPong(MILLION));
  const run = [BIN, "run", program, "--quiet", "--max-steps", String(2 * MILLION)];
  const long = medians(() => {
    const baseline = workload("baseline", MILLION).ms;
    const { forward, back, bytes } = workload("pingPong", MILLION);
    return {
      rate: (1000 * MILLION) / baseline,
      command: baseline / timed(() => node(...run)),
      forward: baseline / forward,
      back: baseline / back,
      bytes,
      guarded: workload("guarded", MILLION).forward / forward,
    };
  });
  const undoing = medians(() => {
    const { forward, rollback } = workload("rollback", 100_000);
    return { rollback: rollback / forward };
  });

  node(...run, "--log", log);
  const [opening, running] = await interleave(ROUNDS, [
    () => node(BIN, "replay", log, "--quiet"),
    () => node(...run),
  ]);
  return [
    fact("baseline: ping-pong through a MessageChannel", long.rate, " messages/s"),
    atLeast("1,000,000 messages forward by `run`, against the baseline", long.command, 2.5),
    atLeast("the same through the library", long.forward, 2.5),
    atLeast("the same run rewound, against the baseline", long.back, 2.5),
    atMost("the same run with a guard on every message, against none", long.guarded, 1.5),
    atMost("memory a message", long.bytes, 700, " B"),
    atMost("rolling back the first send of 100,000, against running", undoing.rollback, 3),
    atMost("opening a log of 1,000,000 messages, against running", medianRatio(opening, running), 3),
  ];
}
