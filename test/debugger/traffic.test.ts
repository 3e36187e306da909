// Recorded traffic in the debugger, with no protocol.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Follower } from "../../src/cli/following.js";
import { load, playedRun, Shell } from "../../src/debugger/index.js";
import { exportRun } from "../../src/export/index.js";
import { type Recording, recordingOf } from "../../src/history/index.js";
import { finish } from "../../src/support/index.js";
import { Gatherer, readTrafficNow } from "../../src/traffic/index.js";
import { folderWith } from "../helpers/runtime.js";
import { bundled, jsonLines, read } from "../traffic/formats/support.js";

const FAULTY = "fixtures/recordings/mcp-two-responses.jsonl";
const SPANS = "fixtures/recordings/spans-checkout.jsonl";

function recordingsIn(path: string): Recording[] {
  const gatherer = new Gatherer([path]);
  for (const events of readTrafficNow([path])) gatherer.take(events);
  return gatherer.recordings();
}

const fileOf = (text: string, name = "a.jsonl"): string => join(folderWith({ [name]: text }), name);

test("it opens at the first fault, goes on past it, and stops there again", () => {
  const run = load(FAULTY);
  expect(run.state()).toMatchObject({
    event: 18,
    recording: { protocol: "mcp", findings: [{ at: `${FAULTY}:17` }, {}, {}, {}] },
  });
  run.execute("run\nexpect status done\nexpect history 41\nreverse\nrun\nexpect history 17");
});

test.each(["atomic", "decoupled"] as const)(
  "in %s mode it rewinds to the start and runs to the same end",
  (mode) => {
    for (const path of [SPANS, "fixtures/recordings/lsp-editor.log"]) {
      const run = load(path, { mode });
      const { digest, status } = run.state();
      run.execute("reverse\nexpect same 0\nrun");
      expect([status, run.state().digest]).toEqual(["done", digest]);
    }
  },
);

test("rollback spares the other arm of a fan-out, and why names the lines", () => {
  const run = load(SPANS, { session: "8209" });
  expect(run.execute("why orders#2").join("\n")).toContain(`${SPANS}:2`);
  run.execute("rollback orders#2");
  expect(run.state().threads.map(({ location, actions }) => [location, actions])).toEqual([
    ["client", 1],
    ["gateway", 3],
    ["orders", 1],
    ["payments", 2],
  ]);
});

test("a saved log holds the recording, its findings and the user's own steps", () => {
  const folder = folderWith();
  for (const path of [FAULTY, SPANS]) {
    const run = load(path);
    run.execute(`back 3\nmark here\nsave ${join(folder, "a.rmplog")}\nsave ${join(folder, "b.rmp")}`);
    expect(load(join(folder, "a.rmplog")).state()).toEqual(run.state());
    expect(load(join(folder, "b.rmp")).state().digest).toBe(run.state().digest);
  }
  const lines = readFileSync(join(folder, "a.rmplog"), "utf8").split("\n");
  writeFileSync(join(folder, "cut.rmplog"), lines.slice(0, 4).join("\n"));
  expect(() => load(join(folder, "cut.rmplog"))).toThrow("in the middle of its recording");
});

test("a save never replaces the recording, and reload reads what it has gained", () => {
  const [first, ...rest] = bundled("mcp-session.jsonl").split(/(?<=\n)/);
  const path = fileOf(first, "capture");
  const run = load(path);
  expect(() => run.execute(`save ${path}`)).toThrow("not replaced");
  appendFileSync(path, rest.join(""));
  run.execute("reload\nexpect history 1\nrun\nexpect history 40");
});

test("the worst conversation comes first, and a message knows its call", () => {
  const on = (connection: string, name: string): string =>
    bundled(name).replaceAll('{"from"', `{"connection":"${connection}","from"`);
  const [worst, other] = recordingsIn(
    fileOf(on("good", "lsp-session.jsonl") + on("bad", "mcp-two-responses.jsonl")),
  );
  expect([worst.conversation.name, worst.protocol, other.protocol]).toEqual(["bad", "mcp", "lsp"]);
  const [request, reply] = worst.messages;
  expect([worst.replyTo(request), worst.requestOf(reply), worst.latencyOf(reply)]).toEqual([
    reply,
    request,
    reply.time - request.time,
  ]);
});

