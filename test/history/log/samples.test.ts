import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readLog } from "../../../src/history/log/read.js";
import { allDigests, opened } from "../../debugger/support.js";
import { folderWith } from "../../helpers/runtime.js";
import { SAMPLES, sampleLines, samplePath } from "./support.js";

/** The events on each branch, the digest at the cursor, and a hash of the digests at all events. */
const PINNED: Record<string, [number[], string, string]> = {
  branches: [[6, 8, 7], "4e26de7726fbcd23eac898a7da667ae3", "77f820b0e0ba4b71"],
  delegation: [[17], "68a0f090e92f06b42e7536fa78621bdb", "1901327df6ca01bc"],
  "live-role": [[13], "a763da0b0e7663ad287b8e3e251f73bb", "e7c1d4fd0cc13e8f"],
  "quoted-labels": [[6], "5d0352e4add9659225103b4dfac03edf", "816566d0bda709a2"],
  "unquoted-labels": [[6], "5d0352e4add9659225103b4dfac03edf", "816566d0bda709a2"],
  recording: [[], "", ""],
  "spelt-threads": [[70], "4d22434b3cfae7ffb94f7434dc382b5e", "3115b173947e619f"],
  trace: [[3], "ae3a954e923e4565da02f4cfbce80845", "4acfc2c3d51c334c"],
  "typed-values": [[4], "22b9657c6e1885c17d7355684f8cf0b6", "fee5e16158da1a87"],
};

test.each(SAMPLES)("%s opens whole, with the digests that it had", (name) => {
  expect(readLog([sampleLines(name)]).fault).toBeNull();
  const run = opened(samplePath(name));
  const digests = allDigests(run);
  const hash = createHash("sha256").update(digests.join("\n")).digest("hex").slice(0, 16);
  expect([digests.map(({ length }) => length - 1), run.state().digest, hash]).toEqual(PINNED[name]);
});

test.each(SAMPLES)("%s names no absolute path, and is saved again as a log and as a script", (name) => {
  expect(readFileSync(samplePath(name), "utf8")).not.toMatch(/"(?:path|at)":"(?:\/|\w:)/);
  const [run, folder] = [opened(samplePath(name)), folderWith()];
  run.execute(`save ${join(folder, "again.rmplog")}\nsave ${join(folder, "script.rmp")}`);
  expect(allDigests(opened(join(folder, "again.rmplog")))).toEqual(allDigests(run));
  expect(opened(join(folder, "script.rmp")).state().digest).toBe(run.state().digest);
});

test("a log brings back its cursor, settings, marks and breakpoints", () => {
  const run = opened(samplePath("branches"));
  expect(run.state()).toMatchObject({ branch: 2, event: 7, mode: "decoupled", sessions: [{ queues: {} }] });
  expect(readLog([sampleLines("branches")]).run?.settings.seed).toBe(7);
  expect(run.execute("mark\nbreak")).toEqual([
    ...[
      "Marks:",
      "quoted  event 3 of branch 1",
      "ordered  event 6 of branch 1",
      "wavering  event 7 of branch 3",
    ],
    ...["Breakpoints:", "1  label quit", "2  if Buyer.quote > 100"],
  ]);
  expect(opened(samplePath("branches"), "", { mode: "atomic" }).state().mode).toBe("atomic");
});

test("a log brings back typed values, and the file that its program imports", () => {
  expect(opened(samplePath("typed-values")).state().sessions[0].history).toMatchObject([
    { label: "reading", values: [-3, 'Zürich \x1b[2J "quoted"', 2, { cells: [1, null] }] },
    { label: "reading", values: [1, "text", 1.5, "any"] },
    { label: "off" },
  ]);
});

test("a trace's log still points into the trace", () => {
  const run = opened(samplePath("trace"));
  expect(run.state().problems).toMatchObject([{ kind: "violation", at: "traffic.jsonl:5" }]);
  expect(run.execute("why").join("\n")).toContain('"values":["three"]');
});

test("a live role's log goes forward again on the answers that it holds", () => {
  const run = opened(samplePath("live-role"), "run\nexpect same 8\nreverse\nrun\nexpect same 8");
  expect(run.state().status).toBe("done");
});
