// How soon the command and its screen answer.

import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "../.config/bundling.js";
import { PosedTerminal } from "../.config/posed-terminal.js";
import {
  atMost,
  BIN,
  buildRelease,
  fact,
  here,
  interleave,
  median,
  medianRatio,
  node,
  pingPong,
  quantile,
} from "./support.js";

const THREE_BUYER = here("../fixtures/three-buyer.mpst");

/** A step, a rewind and travel near and far, in a run of that many events. */
async function pressKeys(terminal, events, round) {
  const anywhere = Math.floor(((round * 0.618) % 1) * (events - 1));
  const times = [];
  for (const [keys, event] of [
    ["l", events + 1],
    ["h", events + 2],
    ["[", events + 1],
    [`:goto ${anywhere}\r`, anywhere],
    [`:goto ${events}\r`, events],
  ])
    times.push(await terminal.press(keys, `event ${event}/`));
  return times;
}

/** For each run its times from key to frame. The runs take turns, so that a busy moment hits all alike. */
async function keyTimes(folder, program, commands) {
  const runs = commands.map(([bin, events]) => ({
    events,
    terminal: new PosedTerminal(folder, [bin, program]),
    times: [],
  }));
  for (const { events, terminal } of runs) {
    await terminal.until("event 0/");
    await terminal.press(`:step ${events}\r`, `event ${events}/`);
  }
  for (let round = 1; round <= 60; round++)
    for (const { events, terminal, times } of runs) times.push(...(await pressKeys(terminal, events, round)));
  for (const { terminal } of runs) await terminal.close();
  // The first rounds warm the code up.
  return runs.map(({ times }) => times.slice(50));
}

/** The one-line program, bundled as the command is and started by the same file. */
async function oneLine(folder) {
  const root = join(folder, "one-line");
  await bundle({ cli: here("one-line.js") }, join(root, "dist"), { minify: true });
  cpSync(BIN, join(root, "bin/rmp-tui.js"));
  writeFileSync(join(root, "package.json"), '{ "type": "module" }');
  return join(root, "bin/rmp-tui.js");
}

/** From the start of the process to its answer to a key that is typed at once, and to the baseline's line. */
async function startTimes(folder) {
  const programs = [
    ["event 1/1", BIN, THREE_BUYER],
    ["one line", await oneLine(folder)],
  ];
  const times = programs.map(() => []);
  for (let round = 0; round < 21; round++)
    for (const [index, [text, ...words]] of programs.entries()) {
      const start = performance.now();
      const terminal = new PosedTerminal(folder, words);
      terminal.child.stdin.write("l");
      await terminal.until(text);
      times[index].push(performance.now() - start);
      await terminal.close();
    }
  return times;
}

export async function measure(folder) {
  const program = join(folder, "keys.mpst");
  writeFileSync(program, pingPong(2_000_000));
  const [early, late, released] = await keyTimes(folder, program, [
    [BIN, 10],
    [BIN, 1_000_000],
    [buildRelease(folder), 10],
  ]);
  const [answered, oneLiner] = await startTimes(folder);
  const [checking, bare] = await interleave(21, [
    () => node(BIN, "check", THREE_BUYER),
    () => node("-e", "0"),
  ]);
  return [
    atMost("key to frame at event 1,000,000, against event 10", median(late) / median(early), 1.5),
    atMost("key to frame, against version 0.1.0", median(early) / median(released), 1.25),
    fact("key to frame at event 1,000,000, median", median(late), " ms"),
    fact("key to frame at event 1,000,000, p95", quantile(late, 0.95), " ms"),
    atMost("first answer to a key, against an Ink program of one line", medianRatio(answered, oneLiner), 3),
    fact("first answer to a key", median(answered), " ms"),
    atMost("check three-buyer.mpst, against node -e 0", medianRatio(checking, bare), 3),
    fact("node -e 0", median(bare), " ms"),
  ];
}
