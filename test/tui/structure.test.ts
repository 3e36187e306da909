import { expect, test } from "vitest";
import { screenOf } from "./support.js";

const WIDE = { columns: 160, rows: 40 };

test("the panes show a sub-protocol by its name", async () => {
  const screen = await screenOf("fixtures/sub-protocols.mpst", WIDE);
  expect(screen.text()).toMatch(/│ +do Greet\(Proxy, Server\) +│/);
  expect(screen.text()).toContain("{welcome: do G");
});

test("the Global type pane says when there is none", async () => {
  const screen = await screenOf("fixtures/local-types.mpst", WIDE);
  expect(screen.text()).toContain("There is no global type.");
});
