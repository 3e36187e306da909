import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { fileWith } from "../debugger/support.js";
import { KEY, screenOf } from "./support.js";

describe("time travel by keys", () => {
  it("travels without adding events, and branches from the past", async () => {
    const screen = await screenOf("fixtures/buyer-seller.mpst");
    await screen.press("llll", "1", "c", "[", "[", "[");
    expect(screen.header()).toContain("event 3/6");
    await screen.press("2");
    expect(screen.header()).toContain("event 4/4  done");
    expect(screen.pane("Log")).toMatch(/branch 2 of 2[\s\S]*3 ├1 ▶ V → B/);
    await screen.press("B", KEY.enter);
    expect(screen.header()).toContain("event 6/6  done");
  });

  it("shows what a rollback would undo, then undoes just that, and redoes it", async () => {
    const screen = await screenOf("fixtures/two-pairs.mpst", { columns: 120, rows: 40 });
    await screen.press("c", ":pane queue\r", "g", "u");
    expect(screen.pane("Queue")).toMatch(
      /↶1 A → B {2}1\n 2 C → D {2}10\n↶3 B → A {2}2\n 4 D → C {2}20\n↶5 A → C {2}2/,
    );
    expect(screen.text()).toContain("this undoes 6 actions");
    await screen.press(KEY.escape);
    expect(screen.text()).not.toContain("↶");
    await screen.press("u", KEY.enter);
    expect(screen.pane("Queue")).toMatch(/\n 1 C → D {2}10\n 2 D → C {2}20\n ⋆/);
    await screen.press("U");
    expect(screen.header()).toContain("done");
  });

  it("explains a variable of a store, and lights its causes", async () => {
    const screen = await screenOf("fixtures/two-pairs.mpst", { columns: 120, rows: 40 });
    await screen.press("c", ":pane monitors\r", "g", "j", "j", "w");
    expect(screen.pane("Why Ann#2")).toMatch(/B → A 2[\s\S]*Ben computed[\s\S]*A → B 1 gave/);
    expect(screen.pane("Queue")).toMatch(/●1 A → B {2}1\n 2 C → D {2}10\n●3 B → A {2}2/);
  });

  it("shows a violation with its place, and its chain of causes", async () => {
    const screen = await screenOf("fixtures/three-buyer-as-printed.mpst");
    expect(screen.header()).toContain("1 warning");
    expect(await screen.press("c")).toMatch(
      /✗ violation three-buyer-as-printed.mpst:28:27 Alice tries y\?\(s\)/,
    );
    await screen.press("w");
    expect(screen.pane("Why the violation")).toContain("V → A 300 came last");
    await screen.press("C");
    expect(screen.header()).toContain("running");
  });

  it("jumps to the bad run that explore finds", async () => {
    const screen = await screenOf("fixtures/two-phase-commit.mpst");
    await screen.press("x");
    expect(screen.header()).toContain("event 11/11  violation");
  });

  it("sets a breakpoint on a source line, and stops there in both directions", async () => {
    const screen = await screenOf("fixtures/three-buyer.mpst");
    await screen.press("v", "G");
    expect(await screen.press("b")).toContain("breakpoint 1: line 35");
    expect(await screen.press(KEY.escape, "c")).toContain("stopped after 8 steps at breakpoint 1");
    expect(await screen.press("l", "l", "l", "C")).toContain("stopped after 2 steps at breakpoint 1");
  });

  it("searches the log, bookmarks an event and shows a difference", async () => {
    const screen = await screenOf("fixtures/three-buyer.mpst");
    await screen.press("c", "/", "300\r");
    expect(screen.header()).toContain("event 4/12");
    await screen.press("n", "M", "quote\r");
    expect(screen.pane("Log")).toContain("▸ 3 @quote ▶ V → A  300");
    await screen.press(":pane log\r", "k", "k", "d");
    expect(screen.pane("From 2 to here")).toContain("+ Seller#2 Out V → A 300");
  });

  it("draws the chart, and inspects a rule", async () => {
    const screen = await screenOf("fixtures/three-buyer.mpst");
    await screen.press(":step 10\r", "m", "l", "s");
    expect(screen.pane("Chart")).toMatch(
      /A Alice +V Seller[\s\S]*├─+"Logicomix"─*▶│[\s\S]*═[\s\S]*◁╌+┤ ⋆ \[Carol\]/,
    );
    await screen.press("s", "i");
    expect(screen.pane("In Seller")).toMatch(
      /stamp: threads Seller; monitors V[\s\S]*conflicts with: .*RollOut Carol/,
    );
  });

  it("reloads an edit, and keeps the run if the edit is broken", async () => {
    const text = readFileSync("fixtures/three-buyer.mpst", "utf8");
    const path = fileWith("edit.mpst", text);
    const screen = await screenOf(path);
    await screen.press("c");
    writeFileSync(path, text.replace("y!<120>", "y!<120"));
    await screen.press("r");
    expect(screen.pane("Errors")).toContain("edit.mpst:28:");
    expect(screen.header()).toContain("event 12/12  done");
    writeFileSync(path, text.replace("y!<120>", "y!<true>"));
    expect(await screen.press("r")).toContain("diverges at event 5, AC Alice Betty");
    expect(screen.header()).toContain("event 4/4  violation");
  });

  it("completes and recalls commands", async () => {
    const screen = await screenOf("fixtures/three-buyer.mpst");
    expect(await screen.press(":", "do", " ", KEY.tab)).toContain(":do Init Seller Alice Betty Carol");
    await screen.press(KEY.enter, ":step 2\r", ":", KEY.up, KEY.enter);
    expect(screen.header()).toContain("event 5/5");
    expect(await screen.press(":stpe\r")).toContain('did you mean "step"?');
  });
});
