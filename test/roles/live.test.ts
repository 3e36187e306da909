import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import type { Answer, Turn } from "../../src/engine/answer.js";
import { apply } from "../../src/engine/apply.js";
import type { Configuration } from "../../src/engine/configuration.js";
import { backwardSteps } from "../../src/engine/enabled.js";
import { initial } from "../../src/engine/initial.js";
import { outcomeOf } from "../../src/history/problems.js";
import { loadProgram } from "../../src/protocol/program.js";
import { createLiveOracle, type LiveOptions } from "../../src/roles/live/oracle.js";
import type { Json } from "../../src/support/json.js";
import { answerTo, folderWith, PING_PONG, runForward } from "../helpers/runtime.js";
import { clockUntilStuck } from "./clock.js";

function oracleFor(options: LiveOptions = {}) {
  const oracle = createLiveOracle({ timeLimit: 60_000, ...options });
  onTestFinished(() => oracle.close());
  return oracle;
}

/** Drives one role by hand. */
function role(
  source: string,
  options: LiveOptions = {},
  files: Record<string, string> = {},
  name = "role.ts",
) {
  const folder = folderWith({ [name]: source, ...files });
  const module = join(folder, name);
  const oracle = oracleFor(options);
  let reruns = 0;
  const ask = (past: Turn[] = []): Answer =>
    answerTo(oracle, {
      location: "L",
      role: "P",
      module,
      latest: past.at(-1) ?? null,
      past: () => {
        reruns++;
        return past;
      },
    });
  return { ask, module, folder, reruns: () => reruns };
}

const sent = (answer: Answer): Turn => ({ answer, received: null });
const given = (answer: Answer, label: string | null, ...values: Json[]): Turn => ({
  answer,
  received: { label, values },
});
/** The statements start on line 2. */
const body = (...lines: string[]): string =>
  `export default async function (s: any) {\n${lines.join("\n")}\n}`;

