import { describe, expect, test } from "vitest";
import { example, written } from "./support.js";

describe("do", () => {
  test("needs only the words that tell the step apart, and any case in the rule", () => {
    expect(example("three-buyer", "do init\nDO ac").state().last?.step).toBe("AC Alice Seller");
    const { last } = example("three-buyer", "do Init Seller Carol Betty Alice").state();
    expect(last?.step).toBe("Init Seller Alice Betty Carol");
  });

  test.each([
    ["Init", "a process is in a session already"],
    ["AC Seller Alice", "the thread's next action is not a send or a selection (Seller is at x?(t), and V's"],
    ["AC Alice Betty", "the message is for another role"],
    ["AS Alice Seller", "the message has no label"],
    ["In Seller", "no message from the expected sender is in flight"],
    ["Out Alice", 'atomic mode does not offer Out; switch with "mode decoupled"'],
    ["Beta Carol", "the thread is not an application of code (Carol is at w?(s)"],
    ["RAC Alice Seller", "the receiver's last action is not a receipt"],
    ["Spawn", "no thread meets the premises of Spawn"],
  ])("%s says which premise fails, and adds no event", (step, premise) => {
    const run = example("three-buyer", "do Init");
    expect(() => run.execute(`do ${step}`)).toThrow(`${step} is not enabled: ${premise}`);
    expect(run.state().event).toBe(1);
  });

  test("names the steps that an ambiguous name could mean", () => {
    expect(() => example("buyer-seller", "step 3\ndo AS")).toThrow(
      '"AS" could be AS Buyer Seller ok, or AS Buyer Seller quit; say which',
    );
  });

  test("sends typed values for a generated role: literals, names and JSON, in any mix", () => {
    const run = written("global G = A -> B : m(any, any, any, any, float, name, string). end", "step");
    run.execute(String.raw`do AS A B m ([1, {"a": "],"}], null, -2, true, 1e-7, n, "a, \"b\")")`);
    expect(run.state().sessions[0].history[0].values).toEqual([
      ...[[1, { a: "]," }], null, -2, true],
      ...[1e-7, { name: "n" }, 'a, "b")'],
    ]);
  });

  test.each([
    ['("one")', /not enabled: .*<int>/],
    ["(1, 2)", /not enabled: .*<int>/],
    ["(1 + 1)", "(1 + 1) is not a list of values"],
    ["(1,)", "is not a list of values"],
    [`(${"[".repeat(20_000)}${"]".repeat(20_000)})`, "is not a list of values"],
  ])("refuses values that do not fit (%#)", (values, message) => {
    expect(() => written("global G = A -> B : <int>. end", `step\ndo AC A B ${values}`)).toThrow(message);
  });
});

describe("step, back, run and reverse", () => {
  test("say why they stop short", () => {
    const run = example("three-buyer");
    expect(run.execute("back")).toEqual(["no step back: this is the start"]);
    expect(run.execute("step 2")).toEqual([]);
    expect(run.execute("run 3")).toEqual(["stopped at the limit of 3 steps"]);
    expect(run.execute("step 1,000")).toEqual(["stopped after 7 steps: the run is done"]);
    expect(run.execute("step")).toEqual(["no step forward: the run is done"]);
    expect(run.execute("reverse 1")).toEqual(["stopped at the limit of 1 step"]);
  });

  test("run stops at a violation, and again lets the other threads go on", () => {
    const run = example("three-buyer-as-printed");
    expect(run.execute("run")).toEqual(["stopped after 3 steps at a violation"]);
    expect(run.execute("run")).toEqual(["stopped after 1 step: the run is stopped by a violation"]);
  });

  test("run gives up an endless loop at the step limit", () => {
    const text = "global G = rec X. A -> B : <int>. X";
    const run = example("endless", "", { text, maxSteps: 50 });
    expect(run.execute("run")).toEqual(["stopped at the limit of 50 steps"]);
    expect(run.state()).toMatchObject({ event: 50, status: "running" });
  });

  test("take a decoupled step where atomic mode has none, and say so", () => {
    const run = written(`global G = A -> B : <int>. B -> A : <int>. end
      process P = request k(x : G @ A). x!<1>. x?(n)
      process Q = accept k(x : G @ B). x!<2>`);
    expect(run.execute("step 2")).toEqual(["took 1 decoupled step where atomic mode had none"]);
    expect(run.state().last?.step).toBe("Out P");
  });

  test("back finishes a rollback that is under way", () => {
    const run = example("swap", "mode decoupled\nstep\nmark open\ndo Out Radio\ndo RollOut Radio");
    expect(run.execute("step")[0]).toContain("a rollback is under way");
    expect(run.execute("back\nexpect same open")).toEqual([]);
  });
});

