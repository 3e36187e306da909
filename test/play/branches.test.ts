import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { opened } from "../debugger/support.js";
import { folderWith } from "../helpers/runtime.js";
import { KEY, screenOf } from "../tui/support.js";
import { client, jsonLines, program, rmpTui, server } from "./support.js";

const add = (id, n) => client({ id, method: "add", params: { n } });
const RECORDS = [
  add(1, 1),
  server({ id: 1, result: 1 }),
  add(2, 10),
  server({ id: 2, result: 11 }),
  add(3, 100),
  server({ id: 3, result: 111 }),
];
const COUNTER = program(
  "if (m.params.n < 0) throw new Error('negative'); answer((total += m.params.n))",
  'let total = 0; require("node:fs").writeFileSync(__dirname + "/started", "");',
);

function setting() {
  const folder = folderWith({ "run.jsonl": jsonLines(RECORDS), "server.cjs": COUNTER });
  const play = `play --as client -- "${process.execPath}" "${join(folder, "server.cjs")}"`;
  return { folder, play, path: join(folder, "run.jsonl") };
}

const AMENDED = [
  "~ client → server add (id 2)",
  "    params.n: 10 → 20",
  "~ server → client result of add (id 2)",
  "    result: 11 → 21",
  "~ server → client result of add (id 3)",
  "    result: 111 → 121",
];

it("plays on a new branch, and finds no change", () => {
  const { path, play } = setting();
  const run = opened(path, `${play}\nexpect faults 0`);
  expect(run.state().branch).toBe(2);
  expect(run.execute("diff")).toEqual(["From branch 1 to branch 2:", "the messages are the same"]);
});

it("edits the message that was rewound to, and goes on against the program", () => {
  const { path, play } = setting();
  const run = opened(path, `${play}\nback 4\namend params.n = 20`);
  expect(run.execute("diff").slice(1)).toEqual(AMENDED);
  expect(run.execute("diff 1:5 3:5").slice(1)).toEqual(AMENDED.slice(0, 4));
  expect(run.execute("branches").at(-1)).toContain("plays branch 2 with add (id 2) amended");
});

it("leaves a message out, and keeps earlier edits", () => {
  const { path, play } = setting();
  const run = opened(
    path,
    `${play}\namend 6 {"jsonrpc":"2.0","id":3,"method":"add","params":{"n":5}}\nomit 2`,
  );
  expect(run.execute("diff").slice(1)).toEqual([
    "- client → server add (id 1)",
    "- server → client result of add (id 1)",
    "~ server → client result of add (id 2)",
    "    result: 11 → 10",
    "~ server → client result of add (id 3)",
    "    result: 16 → 15",
  ]);
});

it("marks a crash, with the program's last words", () => {
  const { path, play } = setting();
  const { recording } = opened(path, `${play}\namend 4 params.n=-1\nexpect faults 1`).state();
  expect(recording.findings[0].message).toMatch(
    /^server exited with code 1 before it answered add \(id 2\).*negative/,
  );
});

it("goes on to the recording's end once the message that caused a crash is left out", () => {
  const { path, play } = setting();
  const run = opened(path, `${play}\namend 4 params.n=-1\nomit 4\nexpect faults 0`);
  expect(run.execute("print result").at(-1)).toBe("result = 101");
});

it("holds a fixed program to the recording, and not to its own earlier answers", () => {
  const { folder, path, play } = setting();
  writeFileSync(join(folder, "server.cjs"), program("answer(m.params.n)"));
  const run = opened(path, `${play}\nexpect faults 2`);
  writeFileSync(join(folder, "server.cjs"), COUNTER);
  run.execute("play\nexpect faults 0");
  expect(run.execute("diff")).toContain("    result: 10 → 11");
});