describe("a live role", () => {
  it("answers with its own lines, output and effects, and leaves no files", () => {
    const { ask, module, folder, reruns } = role(
      `import { writeSync } from "node:fs";
import { ProtocolViolation, type Session } from "rmp-tui";
import { greet } from "./lib/greet.js";
enum Size { Small = 1 }
interface Unused {
  field: string;
}
export default async function (s: Session): Promise<void> {
  console.log("a", 1); console.error("b"); writeSync(1, "c\\n"); process.stdout.write("d");
  await s.send("Q", await s.effect(() => [ProtocolViolation.name, Size.Small]));
  await greet(s, await s.receive("Q"));
}`,
      {},
      { "lib/greet.ts": `export const greet = (s: any, name: string) =>\n  s.select("Q", "hello", name);` },
    );
    const first = ask();
    expect(first).toEqual({
      op: "send",
      peer: "Q",
      label: null,
      values: [["ProtocolViolation", 1]],
      at: `${module}:10`,
      text: expect.stringContaining('await s.send("Q"'),
      output: ["a 1", "b", "c", "d"],
      effects: [{ returned: ["ProtocolViolation", 1] }],
    });
    const past = [sent(first)];
    past.push(given(ask(past), null, "you"));
    past.push(sent(ask(past)));
    expect(past[1]?.answer).toMatchObject({ op: "receive", labelled: false, at: `${module}:11` });
    expect(past[2]?.answer).toMatchObject({
      label: "hello",
      values: ["you"],
      at: join(folder, "lib/greet.ts:2"),
    });
    expect(ask(past).op).toBe("return");
    expect(reruns()).toBe(1);
    expect(readdirSync(folder).sort()).toEqual(["lib", "role.ts"]);
  });

  it.each([
    ["role.mjs", 'export default async (s) => {\n await s.send("Q", 1); }'],
    ["role.cjs", 'module.exports = async (s) => {\n await s.send("Q", 1); }'],
    ["role.ts", '\ufeffexport default async ({ send }) => {\r\n await send("Q", 1); }'],
  ])("loads %s", (name, source) => {
    const { ask, module } = role(source, {}, {}, name);
    expect(ask()).toMatchObject({ op: "send", values: [1], at: `${module}:2` });
  });

  it("takes another branch after a rewind, without the old output", () => {
    const { ask } = role(
      body(
        'console.log("start");',
        'const { label } = await s.branch("Q");',
        "console.log(label);",
        'await s.send("Q", label);',
      ),
    );
    const branch = ask();
    for (const label of ["left", "right"])
      expect(ask([given(branch, label)])).toMatchObject({ values: [label], output: [label] });
  });

  it("gives a past effect's own error to the second run", () => {
    const { ask } = role(
      body(
        'const code = await s.effect(() => { throw Object.assign(new Error("no"), { code: 7 }); }).catch((e) => e.code);',
        'await s.send("Q", code);',
        'await s.send("Q", await s.effect(async () => 1 + await s.effect(() => 1)));',
        'await s.send("Q", 3);',
      ),
    );
    const past = [sent(ask())];
    past.push(sent(ask(past)));
    expect(past.map(({ answer }) => answer.effects)).toEqual([[{ threw: "no" }], [{ returned: 2 }]]);
    expect([ask(past), ask(past)]).toMatchObject([{ values: [3] }, { values: [3] }]);
  });

  it.each([
    ["a value", 'await s.send("Q", Math.random());'],
    ["one more effect", 'if (runs++) await s.effect(() => 1); await s.send("Q", 1);'],
    ["one effect less", 'if (!runs++) await s.effect(() => 1); await s.send("Q", 1);'],
    ["a throw", 'if (runs++) throw new Error("again"); await s.send("Q", 1);'],
  ])("is reported when its second run differs by %s", (_, line) => {
    const { ask, module } = role(`${body(line)}\nlet runs = 0;`);
    const past = [sent(ask())];
    expect(ask(past).op).toBe("return");
    expect(ask(past)).toMatchObject({
      op: "fail",
      at: `${module}:2`,
      message: expect.stringContaining("not deterministic"),
    });
  });

  it.each([
    ["a syntax error", body("", "const = 1;"), 3, /does not compile: Variable declaration expected$/],
    ["no default export", "export const role = 1;", 1, /no default export/],
    ["a throw while loading", '\nthrow new Error("early");', 2, /while loading: early/],
    ["a missing import", 'import "./absent.js";', 1, /Cannot find module/],
  ])("does not load with %s", (_, source, line, message) => {
    const { ask, module } = role(source);
    expect(ask()).toMatchObject({
      op: "fail",
      at: `${module}:${line}`,
      message: expect.stringMatching(message),
    });
  });

  it("fails at the line of each kind of fault", () => {
    const faults: [string, RegExp][] = [
      ['throw new RangeError("boom");', /threw RangeError: boom/],
      ['await Promise.reject(new Error("no"));', /threw Error: no/],
      ['Promise.reject(new Error("lost")); await s.send("Q", 1);', /unhandled rejection.*lost/],
      ['setTimeout(() => { throw new Error("late"); }); await new Promise(() => {});', /uncaught.*late/],
      ["process.exit(3);", /process\.exit\(3\)/],
      ['s.send("Q", 1); await s.receive("Q");', /missing `await`.* send/],
      ['s.send("Q", 1);', /missing `await`.* send/],
      ['s.branch("Q").values[0];', /missing `await`.* branch/],
      ['await s.send("Q", s.effect(() => 1));', /missing `await`.* effect/],
      ['await s.send("Q", [new Map()]);', /JSON data.*Map/],
      ['const a: any = {}; a.a = a; await s.send("Q", a);', /JSON data.*cycle/],
      ["await s.effect(() => Symbol());", /JSON data.*symbol/],
      ['await s.effect(() => s.send("Q", 1));', /inside an effect/],
      ['await s.select("Q");', /takes a label/],
    ];
    const cases = faults.map(([code], n) => `if (fault === ${n}) { ${code} }`);
    const { ask, module } = role(body('const fault = await s.receive("Q");', ...cases));
    const receive = ask();
    expect(faults.map((_, n) => ask([given(receive, null, n)]))).toMatchObject(
      faults.map(([, message], n) => ({
        op: "fail",
        at: `${module}:${n + 3}`,
        message: expect.stringMatching(message),
      })),
    );
  });

  it.each([
    ["at its `return`", "const done = true;\nif (done) return;\nawait s.receive('Q');", 4],
    [
      "at the `return` of a helper that it ends with",
      "return leave();\nasync function leave() {\nreturn 1; }",
      5,
    ],
    ["at its last call if it runs off its end", "await (async () => { return 1; })();", 2],
  ])("is placed %s", (_, lines, lineNumber) => {
    const { ask, module } = role(body('await s.send("Q", 1);', lines));
    expect(ask([sent(ask())])).toMatchObject({ op: "return", at: `${module}:${lineNumber}` });
  });

  it("keeps its meaning under the marks, even as text that runs elsewhere", () => {
    const { ask } = role(
      body(
        'const { runInNewContext } = await import("node:vm");',
        "const sum = async () => { let n = 0; out: for (let i = 0; i < 4; i++) do { if (i === 2) continue out; n += await i; } while (false); return n; };",
        'await s.select("Q", "sums", await sum(), await runInNewContext("(" + sum + ")()"));',
      ),
    );
    expect(ask()).toMatchObject({ op: "send", values: [4, 4] });
  });

  it.each([
    ["spins", "for (;; stuck()) console.log('again');", 3],
    ["spins on effects", "for (;; stuck()) await s.effect(() => 1);", 3],
    ["hangs", "await new Promise(() => setImmediate(stuck));", 3],
    [
      "hangs in a helper",
      "await nap();\nasync function nap() {\nawait new Promise(() => setImmediate(stuck)); }",
      5,
    ],
    [
      "hangs after a loop",
      "for (const n of [1, 2]) continue;\nawait new Promise(() => setImmediate(stuck));",
      4,
    ],
    ["hangs in an effect", "await s.effect(() => new Promise(() => setImmediate(stuck)));", 3],
  ])("is stopped when it %s, and can be started again", (_, line, lineNumber) => {
    const { ask, module } = role(clockUntilStuck() + body('await s.send("Q", 1);', line));
    const failure = ask([sent(ask())]);
    expect(failure).toMatchObject({
      op: "fail",
      at: `${module}:${lineNumber}`,
      message: expect.stringContaining("time limit"),
    });
    expect(failure.output?.length ?? 0).toBeLessThanOrEqual(1001);
    expect(ask().op).toBe("send");
  });
});

