// The one monitor, wherever it runs.
import { join } from "node:path";
import { MessageChannel } from "node:worker_threads";
import { describe, expect, onTestFinished, test } from "vitest";
import { connect, ProtocolViolation } from "../../../src/index.js";
import { example, opened, written } from "../../debugger/support.js";
import { loadText } from "../../helpers/load.js";
import { bytesInput, check, folderWith, records, traceInput } from "../../helpers/runtime.js";
import { badRun, verdictOf } from "../../verify/explore/support.js";

const GRANT = "global G = C -> S : ask(asked: int). S -> C : grant(given: int) where given <= asked";
const ECHO = "global G = C -> S : ask(q: {id: int}). S -> C : reply(r: {id: int}) where r.id == q.id";
const RACE = `global G = P -> R : m(y: int). P -> Q : {
  l where y > 0: Q -> R : z. R -> P : ok. P -> R : z,
  r where y <= 0: P -> R : z. Q -> R : z }`;
const LET_OFF = `global G = A -> B : {
  l: A -> C : n(y: int) where y > 0. C -> A : k,
  r: A -> C : n(y: int) where y <= 0 }`;

const sent = (text: string) => {
  const { status, sessions } = written(text, "run").state();
  expect(status).toBe("done");
  return sessions[0].history.flatMap(({ values }) => values);
};

describe("a run", () => {
  test("shows a false guard with its values", () => {
    const run = written(
      `${GRANT}
      process Cy = request k(x : G @ C). x <| ask(20). x |> grant(g)
      process Sam = accept k(y : G @ S). y |> ask(n). y <| grant(n + 10)`,
      "run",
    );
    expect(run.state().problems).toMatchObject([
      { cause: "guard", message: expect.stringContaining("given <= asked is false: given = 30, asked = 20") },
    ]);
  });

  test("rewinds a loop's variables, and a log keeps them", () => {
    const run = example("quota", "do Init\ndo AS Client Sam ask(15)\nstep 3");
    const known = (each = run) => each.state().sessions[0].monitors.Server.known;
    expect(known()).toEqual([["left", 5]]);
    const log = join(folderWith(), "quota.rmplog");
    run.execute(`save ${log}`);
    expect(known(opened(log))).toEqual([["left", 5]]);
    run.execute("back");
    expect(known()).toEqual([
      ["left", 20],
      ["asked", 15],
    ]);
  });

  test.each([
    ["equations", "A -> B : a(x: int) where x == 41. B -> A : b(y: int) where y == x + 1", [41, 42]],
    [
      "a loop",
      "rec X(n = 2). A -> B : { t(k: int) where k == n && n > 0: X(n - 1), e where n == 0 }",
      [2, 1],
    ],
    ["a square", "A -> B : a(x: int) where x * x == 1369 && x < 0", [-37]],
    ["two at once", "A -> B : a(x: int, y: int) where x + y == 100 && x - y == 14", [57, 43]],
    ["a field", 'A -> B : a(o: {n: int, s?: string}) where o.n == 7 && o.s == "k"', [{ n: 7, s: "k" }]],
    [
      "arms",
      "A -> B : v(n: int) where n == 4. par { B -> C : c(x: int) where x == n, B -> D : d(y: int) where y == n }. B -> A : r(s: int) where s == x + y",
      [4, 4, 4, 8],
    ],
    ["several receivers", "A -> {B, C} : v(n: int) where n == 3. B -> C : w(m: int) where m == n", [3, 3, 3]],
    [
      "a sub-protocol that uses its caller's name",
      `A -> B : a(n: int) where n == 5. do S(A, B). do S(B, A). B -> A : b(m: int) where m == n
      global S(X, Y) = X -> Y : s(n: int) where n == 9`,
      [5, 9, 9, 5],
    ],
  ])("of generated roles satisfies guards with %s", (_, type, values) => {
    expect(sent(`global G = ${type}`)).toEqual(values);
  });

  test("keeps the guards of a nested protocol, and those of a local one", () => {
    const pawn = opened("fixtures/Pawn.nuscr", "run").state();
    expect(pawn.status).toBe("done");
    expect(pawn.sessions[0].history[0].values).toEqual([10]);
    const text = "local protocol L(self A, role B) { m(x: int{x > 5}) to B; }";
    expect(opened("l.scr", "run", { text }).state().sessions[0].history[0].values).toEqual([6]);
  });
});

