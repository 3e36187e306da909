import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../helpers/runtime.js";
import { PROGRAM } from "./support.js";

const refused = (session: number) =>
  JSON.stringify({ role: "P", op: "send", peer: "Q", label: "hello", session });

const FILES = {
  "bad.jsonl": Array.from({ length: 2000 }, (_, session) => `${refused(session)}\n`).join(""),
  "late.mpst": `global G = rec X. A -> B : <int>. X
    process P = request k(x : G @ A). rec X(n = 0). x!<n>. assert n < 2000. X(n + 1)`,
  "late.rmp": "load late.mpst\nrun 2000\nexpect status done",
};

async function unread(cwd: string, line: string): Promise<{ status: number; stderr: string }> {
  const child = spawn(process.execPath, [PROGRAM, ...line.split(" ")], { cwd });
  child.stdout.destroy();
  const [[status], stderr] = await Promise.all([once(child, "close"), child.stderr.toArray()]);
  return { status, stderr: stderr.join("") };
}

test.each([
  ["trace ping-pong.mpst bad.jsonl --check", 1],
  ["trace ping-pong.mpst bad.jsonl --json", 1],
  ["check three-buyer.mpst three-buyer-as-printed.mpst", 1],
  ["replay late.rmp", 1],
  ["export late.rmp --format svg", 1],
  ["explore late-delegation.mpst", 1],
  ["explore three-buyer.mpst --max-states 3", 3],
  ["project three-buyer.mpst", 0],
])("with nobody reading, %s still exits with %i", async (line, status) => {
  expect(await unread(folderWith(FILES), line)).toEqual({
    status,
    stderr: expect.not.stringContaining("EPIPE"),
  });
});

test("a run that nobody reads reaches its fault, and is saved", async () => {
  const folder = folderWith(FILES);
  expect(await unread(folder, "run late.mpst --log out.rmplog")).toEqual({ status: 1, stderr: "" });
  expect(existsSync(join(folder, "out.rmplog"))).toBe(true);
});
