import { expect, test } from "vitest";
import { fromJson, showValue } from "../../src/engine/index.js";
import { Typesetter } from "../../src/tui/text.js";
import { KEY, screenOf } from "./support.js";

async function atDoubleCharge(size = {}) {
  const screen = await screenOf("fixtures/double-charge.mpst", size);
  await screen.press("x");
  return screen;
}

test("a bad run opens on its problem, with every thread's variables in view", async () => {
  const screen = await atDoubleCharge();
  expect(screen.text()).not.toContain("Explore");
  expect(screen.text()).toContain("total = 60, price = 30");
  expect(screen.pane("Processes")).toContain("taken=30");
  expect(screen.footer()).toContain("w why");
});

test("switching the list of why is no travel", async () => {
  const screen = await atDoubleCharge();
  expect(await screen.press("w", "a")).toContain("All before");
  expect(screen.text()).not.toContain("travelled");
});

test("a row of why that wraps still says when it happened", async () => {
  const screen = await atDoubleCharge({ columns: 56, rows: 30 });
  await screen.press("w", "z");
  expect(screen.text()).toMatch(/price = 30 +event 22/);
});

test("a program's message opens with its receipt, its variables and its request or reply", async () => {
  const screen = await atDoubleCharge();
  await screen.press(":pane queue\r", "/charge(2\r", KEY.enter);
  const message = screen.pane("Message");
  expect(message).toMatch(/received Psp#4\n reply +Bank → Shop +paid\(60\)/);
  expect(message).toMatch(/key: 2\n +amount: 30/);
  await screen.press("R");
  expect(screen.pane("Message")).toMatch(/received not yet\n answers +Shop → Bank +charge\(2, 30\)/);
});

test("a session is filtered by the name on which it was opened", async () => {
  const screen = await atDoubleCharge();
  expect(await screen.press(":filter session k\r")).toContain("pass the filter session k");
});

test("a joiner that joins nothing is spelt out, and one inside an emoji is kept", () => {
  const typesetter = new Typesetter(false);
  expect(typesetter.safe("👩\u200d…")).toBe("👩\\u{200d}…");
  expect(typesetter.safe("👩\u200d💻")).toBe("👩\u200d💻");
});

test("a value is never cut in the middle of a character", () => {
  for (let limit = 1; limit < 16; limit++)
    for (const value of ["💻💻💻💻💻", fromJson({ a: "💻💻💻💻💻" })])
      expect(showValue(value, limit)).not.toMatch(/\\u|\p{Surrogate}/u);
});
