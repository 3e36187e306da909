// Panels, focus, the footer and the command line.

import { rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { openRecording } from "../../src/debugger/recording.js";
import { loadProgram } from "../../src/protocol/program.js";
import { fileInput } from "../../src/traffic/reading/inputs.js";
import { importTraces } from "../../src/traffic/traces/import.js";
import { hasStyles } from "../../src/tui/theme.js";
import { fileWith } from "../debugger/support.js";
import { KEY, pasted, screenOf } from "./support.js";

const THREE_BUYER = "fixtures/three-buyer.mpst";
const BUYER_SELLER = "fixtures/buyer-seller.mpst";

describe("panels and focus", () => {
  it("scrolls the help at the first key, by pages that skip no line, and stops at its end", async () => {
    const screen = await screenOf(THREE_BUYER);
    const lines = () => screen.pane("Help").split("\n").slice(1);
    await screen.press("?");
    const top = lines();
    await screen.press(KEY.down);
    expect(lines().slice(0, -1)).toEqual(top.slice(1));
    await screen.press("g");
    const read = new Set(lines());
    for (let page = 0; page < 20; page++) {
      await screen.press(KEY.pageDown);
      for (const line of lines()) read.add(line);
    }
    const bottom = lines();
    await screen.press(KEY.up);
    expect(lines().slice(1)).toEqual(bottom.slice(0, -1));
    screen.controller.resize({ columns: 80, rows: 400 });
    await screen.press("g");
    expect(new Set(lines())).toEqual(read);
  });

  it("goes back one place with each esc", async () => {
    const screen = await screenOf(THREE_BUYER);
    await screen.press("c", "s", "k", "k", "u", "v");
    expect(screen.text()).toContain("[Source]");
    expect(await screen.press(KEY.escape)).toContain("[Roll back Carol#4?]");
    expect(await screen.press(KEY.escape)).toMatch(/\[Chart\][\s\S]*▌/);
    expect(await screen.press(KEY.escape)).toContain("[Steps]");
  });

  it("leaves a pane in focus when a panel that tab came round to is closed", async () => {
    const screen = await screenOf(THREE_BUYER);
    await screen.press("i", KEY.tab, KEY.backTab);
    expect(await screen.press(KEY.escape)).toContain("[Steps]");
  });

  it("selects in a visible pane when the focused one has no room", async () => {
    const screen = await screenOf(THREE_BUYER, { columns: 60, rows: 15 });
    expect(await screen.press(KEY.down)).toMatch(/\[Processes\].*\n│▌Seller/);
  });

  it("shows what enter would delete, and drops a list that is out of date", async () => {
    const screen = await screenOf(BUYER_SELLER);
    await screen.press(":break label ok\r", ":break\r");
    expect(screen.pane("Breakpoints")).toContain("▌1  label ok");
    expect(await screen.press(":break label quit\r")).not.toContain("Breakpoints");
  });

  it("walks the global type by enter alone", async () => {
    const screen = await screenOf(THREE_BUYER);
    await screen.press("l", KEY.tab, ...Array(6).fill(KEY.enter));
    expect(screen.pane("Queue")).toMatch(/1 A → V {2}"Logicomix"\n ⋆ 1 message in flight\n▸ +V → A {2}300/);
  });

  it("shows the selection among the rows of a rollback preview, and keeps its count", async () => {
    const screen = await screenOf(THREE_BUYER);
    await screen.press("c", "u", KEY.down);
    expect(screen.raw()).toMatch(hasStyles ? /\[7m/ : /▌V → B {2}receive/);
    expect(screen.text()).toContain("this undoes 1 action");
  });
});

describe("the header and the footer", () => {
  it("offer only the keys that act on the selection", async () => {
    const screen = await screenOf(BUYER_SELLER);
    await screen.press("llll");
    expect(screen.footer()).not.toContain("type values");
    await screen.press("1", ":pane log\r", "k");
    expect(screen.footer()).toMatch(/enter open {2}t travel {2}w why {2}u rollback {2}d diff/);
    await screen.press("g");
    expect(screen.footer()).not.toContain("rollback");
    const generated = await screenOf("fixtures/ParcelLocker.scr");
    await generated.press("lll");
    expect(generated.footer()).toContain("e type values");
  });

  it("keep the way to the help beside a long name and a warning", async () => {
    const screen = await screenOf("fixtures/three-buyer-as-printed.mpst");
    expect(screen.header()).toMatch(/1 warning +\? help/);
  });

  it("keep their word that q quits a long run, after other keys too", async () => {
    const screen = await screenOf(fileWith("loop.mpst", "global G = rec Round. A -> B : <int>. Round"));
    await screen.type("c");
    await expect.poll(screen.footer).toContain("esc stop  q quit");
    await screen.type("lq");
    expect(screen.controller.hasQuit).toBe(true);
  });
});

describe("the command line", () => {
  it("takes a paste as text, and runs its lines once they are entered", async () => {
    const screen = await screenOf(BUYER_SELLER);
    expect(await screen.press(pasted(":step\r# so far\rmark quote\rstep 9\rmark never\r"))).toContain(
      ":step",
    );
    expect(screen.header()).toContain("event 0/0");
    expect(await screen.press(KEY.enter)).toContain("Buyer must choose");
    expect([...screen.controller.shell.run.timeline.marks.keys()]).toEqual(["quote"]);
  });

  it("deletes forward, and keeps the draft while older lines are recalled", async () => {
    const screen = await screenOf(THREE_BUYER);
    await screen.press(":step\r", ":step 52", KEY.left, KEY.left, KEY.delete, KEY.up, KEY.down, KEY.enter);
    expect(screen.header()).toContain("event 3/3");
  });

  it("keeps the present completion in view", async () => {
    const screen = await screenOf(THREE_BUYER);
    expect(await screen.press(":", KEY.tab, KEY.backTab)).toMatch(/ {2}quit *\n.*\n:quit/);
  });
});

describe("real implementations", () => {
  it("shows live code's line and its output, which rewinds, and says when it has returned", async () => {
    const screen = await screenOf("fixtures/live-ping.mpst", { columns: 160, rows: 60 });
    await screen.press(":step 5\r");
    expect(screen.pane("Processes")).toMatch(/live-ping.ts:6 await s.select[\s\S]*│ round 2/);
    expect(screen.pane("Source")).toMatch(/6 {5}▸await s.select[\s\S]*── live-ping.mpst/);
    await screen.press("h");
    expect(screen.pane("Processes")).not.toContain("round 2");
    await screen.press("c");
    expect(screen.pane("Processes")).toMatch(/Ping \[P\] finished\n/);
    expect(await screen.press("v")).toMatch(/←Ping returned[\s\S]*←Pong/);
  });

  it("shows what a trace's record means, and its line with or without the file", async () => {
    const program = loadProgram(fileWith("p.mpst", "global G = P -> Q : ping(int). Q -> P : pong(int)"), {});
    const records = [
      { role: "P", op: "send", peer: "Q", label: "ping", values: [5] },
      { role: "Q", op: "receive", peer: "P", label: "ping", values: [5] },
      { role: "Q", op: "send", peer: "P", label: "pang", values: [5] },
    ];
    const trace = fileWith("t.jsonl", records.map((record) => JSON.stringify(record)).join("\n"));
    const { sessions } = await importTraces(program.main, [fileInput(trace)]);
    const screen = await screenOf((shell) => openRecording(shell, program, sessions[0]));
    expect(screen.pane("Problems")).toContain("✗ t.jsonl:3 Q tries send pang(5)");
    expect(await screen.press(":zoom processes\r")).toContain("Q ✗ t.jsonl:3 send pang(5) to P");
    expect(await screen.press("v")).toMatch(/1 ▸\{"role":"P".*←P's last[\s│]+record[\s\S]*▸3 ▸\{"role":"Q"/);
    rmSync(trace);
    const without = await screenOf((shell) => openRecording(shell, program, sessions[0]));
    expect(await without.press("v")).toContain('▸t.jsonl:3 ▸{"role":"Q"');
  });
});
