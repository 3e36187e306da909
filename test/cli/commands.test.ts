import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { folderWith } from "../helpers/runtime.js";
import { sampleLines } from "../history/log/support.js";
import { jsonOf, linesOf, PROGRAM, rmpTui } from "./support.js";

const fixture = (name: string): string => readFileSync(`fixtures/${name}.mpst`, "utf8");

const FILES = {
  "good.mpst": fixture("three-buyer"),
  "wrong.mpst": fixture("three-buyer-as-printed"),
  "stuck.mpst": fixture("late-delegation"),
  "broken.mpst": "global G = A -> : <int>. end",
  "endless.mpst": "global G = rec X. A -> B : <int>. X",
  "escapes.mpst": String.raw`global G = A -> B : <string>. end
    process P = request k(x : G @ A). x!<"\u001b[2J\u009b">`,
  "passes.rmp": "load wrong.mpst\nstate\nrun\nstate\nexpect status violation",
  "fails.rmp": "load good.mpst\nstep 2\nexpect history 5\nstep",
  "edited.rmplog": sampleLines("delegation").toSpliced(5, 1).join("\n"),
  "cut.rmplog": sampleLines("delegation").join("\n").slice(0, -20),
};

const cli = (line: string) => rmpTui(folderWith(FILES), line);

describe("check", () => {
  test("prints verdicts on stdout and diagnostics on stderr, and the worst file decides", async () => {
    const { status, stdout, stderr } = await cli("check good.mpst wrong.mpst broken.mpst");
    expect(linesOf(stdout).filter((line) => !line.startsWith(" "))).toEqual([
      "good.mpst: ok",
      "wrong.mpst: failed",
    ]);
    expect(stderr).toMatch(/^wrong\.mpst:28:27: error: [\s\S]*^broken\.mpst:1:17: error: /m);
    expect(status).toBe(1);
  });

  test("writes a line of JSON for each file, and goes on past one that it cannot read", async () => {
    const { status, stdout, stderr } = await cli("check absent.mpst good.mpst broken.mpst --json");
    expect(jsonOf(stdout)).toMatchObject([
      { file: "good.mpst", ok: true, protocols: [{ name: "ThreeBuyer", merge: "plain" }], diagnostics: [] },
      { file: "broken.mpst", ok: false, diagnostics: [{ severity: "error" }] },
    ]);
    expect([status, linesOf(stderr)[0]]).toEqual([2, "rmp-tui: cannot read absent.mpst: no such file"]);
  });
});

test("project prints local types", async () => {
  const [one, all] = await Promise.all([
    cli("project good.mpst --role C"),
    cli("project endless.mpst --json"),
  ]);
  expect(one).toEqual({ status: 0, stdout: "B?<share>. B?<thunk>. end\n", stderr: "" });
  expect(jsonOf(all.stdout)).toMatchObject([{ roles: { A: "rec X. B!<int>. X", B: "rec X. A?<int>. X" } }]);
});

