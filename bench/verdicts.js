// `explore` beside SPIN where that is installed, and how `explore` and `check` grow.
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { check } from "../dist/index.js";
import { FAMILIES, gateway } from "./families.js";
import { atMost, BIN, fact, interleave, medianRatio, node, SCALE, timed } from "./support.js";

const ROUNDS = 3;
/** With `RMP_BENCH_SCALE` below 1, the sizes that take long are left out. */
const IS_WHOLE = SCALE >= 1;
const QUICK = [
  ["2pc", 8],
  ["map-reduce", 8],
  ["ring", 20],
  ["pairs", 4],
  ["tally", 12],
];
const SLOW = [
  ["2pc", 16],
  ["ring", 250],
  ["pairs", 8],
  ["tally", 16],
  ["tally", 18],
];

const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

/** Gives the file to open. */
function write(folder, family, size) {
  const { protocol, process, promela } = FAMILIES[family](size);
  const stem = join(folder, `${family}-${size}`);
  writeFileSync(`${stem}.scr`, protocol);
  writeFileSync(`${stem}.pml`, promela);
  if (process) writeFileSync(`${stem}.mpst`, `import "${family}-${size}.scr"\n${process}`);
  return `${stem}.${process ? "mpst" : "scr"}`;
}

function explore(file) {
  const [json, kilobytes] = node("--import", PRINT_PEAK, BIN, "explore", "--json", file).split("\n");
  const { allQueueSizes, states } = JSON.parse(json);
  if (!allQueueSizes) throw new Error(`explore did not prove ${file} for all queue sizes`);
  return { states, bytes: 1024 * Number(kilobytes) };
}

/** All that a user of SPIN waits for: the verifier is generated, compiled and run. */
function spin(folder, file) {
  const run = (program, ...words) => execFileSync(program, words, { cwd: folder, encoding: "utf8" });
  run("spin", "-a", file.replace(/\.\w+$/, ".pml"));
  run("gcc", "-O2", "-w", "-DSAFETY", "-DVECTORSZ=16384", "-o", "pan", "pan.c");
  const depth = file.includes("pairs") ? 10_000_000 : 100_000;
  const report = run(join(folder, "pan"), `-m${depth}`);
  if (!report.includes("errors: 0") || /too small|not completed/i.test(report))
    throw new Error(`SPIN did not verify the twin of ${file}:\n${report}`);
}

function besideSpin(folder) {
  if (["spin", "gcc"].some((program) => spawnSync(program, ["--version"]).error)) {
    console.log("spin or gcc is not installed, so the rows beside SPIN are left out");
    return [];
  }
  return [...QUICK, ...(IS_WHOLE ? SLOW : [])].map(([family, size]) => {
    const file = write(folder, family, size);
    const ratio = timed(() => explore(file)) / timed(() => spin(folder, file));
    return atMost(`\`explore\` of ${family} ${size}, against SPIN with its compile time`, ratio, 1);
  });
}

async function ratioOf(large, small) {
  return medianRatio(...(await interleave(ROUNDS, [large, small])));
}

function giveUp(file, states) {
  const { status } = spawnSync(process.execPath, [BIN, "explore", file, "--max-states", String(states)]);
  if (status !== 3) throw new Error(`explore of ${file} exited with ${status}, and did not give up`);
}

/** In this process and warm, since start-up would hide how it grows. */
async function checkRatio(large, small) {
  const tasks = [large, small].map((file) => () => {
    if (!check(file).ok) throw new Error(`check did not accept ${file}`);
  });
  await interleave(ROUNDS, tasks);
  return ratioOf(...tasks);
}

function memory(folder) {
  const { states, bytes } = explore(write(folder, "tally", 18));
  return [
    fact("states of tally 18", states, ""),
    atMost("the whole process's peak memory, for each", bytes / states, 300, " B"),
  ];
}

export async function measure(folder) {
  const [manyArms, fewArms] = [20, 2].map((arms) => {
    const file = join(folder, `gateway-${arms}.mpst`);
    writeFileSync(file, gateway(arms));
    return file;
  });
  const tally = write(folder, "tally", 16);
  const givingUp = await ratioOf(
    () => giveUp(tally, 250_000),
    () => explore(tally),
  );
  const pairs = await ratioOf(
    ...[500, 50].map((size) => write(folder, "pairs", size)).map((file) => () => explore(file)),
  );
  const workers = await checkRatio(write(folder, "map-reduce", 998), write(folder, "map-reduce", 100));
  return [
    ...besideSpin(folder),
    ...(IS_WHOLE ? memory(folder) : []),
    atMost("giving up on tally 16 at 250,000 states, against finishing", givingUp, 1),
    atMost("`explore` of pairs 500, against pairs 50", pairs, 15),
    atMost("`check` of map-reduce for each worker, at 998 against 100", workers / (998 / 100), 1.5),
    atMost("`check` with 20 arms, against 2", await checkRatio(manyArms, fewArms), 15),
  ];
}
