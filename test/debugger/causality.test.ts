import { describe, expect, test } from "vitest";
import { actionCounts, example, written } from "./support.js";

describe("rollback", () => {
  test("L#n undoes the action and what depends on it, as events of the log", () => {
    const run = example("two-pairs", "run");
    expect(run.execute("rollback Ann#1")).toEqual(["rolled back 6 actions: Ann#1-3, Ben#1-2, Cat#3"]);
    expect(actionCounts(run)).toEqual({ Ann: 0, Ben: 0, Cat: 2, Dan: 2 });
    expect(run.state()).toMatchObject({ event: 9, branch: 1, last: { step: "RAC Ann Ben" } });
  });

  test("of a receipt leaves its message in flight, and says that atomic mode has no such step", () => {
    const run = example("swap", "run");
    expect(run.execute("rollback Sam#1")).toEqual([
      "took 1 decoupled step where atomic mode had none",
      "rolled back 1 action: Sam#1",
    ]);
    expect(run.state().sessions[0].pending).toEqual([{ from: "R", to: "S", label: null, values: [1] }]);
  });

  test("follows a delegated endpoint into the thread that holds it", () => {
    const run = example("three-buyer", "run\nrollback Seller#5");
    expect(actionCounts(run)).toEqual({ Seller: 4, Alice: 4, Betty: 6, Carol: 4 });
  });

  test("var undoes the newest binding, also of a variable that is out of scope or named by its role", () => {
    const run = example("ping-pong", "run");
    expect(run.execute("rollback var Q n").at(-1)).toBe("rolled back 6 actions: Ping#9-11, Pong#5-7");
    run.execute("expect store Q n 1");
  });

  test("choice undoes the newest selection, which can then go the other way", () => {
    const run = example("buyer-seller", "step 3\nmark quoted\ndo AS Buyer Seller ok\nrun");
    run.execute("rollback choice\nexpect same quoted\ndo AS Buyer Seller quit");
    expect(run.state().status).toBe("done");
  });

  test.each([
    ["rollback", "an action is named like Seller#1"],
    ["rollback Alice#0", 'an action is named like Seller#1, not "Alice#0"'],
    ["rollback Alice#9", "there is no action Alice#9: Alice has 2 actions"],
    ["rollback Alise#1", 'there is no location "Alise"; did you mean "Alice"?'],
    ["rollback var Seller", "write var LOCATION NAME"],
    ["rollback var Seller x", "Seller has had x since Init, so no action bound it"],
    ["rollback var Seller ok", 'Seller has not bound a variable "ok"'],
    ["rollback choice", "no selection has been made"],
    ["redo", "nothing has been rolled back"],
    ["redo Alice#1", "Alice#1 stands: it has not been undone"],
    ["redo Carol#1", "Carol#1 has never been done on this branch"],
  ])("%s is refused", (command, message) => {
    const run = example("three-buyer", "step 4");
    expect(() => run.execute(command)).toThrow(message);
    expect(run.state().event).toBe(4);
  });
});

describe("redo", () => {
  test("L#n does just the action's causes, even after a rewind past Init", () => {
    const run = example("two-pairs", "run\nreverse");
    expect(run.execute("redo Cat#2")).toEqual(["did 4 actions again: Cat#1-2, Dan#1-2"]);
    expect(actionCounts(run)).toEqual({ Ann: 0, Ben: 0, Cat: 2, Dan: 2 });
  });

  test("by itself restores all of the last rollback, once", () => {
    const run = example("three-buyer", "run\nmark done\nrollback Alice#1\nredo\nexpect same done");
    expect(() => run.execute("redo")).toThrow("all that the last rollback undid stands again");
  });

  test("keeps a receipt behind what another thread did on its monitor", () => {
    const run = written(`global G = A -> B : <int>. end
      process P = request k(x : G @ A). if true then x!<1> else x!<2>
      process Q = accept k(x : G @ B). (x?(n) | assert true)`);
    run.execute("do Init\ndo Spawn Q\ndo If P\nmode decoupled\ndo Out P\ndo If Q.2\ndo In Q.1\nmode atomic");
    const { digest } = run.state();
    run.execute("reverse\nredo Q.1#1");
    expect(run.state().digest).toBe(digest);
  });

  test("sends the values that were typed", () => {
    const run = written("global G = A -> B : <int>. end", "step\ndo AC A B (7)\nrollback A#1\nredo");
    expect(run.state().sessions[0].history).toMatchObject([{ values: [7] }]);
  });

  test("refuses, and changes nothing, once a cause has gone another way", () => {
    const run = example("buyer-seller", "step 3\ndo AS Buyer Seller ok\nrun\nrollback choice");
    run.execute("do AS Buyer Seller quit");
    const state = run.state();
    expect(() => run.execute("redo Seller#4")).toThrow(/#3 has been done another way since/);
    expect(run.state()).toEqual(state);
  });

  test("gives a live role the results that its effects had", () => {
    const run = example("live-ping", "run");
    const { digest } = run.state();
    run.execute("reverse\nredo Pong#7");
    expect(run.state()).toMatchObject({ status: "done", digest });
  });
});