describe("in the engine", () => {
  function pingPong(files: Record<string, string>, pong = "") {
    const text = `${PING_PONG}\nprocess Ping = request k(PingPong @ P) from "./ping.ts"\n${pong}`;
    const folder = folderWith({ "main.mpst": text, ...files });
    return { folder, start: initial(loadProgram(join(folder, "main.mpst"))) };
  }

  function rewind(from: Configuration, received: number): Configuration {
    let state = from;
    while (state.received > received) {
      const [step] = backwardSteps(state, "atomic");
      if (!step) throw new Error("no way back");
      state = apply(state, step);
    }
    return state;
  }

  it("does not repeat an effect that is still in the past", () => {
    const { folder, start } = pingPong({
      "ping.ts": `import { appendFileSync } from "node:fs";
      export default async function (s) {
        for (const round of [1, 2, 3]) {
          const n = await s.effect(() => {
            appendFileSync(new URL("count.txt", import.meta.url), String(round));
            return Math.floor(Math.random() * 1e9);
          });
          await s.select("Q", "ping", n);
          await s.branch("Q");
        }
        await s.select("Q", "stop");
      }`,
    });
    const oracle = oracleFor();
    const executions = (): string => readFileSync(join(folder, "count.txt"), "utf8");
    let state = runForward(start, oracle);
    expect(executions()).toBe("123");
    state = runForward(rewind(state, 5), oracle);
    expect(executions()).toBe("123");
    // Back to just after the second ping: the third effect is undone, and the first two are not.
    state = runForward(rewind(state, 3), oracle);
    expect(executions()).toBe("1233");
    expect(outcomeOf(state).status).toBe("done");
  });

  it("runs the function once for 10,000 messages", () => {
    const { start } = pingPong({
      "ping.ts": `let runs = 0;
      export default async function (s) {
        if (++runs > 1) throw new Error("run again");
        for (let n = 0; n < 5000; n++) { await s.select("Q", "ping", n); await s.branch("Q"); }
        await s.select("Q", "stop");
      }`,
    });
    const end = runForward(start, oracleFor());
    expect([outcomeOf(end).status, end.received]).toEqual(["done", 10_001]);
  });

  it("reports a missing module at the process that names it", () => {
    const { folder, start } = pingPong({});
    const [problem] = outcomeOf(runForward(start, oracleFor())).problems;
    expect(problem?.at).toContain(join(folder, "main.mpst:2:"));
    expect(problem?.message).toMatch(/ping\.ts: no such file/);
  });

  it("goes on with one role while another spins", () => {
    const { start } = pingPong(
      {
        "ping.ts": body('await s.select("Q", "ping", 1);', 'await s.branch("Q");'),
        "pong.ts": clockUntilStuck() + body("for (;; stuck());"),
      },
      'process Pong = accept k(PingPong @ Q) from "./pong.ts"',
    );
    const end = runForward(start, oracleFor());
    expect(outcomeOf(end).problems.map(({ location }) => location.name)).toEqual(["Pong"]);
    expect(end.pending).toBe(1);
  });

  it("plays the bundled example to its end", () => {
    const end = runForward(initial(loadProgram("fixtures/live-ping.mpst")), oracleFor());
    expect([outcomeOf(end).status, end.received]).toEqual(["done", 7]);
  });
});
