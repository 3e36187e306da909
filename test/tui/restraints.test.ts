import { expect, it } from "vitest";
import { fileWith } from "../debugger/support.js";
import { KEY, screenOf } from "./support.js";

const ROOMY = { columns: 140, rows: 40 };

it("shows what can no longer be undone, and refuses to rewind it", async () => {
  const text = "global G = A -> B : ask. C -> D : m [undo 2]. A -> B : pay [undo 0]. B -> A : thanks";
  const screen = await screenOf(fileWith("pay.mpst", text), ROOMY);
  await screen.press("c");
  expect(screen.pane("Global type")).toMatch(
    /■ A → B : ask\n.*✓ C → D : m \[undo 2\] {2}2 left\n.*■ A → B : pay \[undo 0\] {2}spent\n.*✓ B → A : thanks/,
  );
  await screen.press("h", "h");
  expect(screen.header()).toContain("event 6/6");
  expect(screen.text()).toContain("the exchange A → B : pay is spent: it is marked [undo 0]");
  expect(screen.pane("Steps")).toMatch(/■ A → B : pay is spent: \[undo 0\] at\s+pay.mpst:1:60/);
  expect(screen.pane("Steps")).not.toContain("undo pay");
});

it("shows the branches that were tried, and offers only those that the discipline leaves", async () => {
  const screen = await screenOf(fileWith("two.mpst", "global G = A -> B : { l, r }"), ROOMY);
  await screen.press("l", "1", "h");
  expect(screen.pane("Steps")).toMatch(/1 ▶ A → B {2}l {2}↩ tried[\s\S]*↩ A tried l$/m);
  await screen.press(":discipline forget\r");
  expect(screen.header()).toContain("forget");
  expect(screen.pane("Steps")).toMatch(/1 ▶ A → B {2}r.*\n.*2 ◀[\s\S]*A tried l \(forgotten\)/);
  await screen.press("1");
  expect(screen.pane("Global type")).toContain("r  tried l (forgotten)");
  await screen.press("h");
  expect(screen.header()).toContain("exhausted");
});

it("previews the rollback of the discipline in force", async () => {
  const screen = await screenOf("fixtures/two-pairs.mpst", ROOMY);
  await screen.press("c", ":discipline backtrack\r", ":pane queue\r", "g", "u");
  expect(screen.text()).toContain("this undoes 10 actions");
  await screen.press(KEY.enter);
  expect(screen.text()).toContain("rolled back 10 actions");
});
