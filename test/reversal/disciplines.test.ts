import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, load, type Run } from "../../src/index.js";
import { example, opened, written } from "../debugger/support.js";
import { folderWith } from "../helpers/runtime.js";

const labels = (run: Run) => run.state().sessions[0].history.map(({ label }) => label);
const undone = (run: Run, command: string) =>
  (run.perform(command).at(-1) as { actions: { count: number } }).actions.count;

describe("[undo N]", () => {
  const PAY = "global G = A -> B : quote [undo 1]. A -> B : pay [undo 0]";

  test.each(["atomic", "decoupled"])(
    "in %s mode the quote goes back once, and after pay nothing does",
    (mode) => {
      const run = written(
        PAY,
        `mode ${mode}\ndo Init\nglobal FCho1\nglobal FCho2\nrollback A#1\nredo\nmark quoted`,
      );
      expect(() => run.execute("rollback A#1")).toThrow(
        /A → B : quote is spent: it is marked \[undo 1\] at test.mpst:1:27, and has been undone once/,
      );
      expect(run.execute("back")[0]).toMatch(/^no step back: the exchange A → B : quote is spent/);
      expect(() => run.execute("global BCho2")).toThrow("is spent");
      run.execute("expect same quoted\nrun\nmark paid\nreverse\nexpect same paid");
      expect(run.state()).toMatchObject({
        backward: [],
        spent: [{ action: "B#2", exchange: "A → B : pay", limit: 0 }],
      });
      // Travel is never limited, and another branch has a count of its own.
      run.execute("goto 1\nglobal FCho1\nglobal FCho2\nrollback A#1\nexpect history 0");
    },
  );

  test("a rollback with one spent member undoes nothing, and names it", () => {
    const run = written(
      "global G = A -> B : <int>. C -> D : x. B -> E : pay [undo 0]. A -> C : y",
      "run\nmark end",
    );
    expect(() => run.execute("rollback A#1")).toThrow(
      "nothing was undone: E#1 would have to go too, but the exchange B → E : pay is spent",
    );
    run.execute("expect same end\nrollback C#1\nexpect history 2");
  });

  test("the count belongs to the position, though a role cannot tell two positions apart", () => {
    const run = written(
      "global G = rec X. A -> B : m [undo 1]. A -> B : m. X",
      "step 4\nback\nstep\nstep\nback\nstep\nback",
    );
    expect(run.execute("back")[0]).toContain("is spent");
    run.execute("step 2\nback 5\nexpect history 3");
  });
});

describe("forget", () => {
  test("run and rollback choice take each label once", () => {
    const run = example("buyer-seller", "run", { discipline: "forget" });
    const taken = [labels(run)[2]];
    run.execute("rollback choice");
    expect(() => run.execute(`do AS Buyer Seller ${taken[0]}`)).toThrow("is forgotten");
    expect(() => run.execute("redo")).toThrow("is forgotten");
    run.execute("run");
    taken.push(labels(run)[2]);
    expect(taken.toSorted()).toEqual(["ok", "quit"]);
    run.execute("rollback choice\nrun\nexpect status exhausted");
    expect(run.state().tried).toEqual([
      {
        location: "Buyer",
        action: null,
        branches: taken.map((label) => ({ label, to: "V", forgotten: true })),
      },
    ]);
    run.execute("back\nrun\nexpect status done");
  });

  test("nested choices are searched depth first", () => {
    const inner = "B -> A : { x: A -> B : bye, y: end }";
    const run = written(`global G = A -> B : { l: ${inner}, r: ${inner} }`, "discipline forget");
    const leaves: string[] = [];
    for (run.execute("run"); labels(run).length > 0; run.execute("rollback choice\nrun"))
      if (run.state().status === "done") leaves.push(labels(run).slice(0, 2).join(""));
    expect(leaves.toSorted()).toEqual(["lx", "ly", "rx", "ry"]);
    expect(leaves[0][0]).toBe(leaves[1][0]);
    expect(run.state().status).toBe("exhausted");
  });
});

