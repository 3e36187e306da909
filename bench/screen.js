// How soon the command and its screen answer.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bundleScript, cacheCode } from "../.config/bundling.js";
import { END_OF_FRAME, PosedTerminal } from "../.config/posed-terminal.js";
import {
  atMost,
  BIN,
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

/** For each length of run its times from key to frame. The runs take turns, so that a busy moment hits all alike. */
async function keyTimes(folder, program, lengths) {
  const runs = lengths.map((events) => ({
    events,
    terminal: new PosedTerminal(folder, [BIN, program]),
    times: [],
  }));
  for (const { events, terminal } of runs) {
    await terminal.until(END_OF_FRAME);
    await terminal.press(`:step ${events}\r`, `event ${events}/`);
  }
  for (let round = 1; round <= 60; round++)
    for (const { events, terminal, times } of runs) times.push(...(await pressKeys(terminal, events, round)));
  for (const { terminal } of runs) await terminal.close();
  // The first rounds warm the code up.
  return runs.map(({ times }) => times.slice(50));
}

/** The one-line program, bundled and started as the command is. */
async function oneLine(folder) {
  const [bundle, launcher] = [join(folder, "one-line.js"), join(folder, "one-line.mjs")];
  await bundleScript(here("one-line.js"), bundle);
  cacheCode(bundle, [[]]);
  const url = (path) => JSON.stringify(pathToFileURL(path).href);
  writeFileSync(
    launcher,
    `import { launch } from ${url(here("../dist/launch.js"))}; launch(new URL(${url(bundle)}));`,
  );
  return launcher;
}

/** The first frame is drawn before keys are read, so the answer to a key that is typed at once is timed too. */
async function firstFrames(folder) {
  const programs = [
    [END_OF_FRAME, BIN, THREE_BUYER],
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
  const [early, late] = await keyTimes(folder, program, [10, 1_000_000]);
  const [first, answered, oneLiner] = await firstFrames(folder);
  const [checking, bare] = await interleave(21, [
    () => node(BIN, "check", THREE_BUYER),
    () => node("-e", "0"),
  ]);
  return [
    atMost("key to frame at event 1,000,000, against event 10", median(late) / median(early), 1.5),
    fact("key to frame at event 1,000,000, median", median(late), " ms"),
    fact("key to frame at event 1,000,000, p95", quantile(late, 0.95), " ms"),
    atMost("first frame, against an Ink program of one line", medianRatio(first, oneLiner), 1.5),
    fact("first answer to a key, against the same", medianRatio(answered, oneLiner), "×"),
    fact("first frame", median(first), " ms"),
    atMost("check three-buyer.mpst, against node -e 0", medianRatio(checking, bare), 3),
    fact("node -e 0", median(bare), " ms"),
  ];
}