describe("global", () => {
  test("lists the transitions at the cursor, forward and back", () => {
    expect(example("buyer-seller", "step 3").execute("global")).toEqual([
      "Global transitions:",
      ...["FCho1 ok", "FCho1 quit", "BVal2"],
    ]);
  });

  test("takes the matching steps, with the If that they need first, and shows both sequences", () => {
    const run = example("ping-pong", "mode decoupled\nstep\nmark open");
    expect(run.execute("global fcho1 ping")).toEqual([
      "FCho1:",
      "global type             │ configuration",
      "                        │ If Ping",
      "FCho1 P → Q : ping(int) │ Sel Ping ping",
    ]);
    run.execute("mark sent\nglobal FCho2\nexpect history 1\nglobal BCho2\nexpect same sent\nglobal BCho1");
    expect(run.state()).toMatchObject({ stable: true, last: { step: "RSel Ping", order: "exact" } });
  });

  test("tells sessions apart by name", () => {
    const run = example("two-sessions", "do Init Ada Cheap\ndo Init Bob Dear");
    expect(() => run.execute("global FVal1")).toThrow("ambiguous; the cursor has FVal1 s@Ada, FVal1 s@Bob");
    run.execute("global FVal1 s@Bob");
    expect(run.state().last?.step).toBe("Out Bob");
  });

  test.each([
    ["three-buyer", "global FVal1", "no session has started"],
    ["three-buyer", "step\nglobal FVal2", "FVal2 is not enabled at the cursor, which has FVal1"],
    [
      "three-buyer",
      "global next",
      'must be FVal1, FVal2, FCho1, FCho2, BVal1, BVal2, BCho1 or BCho2, not "next"',
    ],
    ["ping-pong", "step\nglobal FCho1 stop", "cannot follow FCho1: no thread is ready to send P → Q : stop"],
  ])("in %s refuses %j", (name, commands, message) => {
    expect(() => example(name, commands)).toThrow(message);
  });
});

describe("inspect", () => {
  test("gives a step's rule, stamp, changes, and the steps concurrent and in conflict with it", () => {
    expect(example("two-pairs", "step").execute("inspect AC Cat")).toEqual(
      expect.arrayContaining([
        "AC Cat Dan:",
        expect.stringContaining("Out, then In"),
        "stamp: threads Cat, Dan; monitors C, D",
        "global: FVal1 FVal2 swap Sw1",
        "concurrent with: AC Ann Ben",
        "conflicts with: RInit Ann Ben Cat Dan",
        "  store D.n: none  ⇒  10",
      ]),
    );
  });

  test("counts a receipt and the withdrawal of its message as in conflict", () => {
    const lines = example("swap", "mode decoupled\nstep 2").execute("inspect In Sam");
    expect(lines).toEqual(
      expect.arrayContaining(["concurrent with: Out Radio", "conflicts with: RollOut Radio"]),
    );
  });

  test("gives the failing premise of a step that is not enabled", () => {
    expect(example("swap", "step").execute("inspect In Sam")[1]).toMatch(/^not enabled: no message from/);
  });
});

test("explore goes to the end of a bad run, and leaves the cursor alone if there is none", () => {
  const stuck = example("late-delegation", "explore");
  expect(stuck.state().status).toBe("deadlock");
  const sound = example("three-buyer", "step 2");
  expect(sound.execute("explore")[0]).toMatch(/^ok: /);
  expect(sound.state().event).toBe(2);
});
