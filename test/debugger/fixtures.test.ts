import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { example, opened } from "./support.js";

test.each(readdirSync("fixtures").filter((name) => name.endsWith(".rmp")))("%s passes", (name) => {
  expect(opened(`fixtures/${name}`).state().event).toBeGreaterThan(0);
});

test.each([
  ["atomic", 12, 12],
  ["decoupled", 22, 32],
] as const)("Three-Buyer in %s mode takes %i steps forward and %i back", (mode, forward, back) => {
  const run = example("three-buyer", "", { mode });
  const { digest } = run.state();
  expect(run.execute("run")).toEqual([`stopped after ${forward} steps: the run is done`]);
  expect(run.execute("reverse")).toEqual([`stopped after ${back} steps: this is the start`]);
  expect(run.state()).toMatchObject({ event: forward + back, digest, backward: [] });
});

test("both modes end in the same state, with the same choices for a seed", () => {
  const digests = (mode: "atomic" | "decoupled") =>
    [0, 1, 2, 3, 4, 5].map((seed) => example("recursive-choice", "run", { mode, seed }).state().digest);
  expect(digests("decoupled")).toEqual(digests("atomic"));
  expect(new Set(digests("atomic")).size).toBeGreaterThan(1);
});

test("at M7 with local queues, B's history is the price from V, then 120 from A", () => {
  const run = example("three-buyer", "queues local\nstep 8");
  expect(run.state().sessions[0].queues?.B).toEqual({
    history: [
      { from: "V", to: "B", label: null, values: [300] },
      { from: "A", to: "B", label: null, values: [120] },
    ],
    pending: [],
  });
  run.execute("mode decoupled\ndo Out Betty");
  const { queues } = run.state().sessions[0];
  expect([queues?.B.pending, queues?.C.pending]).toMatchObject([[{ from: "B", to: "C" }], []]);
  expect(run.execute("inspect In")[0]).toBe("In* Carol:");
});

test("the state has the fields of the contract", () => {
  const run = example("three-buyer", "mode decoupled\nstep 3");
  const state = run.state();
  expect(JSON.parse(run.execute("state")[0])).toEqual(state);
  expect(state).toMatchObject({
    event: 3,
    status: "running",
    stable: true,
    digest: expect.stringMatching(/^[0-9a-f]{32}$/),
    forward: ["Out Seller"],
    backward: ["RollS Alice Seller", "RollIn Seller"],
    last: { step: "In Seller", global: ["FVal2"], order: "exact" },
    problems: [],
  });
  expect(state.threads[0]).toMatchObject({
    location: "Seller",
    host: "V",
    process: "x!<price(t)>. x!<price(t)>. x?(ok). x?(a). x!<date>. 0",
  });
  expect(state.sessions).toMatchObject([
    { name: "s", history: [{ from: "A", to: "V", label: null, values: ["Logicomix"] }], pending: [] },
  ]);
  expect(state.sessions[0].monitors.V).toEqual({
    type: "A?<title>. ^A!<price>. B!<price>. B?<OK>. B?<address>. B!<date>. end",
    tagged: false,
    store: [
      ["x", { name: "d" }],
      ["t", "Logicomix"],
    ],
  });
});

test("the state shows code, marks, discarded branches and problems", () => {
  const [{ history }] = example("three-buyer", "step 9").state().sessions;
  expect(history.at(-1)?.values).toEqual([{ code: '{{ z!<"Urbino, 61029">. z?(d). 0 }}' }]);

  const marked = example("buyer-seller", "step 3\ndo AS Buyer Seller quit\nmode decoupled\ndo RollC").state();
  expect(marked).toMatchObject({ status: "running", stable: false, forward: [], backward: ["RBra Seller"] });
  expect(marked.sessions[0].monitors.B).toMatchObject({
    type: "V!<string>. V?<int>. V+{ok: V!<string>. V?<string>. end, quit: ^end}",
    tagged: true,
  });

  expect(example("three-buyer-as-printed", "run").state().problems).toEqual([
    {
      kind: "violation",
      cause: "direction",
      location: "Alice",
      message: "Alice tries y?(s), but A's monitor expects B!<share>: it must send, not receive",
      at: "fixtures/three-buyer-as-printed.mpst:28:27",
      expected: "B!<share>",
      tried: "y?(s)",
    },
  ]);
});
