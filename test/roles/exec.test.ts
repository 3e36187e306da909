import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { initial, type Oracle } from "../../src/engine/index.js";
import { load } from "../../src/index.js";
import { explore } from "../../src/verify/explore/explore.js";
import { rmpTui } from "../cli/support.js";
import { loadText } from "../helpers/load.js";
import { folderWith, PING_PONG } from "../helpers/runtime.js";
import { clockUntilStuck } from "./clock.js";

const PRELUDE = `import fs from "node:fs"; import { createInterface } from "node:readline";
  const send = (label, values, to) => console.log(JSON.stringify({ to, label, values }));
  let lines;
  const receive = async () => JSON.parse((await (lines ??= createInterface(process.stdin)[Symbol.asyncIterator]()).next()).value);
  fs.appendFileSync("starts", "x"); const starts = fs.statSync("starts").size;`;

const EXEC = `exec ${JSON.stringify(`"${process.execPath}" role.mjs`)}`;

function open(text: string, code: string, files: Record<string, string> = {}) {
  vi.stubEnv("RMP_TUI_TIME_LIMIT", "60000");
  const folder = folderWith({ "main.mpst": text, "role.mjs": `${PRELUDE}\n${code}`, ...files });
  const run = load(join(folder, "main.mpst"));
  onTestFinished(() => {
    run.close();
    vi.unstubAllEnvs();
  });
  const stateAfter = (...commands: string[]) => {
    for (const command of commands) run.execute(command);
    return run.state();
  };
  const starts = (): number =>
    existsSync(join(folder, "starts")) ? readFileSync(join(folder, "starts")).length : 0;
  /** The lines that the log keeps. */
  const output = (): string[] => {
    run.execute(`save ${JSON.stringify(join(folder, "run.rmplog"))}`);
    const records = readFileSync(join(folder, "run.rmplog"), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    return records.flatMap(({ answers = [] }) => answers.flatMap(([, answer]) => answer.output ?? []));
  };
  return { folder, stateAfter, starts, output };
}

const pinging = (rounds: number): string => `${PING_PONG}
  process Ping = request k(x : PingPong @ P).
    rec X(n = 0). if n < ${rounds} then x <| ping(n). x |> { pong(m): assert m == n + 1. X(m) } else x <| stop
  process Pong = accept k(PingPong @ Q) ${EXEC}`;

const ponging = (value = "n + 1"): string =>
  `for (let frame; (frame = await receive()).label === "ping"; ) {
    const [n] = frame.values; console.error("got", n); send("pong", [${value}]);
  }`;

describe("a program as a role", () => {
  test("is started once on the way forward, and again after an undo, whose output is not repeated", () => {
    const { stateAfter, starts, output } = open(pinging(3), ponging());
    expect(stateAfter("run").status).toBe("done");
    expect(starts()).toBe(1);
    expect(stateAfter("back 5").status).toBe("running");
    expect(starts()).toBe(1);
    expect(stateAfter("run").status).toBe("done");
    expect(starts()).toBe(2);
    expect(output()).toEqual(["got 0", "got 1", "got 2", "got 2"]);
  });

  test("gets whole frames, in the folder of the file that names it", () => {
    const text = `global G = P -> Q : say(string, any). Q -> P : <string>
      process P = request k(x : G @ P). x <| say("é\\n", 12). x?(y)
      process Q = accept k(G @ Q) ${EXEC}`;
    const code = `for await (const line of createInterface(process.stdin)) {
      console.error(line); process.stdout.write('\\ufeff\\r\\n{ "values": ["ok"] }\\r\\n'); }`;
    const { stateAfter, output } = open(text, code);
    expect(stateAfter("run").status).toBe("done");
    expect(output()).toEqual(['{"from":"P","to":"Q","label":"say","values":["é\\n",12]}']);
  });

  test.each([3, 400])("is reported at the first difference of its second run of %i rounds", (rounds) => {
    const { stateAfter } = open(pinging(rounds), ponging("starts > 1 && n > 0 ? 77 : n + 1"));
    expect(stateAfter("run").status).toBe("done");
    expect(stateAfter("back 5", "run").problems[0].message).toMatch(
      /not deterministic.* action 4 it sends pong\(77\) to P where on its first run it sends pong\(2\) to P/,
    );
  });

  test("may take each read for one line, however long its past", () => {
    const code = `process.stdin.on("data", (line) => { const { label, values } = JSON.parse(line);
      if (label === "ping") send("pong", [values[0] + 1]); });`;
    expect(open(pinging(400), code).stateAfter("run", "back 5", "run").status).toBe("done");
  });

  const ASKED = `global G = P -> Q : ask. Q -> P : answer(int)\nprocess Q = accept k(G @ Q) ${EXEC}`;

  test.each([
    [
      "a crash",
      'await receive(); throw new RangeError("boom");',
      /code 1 where .* send answer\(int\) to P: RangeError: boom$/,
    ],
    ["an early exit", "await receive(); process.exit(0);", /exited with code 0 where/],
    ["garbage", 'console.log("listening");', /not JSON: listening .*stderr/],
    ["JSON that is no frame", "console.log([1]);", /not a message/],
    [
      "a number that JSON cannot hold",
      `console.log('{"label":"answer","values":[1e999]}');`,
      /holds Infinity/,
    ],
    ["a refused label", 'send("nope", []);', /no label nope/],
    ["a refused value", 'send("answer", ["1"]);', /answer\("1"\)/],
    ["an unknown peer", 'send("answer", [1], "Z");', /to Z/],
    ["another's frame", `console.log('{"from":"P","label":"answer"}');`, /claims to be from P/],
    [
      "a line without end",
      'for (;;) await new Promise((go) => process.stdout.write("x".repeat(1e6), go));',
      /over the limit/,
    ],
    [
      "output after the end",
      'await receive(); send("answer", [1]); console.log("bye");',
      /after its role's end: bye/,
    ],
    [
      "a crash after the end",
      'await receive(); send("answer", [1]); process.exitCode = 3;',
      /code 3 at its role's end/,
    ],
    ["an unread message", 'send("answer", [1]);', /without reading/],
  ])("%s is a violation, and the run stays whole", (_, code, cause) => {
    const { stateAfter } = open(ASKED, code);
    const { status, problems } = stateAfter("run");
    expect([status, problems[0].message]).toEqual(["violation", expect.stringMatching(cause)]);
    expect(stateAfter("reverse").forward).toEqual([expect.stringMatching(/^Init/)]);
  });

  test("a command that does not exist is a violation", () => {
    const { problems } = open(ASKED.replace(EXEC, 'exec "no-such-program"'), "").stateAfter("run");
    expect(problems[0].message).toMatch(/127.*no-such-program/);
  });

  test.each([
    [
      "before a send",
      'process.stdout.write(JSON.stringify({ label: "answer" }));',
      /hangs: it did not send answer.* no line end after \{/,
    ],
    ["at the end", 'send("answer", [1]); await receive().catch(() => {});', /hangs: .* did not exit/],
  ])("a hang %s is a violation, and the program is killed", async (_, code, cause) => {
    const hang =
      'fs.writeFileSync("pid", String(process.pid)); setTimeout(stuck, 50); setInterval(() => {}, 1e6);';
    const { stateAfter, folder } = open(ASKED, `${clockUntilStuck()} await receive(); ${code} ${hang}`);
    expect(stateAfter("run").problems[0].message).toMatch(cause);
    const status = `/proc/${readFileSync(join(folder, "pid"))}/cmdline`;
    await expect.poll(() => existsSync(status) && readFileSync(status, "utf8")).toBeFalsy();
  });

  test("is explored on each branch, and hears from whichever sender is next", () => {
    const text = `global G = A -> B : { mine: A -> Q : low(int). Q -> A : ok, yours: B -> Q : high(int). Q -> A : ok }
      process Q = accept k(G @ Q) ${EXEC}`;
    const verdict = (code: string) => open(text, code).stateAfter("explore").status;
    expect(verdict('await receive(); send("ok", []);')).not.toBe("violation");
    expect(verdict('send((await receive()).from === "B" ? "no" : "ok", []);')).toBe("violation");
  });

  test("is explored only so far where it may loop for ever, and the search tells how far it is", () => {
    const text = `global G = rec L. P -> Q : { more: L, stop: end }\nprocess Q = accept k(G @ Q) ${EXEC}`;
    let asked = 0;
    const oracle: Oracle = {
      ask({ latest }) {
        if (asked++ % 2 === 0) return undefined;
        return latest?.received?.label === "stop" ? { op: "return" } : { op: "receive", peer: "P" };
      },
      close() {},
    };
    const search = explore(initial(loadText(text)), { oracle });
    let shown = 0;
    let next = search.next();
    for (; next.done !== true; next = search.next()) shown = Math.max(shown, next.value.states);
    expect(next.value).toMatchObject({ kind: "limit", limit: "restarts" });
    expect(shown).toBeGreaterThan(next.value.states / 2);
  });

  test("must say whom a frame is for where that is not clear", () => {
    const text = `global G = par { Q -> A : go, Q -> B : go }\nprocess Q = request k(G @ Q) ${EXEC}`;
    expect(open(text, 'send("go", []);').stateAfter("run").problems[0].message).toMatch(/no "to"/);
  });

  test("is never started by check, project, types or opening a log", async () => {
    const { folder, output, stateAfter, starts } = open(pinging(2), ponging());
    stateAfter("step 3");
    output();
    const before = starts();
    for (const line of ["check main.mpst", "project main.mpst", "types main.mpst", "replay run.rmplog"])
      expect([line, (await rmpTui(folder, line)).status]).toEqual([line, 0]);
    expect(starts()).toBe(before);
  });

  test("passes a value that is deeper than the stack to a module, and takes it back", () => {
    const text = `global G = P -> Q : there(any). Q -> P : back(any)
      process P = request k(G @ P) ${EXEC}
      process Q = accept k(G @ Q) from "./q.ts"`;
    const code = `const deep = "[".repeat(1e5) + "]".repeat(1e5); console.log('{"label":"there","values":' + deep + "}");
      for await (const line of createInterface(process.stdin)) process.exitCode = line.includes(deep) ? 0 : 1;`;
    const echo = `export default async (s) => { const { values } = await s.branch("P");
      await s.select("P", "back", await s.effect(() => values[0])); }`;
    expect(open(text, code, { "q.ts": echo }).stateAfter("run", "back", "run").status).toBe("done");
  });

  test("`exec` is still a name", () => {
    const text = `global exec = exec -> Q : exec(int)
      process exec = request exec(exec : exec @ exec). exec <| exec(1)`;
    expect(open(text, "").stateAfter("run").status).toBe("done");
  });
});

describe("in parallel arms", () => {
  const CROSS = `global G = par { P -> Q : a(int), Q -> P : b(int) }. Q -> P : bye
    process Q = accept k(G @ Q) ${EXEC}
    process P = request k(G @ P) from "./p.ts"`;
  const peer = (...calls: string[]) => ({
    "p.ts": `export default async (s) => { ${calls.map((call) => `await s.${call};`).join("")} await s.branch("Q"); }`,
  });
  const [SEND, HEAR] = ['select("Q", "a", 1)', 'branch("Q", "b")'];

  test("a program may receive before it sends", () => {
    const { stateAfter } = open(
      CROSS,
      'send("b", (await receive()).values); send("bye", []);',
      peer(SEND, HEAR),
    );
    expect(stateAfter("run", "back 3", "run").status).toBe("done");
  });

  test("a program that is slow to send is waited for, when nothing else can happen", async () => {
    const code =
      'await new Promise((go) => setTimeout(go, 600)); send("b", [2]); await receive(); send("bye", []);';
    const { stateAfter, starts, output, folder } = open(CROSS, code, peer(HEAR, SEND));
    expect([stateAfter("run").status, starts()]).toEqual(["done", 1]);
    output();
    expect((await rmpTui(folder, "replay run.rmplog")).status).toBe(0);
    expect(stateAfter("explore").status).toBe("done");
  });

  test("its arms may send in another order on its second run", () => {
    const text = `global G = par { Q -> A : x, Q -> B : y }. A -> Q : more. Q -> A : end1
      process Q = request k(G @ Q) ${EXEC}`;
    const code = `for (const label of starts > 1 ? "yx" : "xy") send(label, []); await receive(); send("end1", []);`;
    const { stateAfter, starts } = open(text, code);
    expect([stateAfter("run", "back 2", "run").status, starts()]).toEqual(["done", 2]);
  });
});
