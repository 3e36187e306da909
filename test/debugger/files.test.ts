import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, load } from "../../src/index.js";
import { folderWith } from "../helpers/runtime.js";
import { allDigests, example, fileWith, opened, written } from "./support.js";

const BUYER_SELLER = readFileSync("fixtures/buyer-seller.mpst", "utf8");
const ORDER = "step 3\nmark quoted\ndo AS Buyer Seller ok\nrun\nmark ordered";

/** A run of a copy of Buyer-Seller, and a way to edit that copy. */
function editable(commands: string) {
  const path = fileWith("shop.mpst", BUYER_SELLER);
  const edit = (old: string, fresh: string) => writeFileSync(path, BUYER_SELLER.replaceAll(old, fresh));
  return { run: opened(path, commands), edit, path, folder: dirname(path) };
}

describe("save NAME.rmp", () => {
  test("writes what was done as a script that checks its outcome", () => {
    const { run, folder, edit } = editable(
      "step 3\nmark quoted\nmode decoupled\ndo Sel Buyer quit\nmode atomic",
    );
    const script = join(folder, "quit.rmp");
    run.execute(`save ${script}`);
    expect(readFileSync(script, "utf8").split("\n")).toEqual([
      ...[
        "load shop.mpst",
        "mode atomic",
        "do Init Seller Buyer",
        "do AC Buyer Seller",
        "do AC Seller Buyer",
      ],
      ...["mark quoted", "mode decoupled", "do Sel Buyer quit", "mode atomic", ""],
      ...["expect status running", "expect unstable", "expect history 2", "expect pending 1"],
      ...["expect store B quote 300", 'expect store V title "Logicomix"', ""],
    ]);
    expect(opened(script).state()).toEqual(run.state());
    edit("300", "301");
    expect(() => load(script)).toThrow("expected store B quote 300, but found 301");
  });

  test("keeps the protocol that was picked", () => {
    const path = fileWith("two.mpst", "global G = A -> B : <int>. end\nglobal H = C -> D : <int>. end");
    for (const protocol of ["G", "H"]) {
      const run = opened(path, `run\nsave ${path}.rmp`, { protocol, merge: "plain" });
      expect(opened(`${path}.rmp`).state()).toEqual(run.state());
    }
  });

  test("brings its program along in a log if the source is gone, and spares another log of that name", () => {
    const { run, folder, path } = editable(ORDER);
    rmSync(path);
    writeFileSync(join(folder, "a.rmplog"), "another run");
    expect(run.execute(`save ${join(folder, "a.rmp")}`)[0]).toMatch(/and its program to .*a-2\.rmplog$/);
    expect(opened(join(folder, "a.rmp")).state().digest).toBe(run.state().digest);
    expect(readFileSync(join(folder, "a.rmplog"), "utf8")).toBe("another run");
    run.execute(`save ${join(folder, "a.rmp")}`);
    expect(readdirSync(folder).sort()).toEqual(["a-2.rmplog", "a.rmp", "a.rmplog"]);
  });
});

test("any typed values come back from a log and from a script", () => {
  const path = fileWith("any.mpst", "global G = A -> B : m(any, any). A -> B : <thunk>. end");
  const value = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.string({ unit: fc.constantFrom(..."\"'“”‘’\\,()<>[]{}#\n\x1b\u00a0\u2028e\u0301") }),
    fc.double({ min: -1e15, max: 1e15, noNaN: true }),
    fc.jsonValue({ maxDepth: 2 }).map((json) => [json]),
  );
  fc.assert(
    fc.property(value, value, (first, second) => {
      const typed = JSON.stringify([first, second]);
      const run = opened(path, `step\ndo AS A B m (${typed.slice(1, -1)})\nrun\nrollback A#1\nredo`);
      expect(JSON.stringify(run.state().sessions[0].history[0].values)).toBe(typed);
      for (const saved of [`${path}.rmp`, `${path}.rmplog`]) {
        run.execute(`save ${saved}`);
        expect(load(saved).state()).toEqual(run.state());
      }
    }),
    { seed: 1, numRuns: 50 },
  );
});

describe("reload", () => {
  test("replays the run on the edited program, with its branches, marks and breakpoints", () => {
    const { run, edit } = editable(`${ORDER}\ngoto quoted\ndo AS Buyer Seller quit\nbreak ok\ngoto 1:5`);
    edit("300", "250");
    expect(run.execute("reload")).toEqual(["reloaded, and replayed all 6 events"]);
    expect(run.state()).toMatchObject({ branch: 1, event: 5 });
    run.execute("expect store B quote 250\nbranch 2\nexpect status done\ngoto ordered\nexpect history 5");
    expect(run.execute("break")).toEqual(["Breakpoints:", "1  label ok"]);
  });

  test("says where the run diverges, and stops just before", () => {
    const { run, edit } = editable(ORDER);
    edit('y!<"Urbino, 61029">', "y!<61029>");
    expect(run.execute("reload")).toEqual([
      expect.stringMatching(
        /^reloaded; the run diverges at event 5, AC Buyer Seller: value is 61029, not a string/,
      ),
    ]);
    expect(run.state()).toMatchObject({ event: 4, status: "violation" });
    expect(run.execute("mark")).toEqual(["Marks:", "quoted  event 3 of branch 1"]);
  });

  test("says so when it is another branch that no longer applies", () => {
    const { run, edit } = editable(`${ORDER}\ngoto quoted\ndo AS Buyer Seller quit\nbranch 1`);
    edit("quit", "leave");
    expect(run.execute("reload")).toEqual([
      "reloaded, and replayed all 6 events; 1 other branch was cut short",
    ]);
  });

  test("goes back to the start if a process was renamed", () => {
    const { run, edit } = editable(ORDER);
    edit("Buyer", "Client");
    expect(run.execute("reload")[0]).toContain('event 1, Init Seller Buyer: there is no location "Buyer"');
    expect(run.state()).toMatchObject({ event: 0, forward: ["Init Seller Client"] });
  });

  test("shows a broken edit's error, and keeps the run", () => {
    const { run, edit, path } = editable(ORDER);
    const digests = allDigests(run);
    edit("x!<300>", "x!<300");
    expect(() => run.execute("reload")).toThrow(InputError);
    expect(() => run.execute("reload")).toThrow(/shop\.mpst:12:\d+: /);
    rmSync(path);
    expect(() => run.execute("reload")).toThrow("no such file");
    expect(allDigests(run)).toEqual(digests);
  });
});

describe("a save that fails", () => {
  test.each([
    ["missing/a.rmplog", "no such folder"],
    ["folder", "it is a folder"],
    ["shop.mpst/a.rmp", "a part of the path is not a folder"],
    ["shop.mpst", "is named like a source file"],
  ])("to %s says why, and keeps the files and the run", (name, cause) => {
    const folder = folderWith({ "shop.mpst": BUYER_SELLER, "folder/kept": "" });
    const run = example("swap", "run");
    expect(() => run.execute(`save ${join(folder, name)}`)).toThrow(cause);
    expect(readdirSync(folder).sort()).toEqual(["folder", "shop.mpst"]);
    expect(readFileSync(join(folder, "shop.mpst"), "utf8")).toBe(BUYER_SELLER);
    expect(run.state().status).toBe("done");
  });
});

test("a log is known by its first line, whatever it is called", () => {
  const path = join(folderWith(), "run.txt");
  const run = written("global G = A -> B : <int>. end", `run\nsave ${path}`);
  expect(opened(path).state()).toEqual(run.state());
});