describe("[unless]", () => {
  const relay = (condition: string, value: number) => `
    global G = A -> B : { fast [unless C: ${condition}]: B -> C : fast(n: int). B -> A : done, slow [unless C: true]: B -> C : slow }
    process Q = accept k(y : G @ B). y |> { fast: y <| fast(${value}). y <| done, slow: y <| slow }
    process R = accept k(z : G @ C). z |> { fast(v): assert v != 0, slow: 0 }`;

  test.each(["v == 0", "n == 0"])(
    "%s undoes the selection by logged steps; the last branch stands",
    (condition) => {
      const run = written(relay(condition, 0), "do Init\ndo AS A Q fast");
      expect(run.perform("do AS Q R fast")).toMatchObject([{ kind: "rejected", selection: "A#1" }]);
      expect(run.state()).toMatchObject({ status: "running", forward: [] });
      run.execute("run\nexpect status done");
      expect([run.state().event, labels(run)]).toEqual([7, ["slow", "slow"]]);
      expect(() => run.execute("tidy")).toThrow("is rolled back first");
      // Once `slow` is rejected, `fast` is the last branch left, and its assert is reached.
      expect(run.execute("explore")[0]).toMatch(/^failed assert/);
      const fallsBack = relay(condition, 0).replace(" [unless C: true]", "");
      expect(written(fallsBack, "step").execute("explore")[0]).toMatch(/^ok/);
      written(relay(condition, 1), "do Init\ndo AS A Q fast\nrun\nexpect history 3\nexpect status done");
    },
  );

  test.each(["atomic", "decoupled"])("in a loop each round is judged afresh, in %s mode", (mode) => {
    const run = written(
      `global G = rec X. A -> B : { a [unless B: true]: B -> A : x. A -> B : y. X, b: X }`,
      `mode ${mode}\nrun 300`,
    );
    expect(labels(run).slice(0, -3).length).toBeGreaterThan(10);
    expect(new Set(labels(run).slice(0, -3))).toEqual(new Set(["b"]));
  });

  test("a role that is done before a choice of others is judged once that is made", () => {
    const rest = "A -> B : { x: C -> D : m, y: C -> D : m }";
    const run = written(
      `global G = A -> C : { a [unless D: true]: ${rest}, b: ${rest} }`,
      "do Init\ndo AS A C a\ndo AS C D m\nrun",
    );
    expect(labels(run)[0]).toBe("b");
  });

  test("a branch with a spent exchange stands", () => {
    written(
      "global G = A -> B : { a [unless B: true]: A -> B : pay [undo 0], b: end }",
      "do Init\ndo AS A B a\nrun\nexpect history 2",
    );
  });

  test("it works in a parallel arm while another is undecided", () => {
    const run = written(
      "global G = par { C -> D : { x, y }, A -> B : { a [unless B: true], b } }",
      "do Init",
    );
    for (
      let step = run.state().forward.find((name) => name.startsWith("Fork"));
      step;
      step = run.state().forward.find((name) => name.startsWith("Fork"))
    )
      run.execute(`do ${step}`);
    expect(run.perform(`do ${run.state().forward.find((name) => name.endsWith(" a"))}`)).toMatchObject([
      { kind: "rejected" },
    ]);
  });
});

describe("[unless] and arms", () => {
  test("a branch ends with its arm", () => {
    const run = written(
      "global G = par { A -> B : { a [unless B: true], b }, C -> D : m }. B -> C : later",
      "do Init",
    );
    expect(run.perform("do AS A B a")).toMatchObject([{ kind: "rejected" }]);
  });

  test.each([
    ["p + q == 2", "b"],
    ["p + q == 3", "a"],
  ])("%s reads the values of both arms, once both are done", (condition, label) => {
    const arms = "par { B -> A : x(p: int), C -> A : y(q: int) }";
    const run = written(
      `global G = A -> B : { a [unless A: ${condition}]: ${arms}, b: ${arms} }`,
      "do Init\ndo AS A B a\nrun",
    );
    expect([labels(run)[0], run.state().status]).toEqual([label, "done"]);
  });
});

describe("checkpoint and backtrack", () => {
  const TWO = "global G = A -> B : { l: C -> D : m. B -> A : no, r: C -> D : m. B -> A : yes }";

  test("a checkpoint undoes six actions where causal rollback undoes four, and forgets the label", () => {
    expect(undone(written(TWO, "run"), "rollback A#1")).toBe(4);
    const run = written(TWO, "discipline checkpoint\ndo Init\ndo AS A B l\nrun");
    expect(run.execute("back")[0]).toContain('"rollback choice" goes to A#1');
    expect(() => run.execute("rollback C#1")).toThrow("the only way back is to a checkpoint");
    expect(undone(run, "rollback choice")).toBe(6);
    expect(run.state().forward).toEqual(["AS A B r", "AS C D m"]);
  });

  test("once one is named only named choices count, and those under it start afresh", () => {
    const under = "C -> D : [checkpoint Inner] { x, y }";
    const text = `global G = A -> B : [checkpoint Outer] { l: B -> A : { p: ${under}, q: ${under} }, r: ${under} }`;
    const run = written(text, "discipline checkpoint\ndo Init\ndo AS A B l\ndo AS B A p\ndo AS C D x");
    expect(() => run.execute("rollback B#2")).toThrow("the only way back");
    expect(undone(run, "rollback checkpoint")).toBe(2);
    run.execute("expect disabled AS C D x\ndo AS C D y");
    expect(undone(run, "rollback checkpoint Outer")).toBe(6);
    expect(run.state().forward).toEqual(["AS A B r", "AS C D x", "AS C D y"]);
  });

  test("backtrack undoes only the newest action", () => {
    const run = written("global G = A -> B : <int>. C -> D : <int>", "discipline backtrack\nrun");
    expect(run.state().backward).toEqual(["RAC C D"]);
    expect(() => run.execute("do RAC A B")).toThrow("only the newest action can be undone, and that is D#1");
    expect(undone(run, "rollback A#1")).toBe(4);
    run.execute(
      "mode decoupled\ndo Out A\ndo Out C\ndo In B\nmode atomic\nback 2\nexpect pending 2\nreverse\nexpect same 0",
    );
  });
});

