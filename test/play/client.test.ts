import { describe, expect, it } from "vitest";
import { jsonOf } from "../cli/support.js";
import { folderWith } from "../helpers/runtime.js";
import { client, jsonLines, played, program, rmpTui, server } from "./support.js";

const sum = (id, ...params) => client({ id, method: "sum", params });
const SUMS = [sum(1, 1, 2), server({ id: 1, result: 3 }), sum(2, 3, 4), server({ id: 2, result: 7 })];
const ADDS = "answer(m.params[0] + m.params[1])";

describe("answers", () => {
  it("pass when they are as recorded", async () => {
    expect(await played(SUMS, ADDS)).toEqual({
      status: 0,
      stdout: "played client: 2 messages sent, 2 received, 2 as recorded: ok (checked as jsonrpc)\n",
      stderr: "",
    });
  });

  it("fail at the first that differs, and nothing more is sent", async () => {
    const { status, stdout } = await played(SUMS, "answer(m.params[0] * m.params[1])");
    expect(status).toBe(1);
    expect(stdout).toBe(`run.jsonl:2: different: server's answer to sum (id 1) differs from the recording
  result: 3 → 2
played client: 1 message sent, 1 received, 0 as recorded: failed (checked as jsonrpc)
`);
  });

  it("give their differences as JSON", async () => {
    const { stdout } = await played(SUMS, 'send({ id: m.id, error: { code: 1, message: "no" } })', "--json");
    expect(jsonOf(stdout)).toMatchObject([
      {
        status: "different",
        at: "run.jsonl:2",
        differences: [
          { path: "result", before: 3 },
          { path: "error", after: { code: 1, message: "no" } },
        ],
      },
      { ok: false, sent: 1, protocol: "jsonrpc" },
    ]);
  });

  it("may come in another order", async () => {
    const together = [SUMS[0], SUMS[2], SUMS[1], SUMS[3]];
    const reversed = "if (m.id === 2) { answer(7); send({ id: 1, result: 3 }); }";
    expect((await played(together, reversed)).status).toBe(0);
  });

  it("are waited for before what followed them is sent", async () => {
    const tellsIfEarly = `setTimeout(() => answer(seen.length > m.id ? "early" : m.params[0] + m.params[1]), 50)`;
    expect((await played(SUMS, tellsIfEarly)).status).toBe(0);
  });

  it("are compared without the fields of --ignore, also in a text that holds JSON", async () => {
    const result = (time) => ({ items: [{ time, n: 1 }], text: JSON.stringify({ at: time, n: 1 }) });
    const records = [sum(1), server({ id: 1, result: result(1) })];
    const body = `answer(${JSON.stringify(result(2))})`;
    expect((await played(records, body, "--ignore", "time")).stdout).toContain("  result.text.at: 1 → 2\n");
    expect(
      (await played(records, body, "--ignore", "result.items[*].time", "--ignore", "text.at")).status,
    ).toBe(0);
  });
});

describe("ids and tokens", () => {
  it("of the server's own requests are mapped, whatever their order", async () => {
    const ask = (id, name) => server({ id, method: "ask", params: { name } });
    const records = [
      sum(1),
      ask(0, "a"),
      ask(1, "b"),
      client({ id: 0, result: "A" }),
      client({ id: 1, result: "B" }),
    ];
    const body = `
      if (m.method) for (const name of "ba") send({ id: name, method: "ask", params: { name } });
      else if (seen.length === 2) send({ id: 1, result: { [m.id]: m.result, [seen[1].id]: seen[1].result } });`;
    expect((await played([...records, server({ id: 1, result: { a: "A", b: "B" } })], body)).status).toBe(0);
  });

  it("of the client's process, which is gone, give way to that of the play", async () => {
    const records = [
      client({ id: 0, method: "initialize", params: { processId: 1, capabilities: {} } }),
      server({ id: 0, result: true }),
    ];
    expect(
      (await played(records, "answer(m.params.processId === process.ppid)", "--framing", "json-lines"))
        .status,
    ).toBe(0);
  });

  const handing = (field, recorded) => [
    client({ id: 1, method: "open" }),
    server({ id: 1, result: { note: `made ${recorded}`, [field]: recorded } }),
    client({ id: 2, method: "use", params: { [field]: recorded } }),
    server({ id: 2, result: { [field]: recorded } }),
  ];
  const hands = (field, again = "m.params") =>
    `answer(m.id === 1 ? { note: "made new-value", ${field}: "new-value" } : ${again})`;

  it("that the client hands back are mapped", async () => {
    const checks = hands("taskId", 'm.params.taskId === "new-value" && m.params');
    const { status, stdout } = await played(handing("taskId", "old-value"), checks);
    expect(stdout).toContain('mapped "old-value" as "new-value"');
    expect(status).toBe(0);
  });

  it("must stay what they were mapped to", async () => {
    const { stdout } = await played(
      handing("taskId", "old-value"),
      hands("taskId", '{ taskId: "another-one" }'),
    );
    expect(stdout).toContain("run.jsonl:4: different");
  });

  it("are not other fields that the client repeats, nor ids that it never uses", async () => {
    expect((await played(handing("name", "old-value"), hands("name"))).stdout).toContain(
      "run.jsonl:2: different",
    );
    const unused = handing("userId", "old-value").slice(0, 2);
    expect((await played(unused, hands("userId"))).stdout).toContain("run.jsonl:2: different");
  });
});

