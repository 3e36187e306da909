import { describe, expect, it } from "vitest";
import { fileWith } from "../debugger/support.js";
import { KEY, screenOf } from "./support.js";

const THREE_BUYER = "fixtures/three-buyer.mpst";
const times = (count, key) => Array(count).fill(key);

describe("stepping by keys", () => {
  it.each([
    [80, 24],
    [160, 50],
  ])("goes to the end and back in both modes at %i×%i", async (columns, rows) => {
    const screen = await screenOf(THREE_BUYER, { columns, rows });
    for (const title of ["Processes", "Monitors", "Queue", "Global type", "Steps", "Log"])
      expect(screen.pane(title)).toContain(title);
    await screen.press(...times(12, KEY.right));
    expect(screen.header()).toContain("atomic  event 12/12  done · stable");
    expect(screen.pane("Queue")).toContain('10 V → B  "2027-01-15"');
    await screen.press(...times(12, KEY.left), "m");
    expect(screen.pane("Processes")).toContain("Seller [V] request d(");
    await screen.press(...times(22, "l"));
    expect(screen.header()).toContain("decoupled  event 46/46  done");
    expect(await screen.press(...times(33, "h"))).toContain("no step back: this is the start");
    expect(screen.header()).toContain("event 78/78");
    expect(screen.text().split("\n")).toHaveLength(rows);
  });

  it("shows a message in flight in every pane", async () => {
    const screen = await screenOf(THREE_BUYER);
    await screen.press("l", "m", "l");
    expect(screen.pane("Global type")).toMatch(/FVal1 exact[\s\S]*▸⋆ A → \^V : <title>/);
    expect(screen.pane("Queue")).toMatch(/⋆ 1 message in flight\n▸ +A → V {2}"Logicomix"/);
    expect(screen.pane("Monitors")).toContain("▸A next: receive <price> from V");
    await screen.press("p");
    expect(screen.pane("Monitors")).toContain("▸A ◊ V!<title>. ^V?<price>");
    await screen.press("l", "h");
    expect(screen.pane("Monitors")).toMatch(/A ◆[\s\S]*V ◆/);
    expect(await screen.press("l")).toContain("a rollback is under way");
  });

  it("shows delegation, the running function and the stack", async () => {
    const screen = await screenOf(THREE_BUYER);
    await screen.press(...times(10, "l"));
    expect(screen.pane("Processes")).toMatch(/Carol +\[C\] as B: z!<"Urbino[\s\S]*inside code\(\*\)/);
    expect(await screen.press("p")).toContain("κ Carol#3 code(*)");
    const choice = await screenOf("fixtures/buyer-seller.mpst");
    await choice.press("llll", "1");
    expect(choice.pane("Processes")).toContain("chose ok (not quit)");
    expect(await choice.press("p")).toContain("stack {quit}");
    expect(choice.pane("Global type")).toContain("✓ B → V : ok  ✗ quit: end");
  });

  it("puts a choice to the user, and holding the arrow key does not answer it", async () => {
    const screen = await screenOf("fixtures/buyer-seller.mpst");
    await screen.press(...times(6, KEY.right));
    expect(screen.header()).toContain("event 3/3");
    expect(screen.pane("Buyer must choose")).toMatch(
      /1 ▶ B → V {2}ok +AS Buyer Seller ok\n 2 ▶ B → V {2}quit/,
    );
    await screen.press(KEY.down, KEY.enter);
    expect(screen.header()).toContain("event 4/4  done");
    expect(screen.text()).not.toContain("must choose");
  });

  it("takes a listed step by its number, and says why a key cannot act", async () => {
    const screen = await screenOf("fixtures/two-pairs.mpst");
    await screen.press("1", "2");
    expect(screen.pane("Log")).toMatch(/▸2 ▶ C → D {2}10 +AC Cat Dan/);
    expect(screen.pane("Global type")).toContain("swap Sw1");
    expect(await screen.press("9")).toContain("there is no step 9");
    expect(await screen.press("]")).toContain("this branch ends at event 2");
    expect(await screen.press("Y")).toContain("the key Y does nothing");
  });

  it("drives the run from the global type, with the two sequences side by side", async () => {
    const screen = await screenOf(THREE_BUYER);
    await screen.press(":step 9\r", ":pane global\r", KEY.enter);
    expect(screen.pane("FVal1")).toMatch(/│ Beta Carol\n FVal1 B → V : <address> │ Out Carol/);
  });

  it("shows local queues with starred rules", async () => {
    const screen = await screenOf(THREE_BUYER, { columns: 120, rows: 60 });
    await screen.press(":step 5\r", "L", "p");
    expect(screen.pane("Queues \\(local\\)")).toMatch(/s\[B\]\n.1 V → B {2}300\n.2 A → B {2}120/);
    expect(screen.pane("Log")).toContain("AC* Alice Betty");
  });

  it("lets the user type a generated role's values", async () => {
    const screen = await screenOf(fileWith("bare.mpst", "global G = A -> B : {ask(int): end, quit: end}"));
    expect(await screen.press("l", "l", "e")).toContain(":do AS A B ask (1");
    await screen.press("\x7f", "42", KEY.enter);
    expect(screen.pane("Queue")).toContain("A → B  ask(42)");
  });

  it("shows a role that runs ahead of a choice", async () => {
    const text = "global G = A -> B : {l: C -> D : <int>, r: C -> D : <int>}";
    const screen = await screenOf(fileWith("ahead.mpst", text), { columns: 120 });
    await screen.press("l", ":do AC C D\r");
    expect(screen.pane("Global type")).toMatch(
      /swap Sw2[\s\S]*✓ C → D 1 {2}ahead of the choice\n \^ choice at A/,
    );
  });

  it("stays readable deep in a loop, and esc stops an endless run", async () => {
    const screen = await screenOf(fileWith("loop.mpst", "global G = rec Round. A -> B : <int>. Round"));
    await screen.press(":step 100001\r");
    expect(screen.pane("Global type")).toContain("▸✓ A → B : <int>  ↻ Round 100,000");
    await screen.type("c");
    await expect.poll(screen.text).toContain("esc stops");
    await screen.type(KEY.escape);
    expect(screen.text()).toContain("stopped at event");
    expect(screen.controller.isBusy).toBe(false);
  });
});