describe("run", () => {
  test("prints each step and the outcome, and its log replays to the same lines", async () => {
    const folder = folderWith(FILES);
    const ran = await rmpTui(folder, "run good.mpst --log out.rmplog");
    const lines = linesOf(ran.stdout);
    expect([ran.status, ran.stderr, lines.length]).toEqual([0, "", 13]);
    expect(lines[1]).toMatch(/^ +2 ▶ AC Alice Seller +A → V "Logicomix" +FVal1 FVal2 exact$/);
    expect(lines[12]).toBe("done after 12 steps: 10 messages received, 0 in flight");
    expect(await rmpTui(folder, "replay out.rmplog")).toEqual(ran);
  });

  test("exits with 1 at a problem, which it places; --ascii and --queues local change the lines", async () => {
    const { status, stdout } = await cli("run wrong.mpst --ascii --mode decoupled --queues local");
    expect(stdout).toMatch(/^[ -~\n]+$/);
    expect(stdout).toContain("Out* Alice");
    expect([status, linesOf(stdout).at(-2)]).toEqual([
      1,
      expect.stringMatching(/^wrong\.mpst:28:27: violation/),
    ]);
  });

  test("stops at the step limit with 0, and with --json prints only the final state", async () => {
    const { status, stdout, stderr } = await cli("run endless.mpst --max-steps 5 --json");
    expect([status, jsonOf(stdout)]).toMatchObject([0, [{ event: 5, status: "running" }]]);
    expect(stderr).toContain("step limit");
  });

  test("still gives its outcome if the log cannot be written", async () => {
    expect(await cli("run stuck.mpst --quiet --log missing/out.rmplog")).toEqual({
      status: 2,
      stdout: expect.stringMatching(/^stuck\.mpst:9:55: deadlock: .*\ndeadlock after 2 steps: .*\n$/),
      stderr: "rmp-tui: cannot write missing/out.rmplog: no such folder\n",
    });
  });

  test("never sends a value's control characters to the terminal", async () => {
    const [text, json] = await Promise.all([cli("run escapes.mpst"), cli("run escapes.mpst --json")]);
    for (const { stdout } of [text, json]) expect(stdout).toContain(String.raw`"\u001b[2J\u009b"`);
    expect((text.stdout + json.stdout).replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  });

  test("ends quietly when its reader has seen enough", async () => {
    const operands = [PROGRAM, "run", "endless.mpst", "--max-steps", "100000"];
    const child = spawn(process.execPath, operands, { cwd: folderWith(FILES) });
    let stderr = "";
    child.stderr.on("data", (chunk) => {
      stderr += chunk;
    });
    child.stdout.once("data", () => child.stdout.destroy());
    expect([await once(child, "close"), stderr]).toEqual([[0, null], ""]);
  });
});

describe("replay", () => {
  test("exits with 0 whatever the final status, and with --json prints only the state lines", async () => {
    const { status, stdout, stderr } = await cli("replay passes.rmp --json");
    expect([status, stderr, jsonOf(stdout)]).toMatchObject([0, "", [{ event: 0 }, { status: "violation" }]]);
  });

  test("stops at a failed expect, with its line and both values", async () => {
    const { status, stdout, stderr } = await cli("replay fails.rmp");
    expect([status, linesOf(stdout).length]).toEqual([1, 2]);
    expect(stderr).toMatch(/^fails\.rmp:3:1: error: expected history 5, but found history 1/);
  });

  test.each([
    ["edited.rmplog", 1, 3, /^rmp-tui: edited\.rmplog:6: .* is not enabled/],
    ["cut.rmplog", 0, 17, /^warning: cut\.rmplog:20: the last line is cut short/],
  ])("shows the valid part of %s", async (file, code, event, complaint) => {
    const { status, stdout, stderr } = await cli(`replay ${file} --json`);
    expect([status, jsonOf(stdout), stderr]).toMatchObject([
      code,
      [{ event }],
      expect.stringMatching(complaint),
    ]);
  });
});

describe("explore", () => {
  test.each(["run stuck.mpst --log stuck.mpst", "explore stuck.mpst --log other.mpst"])(
    "%s is bad usage, and is refused before any work",
    async (line) => {
      expect(await rmpTui(folderWith(FILES), line)).toMatchObject({
        status: 2,
        stdout: "",
        stderr: expect.stringContaining("is named like a source file"),
      });
    },
  );

  test("exits with 1 and saves a bad run that opens at its problem", async () => {
    const folder = folderWith(FILES);
    const { status, stdout } = await rmpTui(folder, "explore stuck.mpst --log bad.rmplog");
    expect([status, stdout]).toEqual([1, expect.stringContaining("deadlock")]);
    expect(jsonOf((await rmpTui(folder, "replay bad.rmplog --json")).stdout)).toMatchObject([
      { status: "deadlock" },
    ]);
  });

  test("exits with 0 for a sound program, and with 3 at its limit", async () => {
    const results = await Promise.all([
      cli("explore good.mpst"),
      cli("explore good.mpst --max-states 3 --json"),
    ]);
    expect(results).toMatchObject([{ status: 0, stdout: expect.stringMatching(/^ok/) }, { status: 3 }]);
    expect(jsonOf(results[1].stdout)).toHaveLength(1);
  });
});

test("export draws a script as far as it got, and still fails", async () => {
  const { status, stdout, stderr } = await cli("export fails.rmp --format mermaid");
  expect([status, stdout.match(/->>/g)?.length]).toEqual([1, 1]);
  expect(stderr).toContain("fails.rmp:3");
});

test("export draws a program's run on stdout", async () => {
  expect(await cli("export good.mpst --format mermaid")).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^sequenceDiagram$[\s\S]*Logicomix/m),
    stderr: "",
  });
});

