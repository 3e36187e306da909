// Measures the built product. Names on the command line pick some of the suites.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";

/** Each is a file here whose `measure(folder)` gives its rows. */
const SUITES = [
  "engine",
  "reversibility",
  "pace",
  "screen",
  "answers",
  "connect",
  "exec",
  "runtime",
  "verdicts",
  "slices",
  "recordings",
  "tap",
];

const picked = process.argv.slice(2);
const unknown = picked.find((name) => !SUITES.includes(name));
if (unknown !== undefined) {
  console.error(`there is no suite "${unknown}"; the suites are ${SUITES.join(", ")}`);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), "rmp-bench-"));
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
try {
  for (const suite of SUITES.filter((name) => picked.length === 0 || picked.includes(name))) {
    const { measure } = await import(`./${suite}.js`);
    for (const { name, value, unit, target, met } of await measure(folder)) {
      const figure = value >= 100 ? Math.round(value).toLocaleString("en") : value.toFixed(2);
      console.log(
        `${name.padEnd(66)} ${`${figure}${unit}`.padStart(18)}  ${target.padEnd(9)} ${met === false ? "MISSED" : ""}`.trimEnd(),
      );
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
