import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, records } from "../helpers/runtime.js";

const GOOD = records("P!Q stop; Q?P stop", "good");
const SHORT = records("P!Q ping 1; Q?P ping 1", "short");
const BAD = records("P!Q pong 1", "bad\x1b[2J");
const text = (lines: object[]): string => lines.map((line) => `${JSON.stringify(line)}\n`).join("");

function trace(input: string, ...operands: string[]) {
  const cwd = folderWith({ "t.jsonl": input });
  const command = [
    resolve("bin/rmp-tui.js"),
    "trace",
    resolve(join("fixtures", "ping-pong.mpst")),
    ...operands,
  ];
  return spawnSync(process.execPath, command, { cwd, input, encoding: "utf8" });
}

describe("rmp-tui trace", () => {
  it("says when its protocol is rejected, and fails the sessions that leave the global type", () => {
    const rounds = (round: string) => Array.from({ length: 300 }, () => round).join("; ");
    const cwd = folderWith({
      "p.mpst": "global G = rec X. A -> B : {l: C -> D : x. X, r: C -> D : y. X}",
      "t.jsonl": text([
        ...records("A!B l; B?A l; C!D x; D?C x", "good"),
        ...records("A!B l; B?A l; C!D y; D?C y", "bad"),
        ...records(`${rounds("A!B l")}; ${rounds("C!D x")}; C!D y`, "ahead"),
        ...records(`${rounds("A!B l")}; A!B r; ${rounds("C!D x")}; C!D x`, "late"),
      ]),
    });
    const command = [resolve("bin/rmp-tui.js"), "trace", "p.mpst", "t.jsonl", "--check"];
    const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd, encoding: "utf8" });
    expect(stderr).toMatch(/blind-choice[\s\S]*G is rejected/);
    expect(stdout.split("\n").filter((line) => line.includes("violation"))).toEqual([
      expect.stringMatching(
        /^t.jsonl:7: violation in session bad: C sends y to D, which leaves the global type/,
      ),
      expect.stringMatching(/^t.jsonl:1211: violation in session late: C sends x to D, which leaves/),
    ]);
    expect(status).toBe(1);
  });

  it("prints a verdict for each bad session, a total, and warnings apart", () => {
    const { status, stdout, stderr } = trace(
      `started\n${text([...GOOD, ...BAD, ...SHORT])}`,
      "t.jsonl",
      "--check",
    );
    expect(stdout.trimEnd().split("\n")).toEqual([
      expect.stringMatching(/^t\.jsonl:4: violation in session bad\\u001b\[2J: P sends pong\(1\)/),
      expect.stringMatching(/^t\.jsonl:6: incomplete in session short: /),
      "3 sessions, 5 records: 1 ok, 1 failed, 1 incomplete",
    ]);
    expect([status, stderr]).toEqual([1, "t.jsonl:1: warning: skipped 1 line that is not a record\n"]);
  });

  it("reads standard input and writes JSON", () => {
    const lines = trace(text([...GOOD, ...BAD]), "-", "--check", "--json")
      .stdout.trimEnd()
      .split("\n");
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { status: "violation", at: "stdin:3", role: "P" },
      { ok: false, sessions: 2, passed: 1, failed: 1 },
    ]);
  });

  it.each([
    [0, text(SHORT), ["t.jsonl", "--check"]],
    [1, text(SHORT), ["t.jsonl", "--check", "--complete"]],
    [0, text([...GOOD, ...BAD]), ["t.jsonl", "--check", "--session", "good"]],
    [2, text(GOOD), ["t.jsonl", "--check", "--session", "other"]],
    [1, text(BAD), ["t.jsonl"]],
    [1, '{"role": "P", "op": "send"}', ["t.jsonl", "--check"]],
    [2, "", ["absent.jsonl", "--check"]],
    [2, "", []],
  ])("exits with %i (%#)", (status, input, operands) => {
    expect(trace(input, ...operands)).toMatchObject({
      status,
      stderr: expect.not.stringContaining("internal"),
    });
  });
});