it("maps the ids in an edited message afresh", () => {
  const records = [
    ...[client({ id: 1, method: "open" }), server({ id: 1, result: { taskId: "recorded" } })],
    ...[client({ id: 2, method: "use", params: { taskId: "recorded", n: 1 } }), server({ id: 2, result: 1 })],
  ];
  const body = "answer(m.id === 1 ? { taskId } : m.params.taskId === taskId && m.params.n)";
  const { folder, path, play } = setting();
  writeFileSync(path, jsonLines(records));
  writeFileSync(join(folder, "server.cjs"), program(body, "const taskId = crypto.randomUUID();"));
  expect(opened(path, `${play}\namend 4 params.n = 7`).execute("diff").slice(1)).toEqual([
    "~ client → server use (id 2)",
    "    params.n: 1 → 7",
    "~ server → client result of use (id 2)",
    "    result: 1 → 7",
  ]);
});

it("says why it cannot change a message, and adds no branch", () => {
  const { path, play } = setting();
  const run = opened(path);
  expect(() => run.execute("omit 2")).toThrow("no live program is named yet");
  run.execute(play);
  expect(() => run.execute("omit 3")).toThrow("its request is event 2");
  expect(() => run.execute("omit 1")).toThrow("event 1 holds no message");
  expect(() => run.execute('amend 2 {"a":')).toThrow("the message is not JSON");
  expect(() => run.execute("amend 2 parms.n = 1")).toThrow("the message has no place for parms.n");
  expect(run.execute("branches")).toHaveLength(3);
});

it("carries breakpoints and the filter to a played branch, and played branches through a reload", () => {
  const { path, play } = setting();
  const run = opened(path, `break role server\nfilter role client\n${play}\nreload\ngoto 1\nrun`);
  expect(run.state()).toMatchObject({ branch: 3, event: 2 });
  expect(run.execute("branch 2\nsearch 111").at(-1)).toContain("event 7");
});

it("saves a log that opens, with every branch, and starts nothing", () => {
  const { folder, path, play } = setting();
  const log = join(folder, "run.rmplog");
  const { digest } = opened(
    path,
    `${play}\namend 4 params.n = 20\ngoto 1:3\nstep\ngoto 3:5\nback\nsave ${log}`,
  ).state();
  for (const name of ["started", "run.jsonl"]) rmSync(join(folder, name));
  const reopened = opened(log);
  expect(reopened.state()).toMatchObject({ branch: 5, digest });
  expect(reopened.execute("diff").slice(1)).toEqual(AMENDED);
  expect(() => reopened.execute("play")).toThrow("no live program is named yet");
  expect(existsSync(join(folder, "started"))).toBe(false);
  expect(readFileSync(log, "utf8")).not.toContain("server.cjs");
});

it("writes a failed play to --log, with the cursor at its fault", async () => {
  const folder = folderWith({ "run.jsonl": jsonLines(RECORDS), "server.cjs": program("answer(m.params.n)") });
  await rmpTui(folder, [
    "play",
    "run.jsonl",
    "--as",
    "client",
    "--log",
    "out.rmplog",
    "--",
    process.execPath,
    "server.cjs",
  ]);
  const run = opened(join(folder, "out.rmplog"), "expect faults 1");
  expect(run.state()).toMatchObject({ branch: 2, event: 5 });
});

it("edits and leaves out with keys", async () => {
  const { path, play } = setting();
  const screen = await screenOf(path, { columns: 120, rows: 36 });
  const done = () => expect.poll(() => screen.controller.isBusy).toBe(false);
  await screen.press(":", play, KEY.enter);
  await done();
  await screen.press("[", "e");
  expect(screen.text()).toContain('amend 2:6 {"jsonrpc":"2.0","id":3,"method":"add","params":{"n":100}}');
  await screen.press(KEY.left, KEY.left, "0", KEY.enter);
  await done();
  await screen.press("d");
  expect(screen.text()).toContain("result: 111 → 1011");
  await screen.press(KEY.escape, "[", "D");
  await done();
  await expect.poll(screen.text).toContain("branch 4 plays the client without add (id 3)");
});