describe("crash", () => {
  test("it touches two roles of five, and the survivor's message is in flight again", () => {
    const run = written("global G = A -> B : <int>. C -> D : <int>. B -> E : <int>", "run");
    expect(run.perform("crash B").at(-1)).toMatchObject({
      redo: [
        { role: "B", actions: { count: 2 } },
        { role: "E", actions: { count: 1 } },
      ],
      inFlightAgain: 1,
      restart: { roles: 5, actions: 6 },
    });
    run.execute("expect pending 1\nexpect history 1\nrun\nexpect same 4");
  });

  test("the saga's recovery is blocked, and the fixed saga's never is", () => {
    const saga = example("saga");
    expect(saga.perform("explore --crashes 1")).toMatchObject([
      { verdict: { verdict: "blocked-recovery", crashes: [{ role: "Shop", after: 9 }] } },
    ]);
    expect(() => saga.execute("crash Shop")).toThrow(/recovery is blocked.*pay\(int\) is spent/);
    expect(saga.execute("explore")[0]).toMatch(/^ok/);
    expect(example("saga-fixed").execute("explore --crashes 3")[0]).toMatch(/^ok: no blocked recovery/);
  });

  test.each([
    ["A -> B : m [undo 1]", 1, "ok"],
    ["A -> B : m [undo 1]", 2, "blocked-recovery"],
    ["A -> B : m [undo 2]", 2, "ok"],
    ["rec X. A -> B : m [undo 0]. B -> A : n [undo 0]. X", 2, "ok"],
    ["rec X. A -> B : m [undo 0]. B -> C : n. C -> A : o [undo 0]. X", 1, "blocked-recovery"],
    ["A -> B : <int>\nprocess Q = accept k(y : G @ B). y?(v). assert v < 0", 1, "assert"],
  ])("%s with %i crashes is %s", (type, crashes, verdict) => {
    expect(written(`global G = ${type}`).perform(`explore --crashes ${crashes}`)).toMatchObject([
      { verdict: { verdict } },
    ]);
  });
});

test("a log and a script bring back the discipline, the counts and what is forgotten", () => {
  const folder = folderWith({
    "g.mpst": "global G = A -> B : q [undo 1]. A -> B : { x, y, z [unless B: true] }",
  });
  const run = opened(
    join(folder, "g.mpst"),
    "step 2\nback\nstep\ndo AS A B z\nback\ndo AS A B x\nback\ndiscipline forget",
  );
  expect(run.state()).toMatchObject({ forward: ["AS A B y"], backward: [] });
  for (const name of ["run.rmplog", "run.rmp"]) {
    run.execute(`save ${join(folder, name)}`);
    expect(load(join(folder, name)).state()).toEqual(run.state());
  }
  expect(readFileSync(join(folder, "run.rmplog"), "utf8")).toContain('"version":2');
});

test.each([
  ["A -> B : m [undo]", "how often it can be undone"],
  ["A -> B : m [redo 1]", "`undo`, `unless` or `checkpoint`"],
  ["A -> B : m [undo 1] [undo 2]", "has such a mark already"],
  ["A -> B : m [unless B: true]", "belongs on a choice"],
  ["A -> B : { m [unless Z: true], n }", "has no role Z"],
  ["A -> B : { m(size: int) [unless B: sise > 0], n }", "B never sees a value called sise"],
])("%s is an error", (type, message) => {
  expect(check("g.mpst", { text: `global G = ${type}` })).toMatchObject({
    ok: false,
    diagnostics: [{ message: expect.stringContaining(message) }],
  });
});

test("the marks' words remain free as names, and a mark may follow a guard or a whole choice", () => {
  const text =
    "global G = undo -> unless : checkpoint(ok: bool) where ok [undo 1]. undo -> unless : { undo, unless } [undo 0]";
  expect(written(text, "run").state().spent).toMatchObject([{ limit: 0 }]);
});

test.each(["forget", "checkpoint"])("under %s, a search that has tried everything says so", (discipline) => {
  const run = written("global G = A -> B : { l, r }", `discipline ${discipline}`);
  run.execute("run\nrollback choice\nrun\nrollback choice");
  expect(() => run.execute("rollback choice")).toThrow("every label has been tried");
});
