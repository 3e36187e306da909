import { expect, test } from "vitest";
import type { Run } from "../../src/index.js";
import { example } from "./support.js";

/** The buyer orders on branch 1, and quits on branch 2. */
const bothWays = (): Run =>
  example(
    "buyer-seller",
    "step 3\nmark quoted\ndo AS Buyer Seller ok\nrun\nmark ordered\ngoto quoted\ndo AS Buyer Seller quit",
  );

test.each([
  ["start", 2, 0],
  ["end", 2, 4],
  ["2", 2, 2],
  ["-3", 2, 1],
  ["+0", 2, 4],
  ["1:5", 1, 5],
  ["ordered", 1, 6],
])("goto %s moves the cursor and adds no event", (target, branch, event) => {
  const run = bothWays();
  run.execute(`goto ${target}`);
  expect(run.state()).toMatchObject({ branch, event });
  expect(run.execute("branches").slice(1).join()).toMatch(/1 {2}6 events.*2 {2}4 events/);
});

test("stepping from the past starts a branch, and keeps the old one", () => {
  const run = bothWays();
  expect(run.execute("branches\nmark")).toEqual([
    "Branches:",
    "  1  6 events; the first",
    "* 2  4 events; leaves branch 1 after event 3, with AS Buyer Seller quit",
    ...["Marks:", "quoted  event 3 of branch 1", "ordered  event 6 of branch 1"],
  ]);
  run.execute("branch 1");
  expect(run.state()).toMatchObject({ branch: 1, event: 6, status: "done" });
});

test("rewinding adds events where travelling adds none, and both reach the same state", () => {
  const [rewound, travelled] = ["back 5", "goto 7"].map((way) =>
    example("three-buyer", `run\n${way}`).state(),
  );
  expect([rewound.event, travelled.event, rewound.digest]).toEqual([17, 7, travelled.digest]);
});

test("travel finds every state of a run longer than the spacing of its checkpoints, on each branch", () => {
  const run = example("endless", "", { text: "global G = rec X. A -> B : <int>. X" });
  run.execute("step 300\ngoto 130\nback 2\nstep 300");
  for (const [target, history] of Object.entries({
    ...{ "1:127": 126, "1:128": 127, "1:129": 128, "1:256": 255, "1:300": 299 },
    ...{ "2:128": 127, "2:130": 129, "2:132": 127, "2:258": 253, "2:259": 254, "2:432": 427 },
  })) {
    run.execute(`goto ${target}`);
    expect([target, run.state().sessions[0].history.length]).toEqual([target, history]);
  }
});

test("search goes to the nearest earlier event that holds the text, and wraps round", () => {
  const run = example("three-buyer", "run");
  expect(run.execute("search 120\nsearch 120\nsearch 120\nsearch beta CAROL")).toEqual([
    ...[
      'event 8 holds "120": match 2 of 2',
      'event 5 holds "120": match 1 of 2',
      'event 8 holds "120": match 2 of 2',
    ],
    'event 10 holds "beta CAROL": match 1 of 1',
  ]);
  expect(run.state().event).toBe(10);
});

test("diff lists the actions and the facts that differ, across branches too", () => {
  const run = bothWays();
  expect(run.execute("diff 1:4")).toEqual([
    "From 1:4 to here:",
    ...["- Buyer#3 Sel B → V ok", "- Seller#3 Bra B → V ok"],
    ...["+ Buyer#3 Sel B → V quit", "+ Seller#3 Bra B → V quit"],
    '  thread Seller: x?(addr). x!<"2027-01-15">. 0  ⇒  0',
    '  thread Buyer: y!<"Urbino, 61029">. y?(date). 0  ⇒  0',
    "  monitor V: ◊ ^B?<string>  ⇒  ◊ ^end",
    "  monitor B: ◊ ^V!<string>  ⇒  ◊ ^end",
  ]);
  expect(run.execute("back\ndiff quoted end").at(-1)).toBe("the two states are the same");
});

test.each([
  ["goto", "give a mark, an event number, start or end"],
  ["goto quotd", 'there is no mark "quotd"; did you mean "quoted"?'],
  ["goto 5", "there is no event 5: this branch ends at event 4"],
  ["goto 1:7", "there is no event 7: branch 1 ends at event 6"],
  ["goto -5", "there is no event before the start"],
  ["goto 3:1", "there is no branch 3; the log has 2 branches"],
  ["branch 0", "there is no branch 0"],
  ["branches all", 'branches takes no arguments, but was given "all"'],
  ["mark 12", "a mark's name is one word, and not a number"],
  ["mark two words", "a mark's name is one word"],
  ["search", "search needs some text"],
  ["search Urbino", 'no event of this branch holds "Urbino"'],
  ["diff", "write diff EVENT [EVENT]"],
])("%s is refused, and the cursor stays", (command, message) => {
  const run = bothWays();
  expect(() => run.execute(command)).toThrow(message);
  expect(run.state()).toMatchObject({ branch: 2, event: 4 });
});