describe("notifications", () => {
  const note = (text) => server({ method: "note", params: { text } });
  const records = [SUMS[0], note("a"), SUMS[1]];
  const notes = (...texts) =>
    `for (const text of ${JSON.stringify(texts)}) send({ method: "note", params: { text } }); ${ADDS}`;

  it.each([
    [["b"], 'params.text: "a" → "b"'],
    [[], "server does not send note"],
    [["b", "a"], "server sends note, which the recording does not hold"],
  ])("%j for a is a warning", async (texts, warning) => {
    const { status, stderr } = await played(records, notes(...texts));
    expect(stderr).toContain(warning);
    expect(status).toBe(0);
  });

  it("are demanded by --expect", async () => {
    const { status, stdout } = await played(records, notes("b"), "--expect", "no*");
    expect(stdout).toContain("run.jsonl:2: different: server's note differs");
    expect(status).toBe(1);
    expect((await played(records, notes("b", "a"), "--expect", "note")).status).toBe(0);
  });
});

describe("diagnostics", () => {
  const uri = "file:///a";
  const change = (method, text, time = 0) => ({
    ...client({ method: `textDocument/${method}`, params: { textDocument: { uri }, text } }),
    time,
  });
  const publish = (text) => ({
    ...server({ method: "textDocument/publishDiagnostics", params: { uri, diagnostics: [text] } }),
    time: 0,
  });
  const publishing = (records, texts: string) =>
    played(
      records,
      `for (const text of ${texts}) send({ method: "textDocument/publishDiagnostics", params: { uri: "${uri}", diagnostics: [text] } })`,
      ...["--framing", "json-lines", "--max-pause", "0"],
    );
  const inStep = [change("didOpen", "a"), publish("a"), change("didChange", "b"), publish("b")];

  it("that the client waited for must come, though others may come first", async () => {
    expect((await publishing(inStep, '["interim", m.params.text]')).status).toBe(0);
    const { status, stdout } = await publishing(inStep, '["a"]');
    expect(stdout).toContain("run.jsonl:4: different: server's textDocument/publishDiagnostics differs");
    expect(status).toBe(1);
  });

  it("that raced with the client's changes may differ, until they come to rest", async () => {
    const racing = [inStep[0], inStep[2], publish("a"), change("didChange", "c"), publish("c")];
    expect((await publishing(racing, '["other"]')).status).toBe(0);
    const rested = [...racing, change("didClose", "", 3000)];
    expect((await publishing(rested, '["other"]')).stdout).toContain("run.jsonl:5: different");
  });
});