test("trace records keep their crossings, infer a silent role, and mark a receipt that differs", () => {
  const record = (role: string, op: string, peer: string, ...values: unknown[]) => ({
    role,
    op,
    peer,
    values,
  });
  const records = [
    ...[
      record("A", "send", "B", 1),
      record("A", "receive", "B", 2),
      record("A", "receive", "C", 5),
      record("A", "send", "B", 6),
    ],
    ...[record("B", "send", "A", 3), record("B", "receive", "A", 1)],
  ];
  const path = fileOf(jsonLines(records));
  const run = load(path);
  expect(run.state().recording.findings).toMatchObject([
    { at: `${path}:2`, message: expect.stringContaining("sent <3>") },
  ]);
  run.execute("run\nexpect history 3\nexpect pending 1\nexpect status running");
  const log = join(folderWith(), "a.rmplog");
  run.execute(`save ${log}`);
  expect(load(log).state()).toEqual(run.state());
});

test("any names and labels can be stepped, saved and drawn, and stay text", () => {
  const line = (from: string, to: string, method: string) => ({
    from,
    to,
    message: { jsonrpc: "2.0", method },
  });
  const path = fileOf(
    jsonLines([
      line("a.b c", "a_b_c", "x y\x1b[2J"),
      line("\x1b", "\x1b", ""),
      line("", "a.b c", "<script>"),
    ]),
  );
  const [run, log] = [load(path), join(folderWith(), "a.rmplog")];
  run.execute(`reverse\nrun\nexpect history 3\nsave ${log}`);
  expect(load(log).state()).toEqual(run.state());
  const svg = [
    ...exportRun(finish(playedRun(recordingsIn(path)[0], {}, { stopAt: null })).configuration, "svg"),
  ].join("");
  expect([svg.includes("\x1b"), svg.includes("<script>"), svg.includes("&#60;script&#62;")]).toEqual([
    false,
    false,
    true,
  ]);
});

test("a chart notes a fault under its message", () => {
  const { configuration } = finish(playedRun(recordingsIn(FAULTY)[0], {}, { stopAt: null }));
  expect([...exportRun(configuration, "mermaid")].join("")).toMatch(
    /result #\S*4.*\n.*rect.*\n.*Note.*violation.*jsonl.*17/,
  );
});

test("following keeps up at the end, stops at a new fault, and waits while the user looks", async () => {
  const { events } = await read(bundled("mcp-two-responses.jsonl"));
  const gatherer = new Gatherer(["a"]);
  const follower = new Follower(gatherer, new Promise(() => {}));
  const [shell, stop, said] = [new Shell({}), new AbortController(), [] as string[]];
  const size = (): number | undefined => recordingOf(shell.run.system)?.messages.length;
  gatherer.take(events.slice(0, 5));
  await follower.begin(() => {});
  shell.open(finish(playedRun(gatherer.recordings()[0], {})));
  void follower.keepUp(shell, { isBusy: false, say: (text) => said.push(text) }, stop.signal);
  gatherer.take(events.slice(5, 20));
  await vi.waitFor(() => expect(said.at(-1)).toContain("a:17: violation"), 20_000);
  gatherer.take(events.slice(20, 30));
  await vi.waitFor(() => expect(said.at(-1)).toContain("10 new events"), 20_000);
  expect([shell.run.timeline.event, size()]).toEqual([18, 20]);
  shell.run.timeline.travel({ branch: shell.run.timeline.branch, event: 21 });
  await vi.waitFor(() => expect([shell.run.timeline.event, size()]).toEqual([31, 30]), 20_000);
  stop.abort();
});