describe("without a command", () => {
  test("a bundled example opens from any folder, and without a terminal it runs; stderr says both", async () => {
    const { status, stdout, stderr } = await cli("three-buyer.mpst --json");
    expect([status, jsonOf(stdout)]).toMatchObject([0, [{ event: 12, status: "done" }]]);
    expect(linesOf(stderr)).toEqual([
      expect.stringContaining("bundled example"),
      expect.stringContaining("not a terminal"),
    ]);
  });

  test("the examples are listed, each with what it teaches", async () => {
    const [, first, ...others] = linesOf((await cli("")).stdout);
    expect(first).toMatch(/^ {2}three-buyer\.mpst +Alice and Betty/);
    expect(others.filter((line) => !/^ {2}\S+ +\S/.test(line))).toEqual([]);
  });

  test("--resume reopens the last run", async () => {
    const folder = folderWith({ "state/rmp-tui/last.rmplog": sampleLines("branches").join("\n") });
    expect(jsonOf((await rmpTui(folder, "--resume --json")).stdout)).toMatchObject([{ branch: 2, event: 7 }]);
  });

  test("--version and --help answer on stdout", async () => {
    const [version, help] = await Promise.all([cli("--version"), cli("run --help")]);
    expect(version.stdout).toBe(`${JSON.parse(readFileSync("package.json", "utf8")).version}\n`);
    expect(help).toEqual({ status: 0, stdout: expect.stringContaining("Exit codes"), stderr: "" });
  });
});

test.each([
  ["chek good.mpst", 'there is no command "chek"; did you mean "check"?'],
  ["run", "run takes one FILE"],
  ["run good.mpst --sed 1", 'there is no flag --sed; did you mean "--seed"?'],
  ["replay good.mpst", "replay takes a script or a log"],
  ["project good.mpst --role Z", 'there is no role "Z"'],
  ["export good.mpst", "export needs --format"],
  ["--resume", "there is no run to resume yet"],
])("%s is bad usage", async (line, message) => {
  const { status, stdout, stderr } = await cli(line);
  expect([status, stdout, linesOf(stderr)]).toEqual([2, "", [expect.stringContaining(message)]]);
});

describe("flags", () => {
  test("may stand anywhere, and the last of a kind wins", async () => {
    expect(
      await parseArguments("--seed 1 run -q 007 --max-steps=1e6 --seed 2_000 --mode DECOUPLED".split(" ")),
    ).toMatchObject({
      subcommand: { name: "run" },
      files: ["007"],
      flags: { seed: 2000, quiet: true, maxSteps: 1_000_000, mode: "decoupled" },
    });
  });

  test.each([
    ["--mode fast", '--mode must be atomic or decoupled, not "fast"'],
    ["--seed 1.5", '--seed must be a whole number, not "1.5"'],
    ["--bound 0", "--bound must be a whole number from 1 up"],
    ["--log", "--log needs a value"],
    ["--log= --quiet", "--log needs a value"],
    ["--seed --quiet", "--seed needs a value"],
  ])("%s is refused", async (line, message) => {
    await expect(parseArguments(["run", ...line.split(" ")])).rejects.toThrow(message);
  });
});
