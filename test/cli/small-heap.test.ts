import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { folderWith } from "../helpers/runtime.js";
import { PROGRAM } from "./support.js";

const FILES = {
  "endless.mpst": "global G = rec X. A -> B : <int>. X",
  "counting.mpst": `global G = rec X. A -> B : <int>. X
    process P = request k(x : G @ A). rec X(n = 0). x!<n>. X(n + 1)`,
  "doubling.mpst": `global G = rec X. A -> B : <string>. X
    process P = request k(x : G @ A). rec X(s = "ab"). x!<s>. X(s + s)`,
  "large.mpst": `fun d(s, n) = if n == 0 then s else d(s + s, n - 1)
    global G = rec X. A -> B : <string>. X
    process P = request k(x : G @ A). rec L(s = d("a", 20)). x!<s + "b">. L(s)`,
  "compares.rmp": "load large.mpst\nrun 400\nexpect same end",
  "long.mpst": `global G = ${"A -> B : <int>. ".repeat(200_000)}end`,
};

test.each([
  ["run endless.mpst --quiet --max-steps 1e9", 1, "the history fills Node's heap"],
  ["explore counting.mpst --max-states 1e9", 3, "no verdict"],
  ["run doubling.mpst --quiet", 1, "the string would pass the limit"],
  ["run large.mpst --max-steps 4000 --json", 1, "too large to write as JSON"],
  ["run large.mpst --max-steps 4000", 1, "the history fills Node's heap of 64 MB"],
  ["replay compares.rmp --quiet", 1, "the values of the run fill"],
  ["check long.mpst", 1, "[file-too-large]"],
])("in a heap of 64 MB, %s stops with its reason", (line, code, reason) => {
  const words = ["--max-old-space-size=64", PROGRAM, ...line.split(" ")];
  const { status, stdout, stderr } = spawnSync(process.execPath, words, {
    cwd: folderWith(FILES),
    encoding: "utf8",
  });
  expect(stdout + stderr).toContain(reason);
  expect(status).toBe(code);
});
