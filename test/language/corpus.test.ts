// Other projects' files, against what those projects expect of them. docs/scribble.md reports the outcome.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { jsonOf, rmpTui } from "../cli/support.js";

const corpus = process.env.RMP_CORPUS ?? "";

const NUSCR_REJECTS = /errors\/|\/(Wrong|Stuck|Invalid|Unbound|Recursion|BroadcastBad|Relay2|UnguardedDo)\./;

/** Whether its own project accepts a file. Sprout and mpstk's contexts say so only of some. */
function isExpectedToPass(name: string): boolean {
  if (name.startsWith("nuscr/")) return !NUSCR_REJECTS.test(name) && !name.includes("Disabled.");
  if (name.startsWith("sprout/")) return !/No\.\w+$/.test(name);
  if (name.startsWith("mpstk/contexts/")) return !/instrument-control|sec2\.3|sec7-m3|ex5\.11-b/.test(name);
  return !name.includes("/bad/");
}

const inScribble = (...names: string[]): string[] => names.map((name) => `scribble/${name}.scr`);

const DISAGREEMENTS: Readonly<Record<string, readonly string[]>> = {
  "branches that begin alike are made one first": inScribble(
    "bad/safety/stuckmsg/fourparty/Test02a",
    "bad/safety/stuckmsg/fourparty/Test02b",
    "bad/safety/stuckmsg/threeparty/Test02",
    "bad/safety/stuckmsg/twoparty/Test01b",
    "bad/safety/stuckmsg/twoparty/Test03",
    "bad/safety/stuckmsg/twoparty/Test04",
    "bad/safety/waitfor/threeparty/Test04",
    "bad/wfchoice/gchoice/Choice05b",
    "bad/wfchoice/oldwfchoice/globals/gchoice/Choice06",
  ),
  "a role learns of the branch from a later message": inScribble(
    "bad/safety/stuckmsg/fourparty/Test01",
    "bad/safety/stuckmsg/threeparty/Test03",
    "bad/wfchoice/enabling/threeparty/Test03b",
    "bad/wfchoice/merge/Test01",
  ),
  "a role may wait on several senders": [
    ...inScribble("bad/syntax/consistentchoicesubj/Test01", "bad/syntax/consistentchoicesubj/Test06a"),
    "nuscr/nested-protocols/ltypes/errors/WrongCaller2.nuscr",
  ],
  "a sound module that the bad ones import": inScribble(
    "bad/syntax/disamb/modules/pack1/Foo1",
    "bad/syntax/disamb/modules/pack1/Foo2",
  ),
  "messages queue": ["mpstk/contexts/popl19-sec7-m3.ctx"],
  "a loop with no message in it": inScribble("good/syntax/projection/grecursion/Test02a"),
  "one label with two payloads": inScribble("more/scribble/examples/LChoice"),
};

async function checked(folder: string, flags = "") {
  const names = readdirSync(join(corpus, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(scr|nuscr|global|ctx)$/.test(name))
    .map((name) => join(folder, name));
  const files = jsonOf((await rmpTui(corpus, `check --json ${flags} ${names.join(" ")}`)).stdout);
  expect(files.map(({ file }) => file)).toEqual(names);
  return files;
}

describe.skipIf(!corpus)("other projects' files", () => {
  test.each(["scribble", "mpstk", "nuscr", "sprout"])(
    "those of %s get its verdict, or differ for a known reason",
    async (folder) => {
      const files = await checked(folder);
      const differing = files.filter(({ file, ok }) => ok !== isExpectedToPass(file)).map(({ file }) => file);
      const known = Object.values(DISAGREEMENTS).flat();
      expect(differing.sort()).toEqual(known.filter((name) => name.startsWith(`${folder}/`)).sort());
      const unread = files.filter(({ diagnostics }) =>
        diagnostics.some(({ code }) => code === "not-supported" || code === "syntax"),
      );
      expect(unread.map(({ file }) => file)).toEqual([]);
    },
  );

  test("mpstk's global types get its verdict under its own merge too", async () => {
    const files = [
      ...(await checked("mpstk/good", "--merge full")),
      ...(await checked("mpstk/bad", "--merge full")),
    ];
    expect(files.map(({ ok }) => ok)).toEqual(files.map(({ file }) => isExpectedToPass(file)));
  });
});