describe("explore", () => {
  test.each([
    [
      "global G = S -> C : p(int)\nprocess Me = accept k(x : G @ C). x |> p(v). assert v > 0",
      /v > 0 is false/,
    ],
    [
      "global G = S -> C : o({items: [{qty: int}]})\nprocess Me = accept k(x : G @ C). x |> o(v). assert v.items[0].qty != 42",
      /!= 42 is false/,
    ],
    ["global G = A -> B : v(x: nat). B -> A : { a where x > 18, b where x < 18 }", /x > 18 is false: x = 18/],
  ])("tries the boundary values in %s", (text, problem) => {
    expect(badRun(verdictOf(text)).problems[0].message).toMatch(problem);
  });

  test.each([
    "global G = S -> C : p(v: int) where v > 0\nprocess Me = accept k(x : G @ C). x |> p(v). assert v > 0",
    RACE,
    LET_OFF,
  ])("finds nothing where the guards rule it out, in %s", (text) => {
    expect(verdictOf(text).kind).toBe("ok");
  });

  test("says that it leaves to check whether a third role knows its guard", () => {
    const gap = expect.arrayContaining([expect.stringContaining("which guard applies")]);
    expect(verdictOf(RACE)).toMatchObject({ notCovered: gap });
    expect(verdictOf(GRANT)).not.toMatchObject({ notCovered: gap });
  });

  test("tells apart states that differ only in a loop's variable", () => {
    const text = "global G = rec X(n = 0). A -> B : tick where n < 3. X(n + 1)";
    expect(badRun(verdictOf(text)).problems[0].message).toContain("n = 3");
  });
});

describe("connect", () => {
  function port() {
    const { port1, port2 } = new MessageChannel();
    onTestFinished(() => port1.close());
    return [port1, port2] as const;
  }

  test("refuses to send against a guard, and goes on", async () => {
    const [one, other] = port();
    const protocol = loadText(GRANT).main;
    const [client, server] = [
      connect({ protocol, role: "C", transport: one }),
      connect({ protocol, role: "S", transport: other }),
    ];
    await client.select("S", "ask", 20);
    await server.branch("C");
    await expect(server.select("C", "grant", 30)).rejects.toThrow(
      "given <= asked is false: given = 30, asked = 20",
    );
    await server.select("C", "grant", 20);
    expect((await client.branch("S")).values).toEqual([20]);
  });

  test("tells apart two ids that differ past 2^53", async () => {
    const [one, peer] = port();
    const client = connect({ protocol: loadText(ECHO).main, role: "C", transport: one });
    await client.select("S", "ask", { id: 9007199254740993n });
    peer.postMessage('{"label":"reply","values":[{"id":9007199254740992}]}');
    const refusal = await client.branch("S").catch((cause) => cause);
    expect(refusal).toBeInstanceOf(ProtocolViolation);
    expect(refusal.message).toContain("r.id = 9007199254740992, q.id = 9007199254740993");
  });

  test("holds back a message that the guards show to be early", async () => {
    const [[toP, p], [toQ, q]] = [port(), port()];
    const r = connect({ protocol: loadText(RACE).main, role: "R", transport: { P: toP, Q: toQ } });
    q.postMessage('{"label":"z"}');
    p.postMessage('{"label":"m","values":[0]}');
    await r.branch("P");
    const next = r.receiveAny();
    await new Promise((resolve) => setImmediate(resolve));
    p.postMessage('{"label":"z"}');
    expect([(await next).peer, (await r.receiveAny()).peer]).toEqual(["P", "Q"]);
  });

  test("is done where the values show that no more is due", async () => {
    const [one, peer] = port();
    peer.postMessage('{"label":"n","values":[0]}');
    const c = connect({ protocol: loadText(LET_OFF).main, role: "C", transport: one });
    expect(await c.run(async (s) => (await s.branch("A")).values)).toEqual([0]);
  });
});

describe("a trace", () => {
  const verdict = async (text: string, script: string) =>
    (await check(loadText(text).main, traceInput("t.jsonl", records(script)))).verdicts[0];

  test.each([
    ["both roles", GRANT, "C!S ask 20; S?C ask 20; S!C grant 30; C?S grant 30"],
    ["the receiver alone", GRANT, "C!S ask 20; C?S grant 30"],
    [
      "two roles, neither of which saw both values",
      "global G = A -> S : ask(asked: int). S -> C : grant(given: int) where given <= asked",
      "A!S ask 20; C?S grant 30",
    ],
  ])("by %s shows a false guard", async (_, text, script) => {
    expect(await verdict(text, script)).toMatchObject({
      status: "violation",
      message: expect.stringContaining("given <= asked is false: given = 30, asked = 20"),
    });
    expect((await verdict(text, script.replaceAll("30", "20")))?.status ?? "ok").toBe("ok");
  });

  test("is complete where the values show that no more is due", async () => {
    expect((await verdict(LET_OFF, "C?A n 0"))?.status ?? "ok").toBe("ok");
    expect((await verdict(LET_OFF, "C?A n 1")).status).toBe("incomplete");
  });

  test("tells apart two ids that differ past 2^53", async () => {
    const lines = `{"role":"C","op":"send","peer":"S","label":"ask","values":[{"id":9007199254740993}]}
{"role":"C","op":"receive","peer":"S","label":"reply","values":[{"id":9007199254740992}]}\n`;
    const { verdicts } = await check(loadText(ECHO).main, bytesInput("t.jsonl", Buffer.from(lines)));
    expect(verdicts[0].message).toContain("r.id = 9007199254740992, q.id = 9007199254740993");
  });
});