describe("a server that", () => {
  it.each([
    [
      "hangs",
      "",
      "run.jsonl:1: hang: server does not answer sum (id 1) within 300 ms",
      ["--time-limit", "300"],
    ],
    [
      "crashes",
      "throw new Error('boom')",
      "exit: server exited with code 1 before it answered sum (id 1)",
      [],
    ],
    ["is killed", "process.kill(process.pid, 'SIGKILL')", "server was killed by SIGKILL before", []],
    [
      "prints garbage",
      `console.log("ready \\x1b[2J"); ${ADDS}`,
      'server writes "ready \\u001b[2J", which is no message',
      [],
    ],
    [
      "answers twice at the end",
      `${ADDS}; if (m.id === 2) ${ADDS}`,
      "rule: A request must get only one response.",
      [],
    ],
  ])("%s fails with its cause", async (_, body, cause, flags) => {
    const { status, stdout } = await played(SUMS, body, ...flags);
    expect(stdout).toContain(cause);
    expect(status).toBe(1);
  });

  it("crashes has its last words shown", async () => {
    expect((await played(SUMS, "throw new Error('boom')")).stderr).toMatch(
      /^server's stderr ends:\n.*Error: boom/s,
    );
  });

  it("ends with an error, where the recorded one did not, fails", async () => {
    const records = [...SUMS, { from: "client", close: true }, { from: "server", exit: 0 }];
    const { stdout } = await played(records, `process.exitCode = 3; ${ADDS}`);
    expect(stdout).toContain("exit: server exited with code 3, and in the recording with 0");
  });

  it("does not exist is a mistake in the command line", async () => {
    const folder = folderWith({ "run.jsonl": jsonLines(SUMS) });
    expect(await rmpTui(folder, ["play", "run.jsonl", "--as", "client", "--", "./none"])).toEqual({
      status: 2,
      stdout: "",
      stderr: "rmp-tui: ./none could not be started: no such program\n",
    });
  });
});

describe("a bug report", () => {
  it("of a double answer passes once the server is fixed", async () => {
    expect((await played([...SUMS, SUMS[3]], ADDS)).status).toBe(0);
  });

  it("of a lost answer fails until the server gives one", async () => {
    const records = SUMS.slice(0, 3);
    expect((await played(records, `if (m.id === 2) process.exit(); ${ADDS}`)).status).toBe(1);
    const { status, stderr } = await played(records, ADDS);
    expect(stderr).toContain("which the recording does not hold, so it is not compared");
    expect(status).toBe(0);
  });
});

it("lets the answer to a request differ that the protocol says was cancelled", async () => {
  const records = [
    client({ id: 7, method: "textDocument/hover" }),
    client({ method: "$/cancelRequest", params: { id: 7 } }),
    server({ id: 7, result: 1 }),
  ];
  const body = 'if (!m.id) send({ id: 7, error: { code: -32800, message: "cancelled" } })';
  expect((await played(records, body, "--framing", "json-lines")).status).toBe(0);
  const uncancelled = records.with(1, client({ method: "other", params: { id: 7 } }));
  expect((await played(uncancelled, body, "--framing", "json-lines")).status).toBe(1);
});

it("plays under the user's own slices", async () => {
  const rules =
    'import "jsonrpc"\nslice Small = must "A sum is small." client -> server : sum. server -> client : result(r) where r.result < 5';
  const folder = folderWith({
    "run.jsonl": jsonLines(SUMS),
    "server.cjs": program(ADDS),
    "small.mpst": rules,
  });
  const words = ["play", "small.mpst", "run.jsonl", "--as", "client", "--", process.execPath, "server.cjs"];
  expect((await rmpTui(folder, words)).stdout).toContain("rule: A sum is small.");
});

it("plays plain lines in their order", async () => {
  const said = (from, text) => ({ from, to: from === "client" ? "server" : "client", text });
  const records = [said("client", "1"), said("server", "2"), said("client", "5"), said("server", "10")];
  expect((await played(records, "write(2 * m)")).status).toBe(0);
  expect((await played(records, "write(m + 1)")).stdout).toContain('"10" → "6"');
});

it("plays frames under a global type, which also checks their recording", async () => {
  const said = (from, label, ...values) => ({
    from,
    to: from === "client" ? "server" : "client",
    message: { label, values },
  });
  const folder = folderWith({
    "run.jsonl": jsonLines([said("client", "add", 1, 2), said("server", "sum", 3)]),
    "g.mpst": "global G = C -> S : add(a: int, b: int). S -> C : sum(n: int) where n == a + b",
    "good.cjs": program('write({ label: "sum", values: [m.values[0] + m.values[1]] })'),
    "bad.cjs": program('write({ label: "sum", values: [m.values[0] * m.values[1]] })'),
  });
  const play = (server: string) =>
    rmpTui(folder, [
      ..."play g.mpst run.jsonl --as client --ignore values --".split(" "),
      process.execPath,
      server,
    ]);
  expect((await rmpTui(folder, ["trace", "g.mpst", "run.jsonl", "--check", "--complete"])).status).toBe(0);
  expect((await play("good.cjs")).stdout).toContain(": ok (checked as G)");
  expect(await play("bad.cjs")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^live:2: violation: .*n == a \+ b is false/),
  });
});
