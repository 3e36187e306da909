import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rmpTui } from "../cli/support.js";
import { opened } from "../debugger/support.js";
import { folderWith } from "../helpers/runtime.js";

/** B is the function's body, in which `note` leaves a word in a file. */
function playing(type: string, body: string) {
  const folder = folderWith({
    "pay.mpst": `global G = ${type}\nprocess P = accept k(G @ B) from "./pay.js"`,
    "pay.js": `import { appendFileSync } from "node:fs";
      const note = (word) => appendFileSync(new URL("notes", import.meta.url), word + " ");
      export default async (s) => { ${body} };`,
  });
  const notes = () => readFileSync(join(folder, "notes"), "utf8").trim();
  return { folder, notes, run: opened(join(folder, "pay.mpst")) };
}

test("the effect of an [undo 0] exchange runs once, however the run is rewound", () => {
  const { folder, notes, run } = playing(
    "A -> B : <int>. B -> C : pay(int) [undo 0]",
    `const sum = await s.receive("A");
     await s.effect(() => note(sum));
     await s.select("C", "pay", sum);`,
  );
  run.execute("step 2\nback\nstep\nreverse\nrun\ngoto 1\ndo AC A P (7)\nrun\nreload");
  run.execute(`expect status done\nsave ${join(folder, "run.rmplog")}`);
  opened(join(folder, "run.rmplog"), "reload\ngoto 0\nrun\nexpect status done");
  expect(notes()).toBe("1");
});

test("so does the effect that its receiver runs", () => {
  const { notes, run } = playing(
    "A -> B : pay(int) [undo 0]. B -> A : paid. A -> B : bye",
    `await s.branch("A"); await s.effect(() => note("charge")); await s.select("A", "paid");
     await s.effect(() => note("log")); await s.branch("A");`,
  );
  run.execute("run\nreverse\nrun\ncrash B\nrun\ngoto 0\nrun\nexpect status done");
  expect(notes()).toBe("charge log log log log");
});

test("another effect in its place is run, and is not given its result", () => {
  const { notes, run } = playing(
    "A -> B : <int>. B -> C : { pay [undo 0], decline }",
    `if (await s.receive("A")) { await s.effect(() => note("charge")); await s.select("C", "pay"); }
     else { await s.effect(() => note("mail")); await s.select("C", "decline"); }`,
  );
  run.execute("step 2\nback\ndo AC A P (0)\nback\ndo AC A P (0)\nback\nrun\nexpect status done");
  expect(notes()).toBe("charge mail mail");
});

test("each round of a loop has its own", () => {
  const { notes, run } = playing(
    "rec X. A -> B : <int>. B -> C : pay [undo 0]. X",
    `for (let n = 1; ; n++) { await s.receive("A"); await s.effect(() => note(n)); await s.select("C", "pay"); }`,
  );
  run.execute("step 4\nback\nstep 3");
  expect(notes()).toBe("1 2 3");
});

test("in parallel arms it belongs to the send of its own arm", () => {
  const { notes, run } = playing(
    "A -> B : <int>. par { B -> D : ask, B -> C : pay [undo 0] }",
    `await s.receive("A");
     const ask = async () => { await s.effect(() => note("ask")); await s.select("D", "ask"); };
     const pay = async () => { await s.effect(() => note("hold")); await s.effect(() => note("charge")); await s.select("C", "pay"); };
     await Promise.all([ask(), pay()]);`,
  );
  run.execute("step 4\nexpect history 2\nreverse\nrun\nexpect status done");
  expect(notes()).toBe("ask hold charge ask");
});

test.each(["explore\nrun", "run\nexplore\nexplore --crashes 1"])("a search is no excuse: %j", (commands) => {
  const { notes, run } = playing(
    "A -> B : { small: B -> C : pay [undo 0], large: B -> C : pay [undo 0] }",
    `await s.branch("A"); await s.effect(() => note("charge")); await s.select("C", "pay");`,
  );
  expect(run.execute(commands).join("\n")).toContain("beside an [undo 0] exchange once in all");
  expect(notes()).toBe("charge");
});

test.each([
  [
    "open with the same line",
    (word: string) => `\nawait s.effect(async () => {\nawait note("${word}");\n});`,
  ],
  ["one helper runs", (word: string) => `await once(() => note("${word}"));`],
])("effects that %s are told apart", (_, effect) => {
  const { notes, run } = playing(
    "A -> B : <int>. B -> C : pay [undo 0]",
    `const once = (action) => s.effect(action);
     if (await s.receive("A")) { ${effect("charge")} } else { ${effect("waive")} }
     await s.select("C", "pay");`,
  );
  run.execute("step 2\nback\ndo AC A P (0)\nback\nstep\nback\ndo AC A P (0)\nrun\nexpect status done");
  expect(notes()).toBe("charge waive");
});

test.each([
  ["its function", 'note("charge")', 'note("charge in cents")'],
  ["its function's end", 'note("charge")', 'note("charge") ?? 0'],
  ["its line", "await s.effect", "const receipt = await s.effect"],
  ["the lines above it", 'await s.receive("A");', 'await null;\nawait s.receive("A");'],
])("an edit of %s does not run it again", (_, old, edited) => {
  const { folder, notes, run } = playing(
    "A -> B : <int>. B -> C : pay [undo 0]",
    `await s.receive("A");
     await s.effect(
       async () => await note("charge"));
     await s.select("C", "pay");`,
  );
  const file = join(folder, "pay.js");
  run.execute("run");
  writeFileSync(file, readFileSync(file, "utf8").replace(old, edited));
  run.execute("reload\ngoto 0\nrun\nexpect status done");
  expect(notes()).toBe("charge");
});

test("compare and the laws run live roles, and find what they find of a process", async () => {
  const rest = "B -> C : pay [undo 0]. C -> B : <int>";
  const type = `A -> B : { l: ${rest}, r: ${rest} }`;
  const { folder, notes } = playing(
    type,
    `await s.branch("A"); await s.effect(() => note("charge")); await s.select("C", "pay"); await s.receive("C");`,
  );
  const process = "process P = accept k(x : G @ B). x |> { l: x <| pay. x?(v), r: x <| pay. x?(v) }";
  writeFileSync(join(folder, "written.mpst"), `global G = ${type}\n${process}`);
  const table = async (file: string) => (await rmpTui(folder, `compare ${file}`)).stdout.split("\n\n")[0];
  const live = await table("pay.mpst");
  expect(live).toMatch(/Causal consistency +held/);
  expect(live).toBe(await table("written.mpst"));
  expect(notes()).toBe("charge");
  expect((await rmpTui(folder, "explore --laws pay.mpst")).stdout).toContain("No law fails in any");
});
