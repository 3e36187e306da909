import { expect, test } from "vitest";
import { screenOf } from "./support.js";

const WIDE = { columns: 160, rows: 40 };

test("the panes show a sub-protocol by its name", async () => {
  const screen = await screenOf("fixtures/sub-protocols.mpst", WIDE);
  expect(screen.text()).toMatch(/│ +do Greet\(Proxy, Server\) +│/);
  expect(screen.text()).toContain("next: do Greet(Client, Proxy)");
});

test("each arm of a par has a cursor, in Monitors and in the global type", async () => {
  const screen = await screenOf("fixtures/gateway.mpst", { columns: 200, rows: 55 });
  await screen.press(":step 5\r");
  expect(screen.pane("Global type")).toMatch(
    /par\n +├ arm 1\n +│ \^ choice at Stock[\s\S]*└ arm 2\n▸ +✓ Gateway → Pricing.*\n +\^ Pricing → Gateway.*\n +Gateway → Client/,
  );
  expect(screen.pane("Monitors")).toMatch(
    /├ arm 1 next: receive reserved[\s\S]*└ arm 2 next: receive price\(int\) from Pricing/,
  );
  await screen.press("p");
  expect(screen.pane("Monitors")).toMatch(/├ arm 1 ◊ .*\^Stock&[\s\S]*└ arm 2 ◊ .*\^Pricing&/);
});

test("Source names each thread at its own place, a delegate's too", async () => {
  const screen = await screenOf("fixtures/three-buyer.mpst");
  expect(await screen.press(":step 11\r", "v")).toMatch(/▸z\?\(d\) ←Carol .*▸0 ←Betty/);
});

test("the Global type pane says when there is none", async () => {
  const screen = await screenOf("fixtures/local-types.mpst", WIDE);
  expect(screen.text()).toContain("There is no global type.");
});
