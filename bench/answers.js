// How soon the screen answers a question about a long run, or about a wide choice.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PosedTerminal } from "../.config/posed-terminal.js";
import { atMost, BIN, fact, median, SCALE } from "./support.js";

const ROUNDS = Math.round((999_996 * SCALE) / 3);
const EVENTS = 3 * ROUNDS + 4;
const BRANCHES = 20_000;

/** The assert at its last event fails over a value that has gone round every loop, so `why` must follow it all. */
const counting = (rounds) => `
global Count = A -> B : base(int). rec Round. A -> B : { ping(int): B -> A : pong(int). Round, stop(int): end }
process Ping = request k(x : Count @ A). x <| base(1).
  rec Loop(n = 0). if n < ${rounds} then x <| ping(n). x |> pong(m). Loop(m) else x <| stop(n)
process Pong = accept k(y : Count @ B). y |> base(by).
  rec Loop. y |> { ping(v): y <| pong(v + by). Loop, stop(total): assert total == 0 }`;

function choosing(branches) {
  const labels = Array.from({ length: branches }, (_, index) => `pick${index}(int): Round`);
  return `global Menu = rec Round. B -> A : menu. A -> B : { ${labels.join(", ")} }`;
}

async function opened(folder, name, text) {
  const path = join(folder, name);
  writeFileSync(path, text);
  const terminal = new PosedTerminal(folder, [BIN, path]);
  await terminal.until("event 0/");
  return terminal;
}

/** The medians of each terminal's times. They take turns, so that a busy moment hits all alike. */
async function inTurns(terminals, pressKeys) {
  const times = terminals.map(() => []);
  for (let round = 0; round < 40; round++)
    for (const [index, terminal] of terminals.entries()) {
      const own = await pressKeys(terminal, index, round);
      // The first rounds warm the code up.
      if (round >= 10) times[index].push(own);
    }
  for (const terminal of terminals) await terminal.close();
  return times.map((rounds) => rounds[0].map((_, key) => median(rounds.map((own) => own[key]))));
}

/** Of the keys, the one that suffers most. */
const worstRatio = (times, baseline) => Math.max(...times.map((time, key) => time / baseline[key]));

async function filteredKeys(folder) {
  const lengths = [10, EVENTS];
  const terminals = [];
  for (const events of lengths) {
    const terminal = await opened(folder, "endless.mpst", counting(2 * EVENTS));
    await terminal.press(`:step ${events}\r`, `event ${events}/`);
    await terminal.press(
      ":watch Ping.n\r:watch Pong.by\r:watch Ping.n * 2\r:filter label ping\r",
      "pass the filter",
    );
    terminals.push(terminal);
  }
  const [early, late] = await inTurns(terminals, async (terminal, index, round) => {
    const event = lengths[index] + 2 * round;
    const times = [];
    for (const [key, by] of Object.entries({ l: 1, h: 2, "[": 1, "]": 2 }))
      times.push(await terminal.press(key, `event ${event + by}/`));
    return times;
  });
  return worstRatio(late, early);
}

async function questions(folder) {
  const rounds = [];
  for (let round = 0; round < 3; round++) {
    const terminal = await opened(folder, "counting.mpst", counting(ROUNDS));
    const run = await terminal.press("c", "violation");
    const search = await terminal.press("/zebra\r", "no event of this branch");
    const why = await terminal.press("w", "Why the violation");
    await terminal.press("\x1b", "violation");
    terminal.output = "";
    terminal.child.stdin.write("w");
    await terminal.until("esc stops");
    const stop = await terminal.press("\x1b", "stopped at event");
    await terminal.close();
    rounds.push({ search: search / run, why: why / run, stop });
  }
  const of = (name) => median(rounds.map((round) => round[name]));
  return { search: of("search"), why: of("why"), stop: of("stop") };
}

/** Stepping up to the choice, being asked, moving in the list, choosing, and rewinding into it. */
async function choiceKeys(folder) {
  const terminals = [];
  for (const branches of [20, BRANCHES]) {
    terminals.push(await opened(folder, `menu-${branches}.mpst`, choosing(branches)));
    await terminals.at(-1).press("l", "event 1/");
  }
  const [narrow, wide] = await inTurns(terminals, async (terminal, _, round) => {
    const event = 1 + 4 * round;
    const times = [];
    for (const [key, shown] of [
      ["l", `event ${event + 1}/`],
      ["l", "must choose"],
      ["G", "must choose"],
      ["\r", `event ${event + 2}/`],
      ["h", `event ${event + 3}/`],
      ["1", `event ${event + 4}/`],
    ])
      times.push(await terminal.press(key, shown));
    return times;
  });
  return worstRatio(wide, narrow);
}

export async function measure(folder) {
  const events = EVENTS.toLocaleString("en");
  const { search, why, stop } = await questions(folder);
  return [
    atMost(
      `key with a filter and three watches at event ${events}, against 10`,
      await filteredKeys(folder),
      1.5,
    ),
    atMost(`a search that misses in ${events} events, against running them`, search, 1),
    atMost(`why at event ${events} to its first screen, against the run`, why, 1),
    fact("Esc to the end of that why", stop, " ms"),
    atMost("a key on a choice of 20,000 branches, against 20", await choiceKeys(folder), 3),
  ];
}
