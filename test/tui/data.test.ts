// Variables, watches, the message viewer, and the answers of why.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { example, fileWith } from "../debugger/support.js";
import { KEY, screenOf } from "./support.js";

const DOUBLE_CHARGE = "fixtures/double-charge.mpst";
const TWO_RESPONSES = "fixtures/recordings/mcp-two-responses.jsonl";
const MEDIUM = { columns: 120, rows: 40 };

describe("variables", () => {
  it("stand under their thread, newest first, with the changed ones marked", async () => {
    const screen = await screenOf(DOUBLE_CHARGE, MEDIUM);
    await screen.press("x", KEY.escape, ":goto 15\r");
    expect(screen.pane("Processes")).toMatch(/Psp .*\n.*\n +▸lastKey=1 ▸taken=30\n/);
    expect(screen.pane("Processes")).toMatch(/Web .*\n.*\n +attempt=2 amount=30 item="book"\n/);
  });

  it("are watched in a strip that follows the cursor", async () => {
    const screen = await screenOf(DOUBLE_CHARGE);
    await screen.press("x", KEY.escape, "W", "Psp.taken * 2\r");
    expect(await screen.press(":goto 15\r")).toContain("watch  ▸Psp.taken * 2 = 60");
    expect(await screen.press("[")).toContain("watch  Psp.taken * 2 = 0");
    expect(await screen.press("{")).toContain("(no value)");
    expect(await screen.press(":unwatch\r")).not.toContain("watch ");
  });

  it("are printed and watched in scripts too", () => {
    const run = example("ping-pong");
    expect(run.execute("step\nwatch Ping.n\nstep\nstep 2\nprint Ping.n + rounds")).toEqual([
      "watch Ping.n = 0",
      "watch Ping.n = 1",
      "Ping.n + rounds = 4",
    ]);
    expect(() => run.execute("print nobody")).toThrow("nobody has no value here");
  });
});

describe("enter on a message", () => {
  it.each(["queue", "log", "chart", "global"])("opens it from %s", async (pane) => {
    const screen = await screenOf("fixtures/three-buyer.mpst", MEDIUM);
    await screen.press(":step 3\r", `:pane ${pane}\r`, "g", ":match A → V\r");
    if (pane === "chart") await screen.press("g");
    await screen.press(KEY.enter);
    expect(screen.pane("Message")).toMatch(
      /A → V {2}"Logicomix"[\s\S]*three-buyer.mpst:28:3\n +y!<"Logicomix">/,
    );
    expect(await screen.press("q")).toContain("Processes");
  });

  it("shows a recorded one's request, latency and line, and folds its JSON", async () => {
    const screen = await screenOf(TWO_RESPONSES);
    await screen.press(KEY.enter);
    expect(screen.pane("Message")).toMatch(
      /request +tools\/call #4 +line 11\n latency +8 ms\n time .*\n at +mcp-two-responses.jsonl:17/,
    );
    await screen.press("/", "result:\r", " ");
    expect(screen.pane("Message")).toContain("⊞ result:");
    await screen.press("R");
    expect(screen.pane("Message")).toContain("client → server  tools/call #4");
  });
});

describe("why", () => {
  it("fits the failure and its first cause on the smallest screen, and enter travels", async () => {
    const screen = await screenOf(DOUBLE_CHARGE);
    expect(await screen.press("x", KEY.escape)).toMatch(/is false:\s+total = 60, price = 30/);
    await screen.press("w");
    expect(screen.pane("Why the violation")).toMatch(
      /confirmed\(60\).*\n.*paid\(60\).*\n.*taken \+ amount[\s\S]*charge\(1, 30\)/,
    );
    await screen.press("/", "charge(1\r", KEY.enter);
    expect(screen.header()).toContain("event 8/22");
    expect(screen.text()).toContain("travelled");
    await screen.press("g", KEY.enter);
    expect(screen.header()).toContain("event 22/22");
  });

  it("marks only the causes, and has all that came before one key away", async () => {
    const screen = await screenOf(DOUBLE_CHARGE, MEDIUM);
    await screen.press("x", "w", ":zoom queue\r");
    expect(screen.pane("Queue")).toMatch(/●1 Customer → Shop {2}order.*\n 2 Shop → Stock {2}reserve/);
    await screen.press(KEY.escape, "j", KEY.enter, "a");
    expect(screen.pane("All before the violation")).toContain("21 actions");
    await screen.press("G", KEY.enter);
    expect(screen.header()).toContain("event 2/22");
    await screen.press("g", KEY.enter);
    expect(screen.header()).toContain("event 22/22");
    expect(await screen.press("a")).toContain("Why the violation");
  });

  it("of a recording travels to the earlier message", async () => {
    const screen = await screenOf(TWO_RESPONSES);
    await screen.press("w", "j", "j", KEY.enter);
    expect(screen.header()).toContain("event 17/42");
    expect(screen.pane("Why the fault")).toContain("A request must get only one response");
  });
});

it("a recording's Monitors lists the open instances, and Global type follows the message's", async () => {
  const screen = await screenOf(TWO_RESPONSES, { columns: 200, rows: 55 });
  expect(screen.pane("Global type")).toContain("Call 4 is closed");
  await screen.press(":goto 12\r");
  expect(screen.pane("Monitors")).toMatch(/▸Call 4 {2}tools\/call #4 {2}expects any response[\s\S]*Call 3/);
  expect(screen.pane("Global type")).toMatch(
    /Call 4 has had 1 message[\s\S]*\^ +Callee -> Caller : any response/,
  );
  await screen.press(":goto 17\r");
  expect(screen.pane("Monitors")).not.toContain("Call 4");
  await screen.press("h");
  expect(screen.pane("Monitors")).toContain("Call 4");
});

it("stray output is marked itself, and not the message before it", async () => {
  const lines = readFileSync("fixtures/recordings/mcp-session.jsonl", "utf8").split("\n").slice(0, 3);
  const stray = JSON.stringify({ from: "server", to: "client", text: "listening" });
  const screen = await screenOf(fileWith("stray.jsonl", [...lines, stray, ""].join("\n")), {
    columns: 200,
    rows: 55,
  });
  expect(screen.pane("Chart")).toMatch(/─notifications\/initialized.*\n +✗ .*listening/);
  expect(screen.pane("Message")).toMatch(/^.*\n ✗ [\s\S]*is not at fault/);
  expect(screen.pane("Global type")).toMatch(/✗ .*(must|slice)/);
});

it("Monitors shows the values that guards will read", async () => {
  const text = "global G = A -> B : ask(asked: int). B -> A : give(given: int) where given <= asked";
  const screen = await screenOf(fileWith("guard.mpst", text));
  await screen.press("l", ":do AS A B ask (20)\r");
  expect(screen.pane("Monitors")).toMatch(/B next: send give.*\n(.*\n)? +knows asked=20/);
});
