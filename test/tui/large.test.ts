// Filters, searches and the timeline; and protocols that do not fit.
import { describe, expect, it } from "vitest";
import { fileWith } from "../debugger/support.js";
import { KEY, screenOf } from "./support.js";

const THREE_BUYER = "fixtures/three-buyer.mpst";
const MEDIUM = { columns: 120, rows: 40 };

describe("a filter", () => {
  it.each([
    ["role C", 2],
    ["C", 2],
    ["if value == 300", 2],
    ['if from == "V"', 3],
    ["session s", 10],
  ])("by %s holds for the log, the queue and the chart", async (filter, messages) => {
    const screen = await screenOf(THREE_BUYER, { columns: 200, rows: 55 });
    await screen.press(":step 9\r", "c", "f", `${filter}\r`);
    const expected = filter.endsWith("C") ? messages + 1 : messages;
    for (const pane of ["Queue", "Chart"]) expect(screen.pane(pane)).toContain(`${expected} of 10`);
    expect(screen.pane("Log")).toMatch(/\d+ of 12 · /);
    expect(await screen.press("f", KEY.enter)).toContain("the filter is off");
  });

  it("by a label keeps a recorded call with its answer, and a misspelt one is refused", async () => {
    const screen = await screenOf("fixtures/recordings/mcp-two-responses.jsonl", MEDIUM);
    await screen.press(":filter label ping\r");
    expect(screen.pane("Chart")).toMatch(/2 of 41[\s\S]*ping #6[\s\S]*result #6 of ping/);
    expect(await screen.press(":filter label pnig\r")).toContain('did you mean "ping"?');
  });
});

describe("a search", () => {
  it("goes both ways with a count, and wraps round", async () => {
    const screen = await screenOf(THREE_BUYER);
    expect(await screen.press("c", "/", "120\r")).toContain('event 8 holds "120": match 2 of 2');
    expect(await screen.press("n")).toContain("event 5 holds");
    expect(await screen.press("N")).toContain("event 8 holds");
    expect(await screen.press("N")).toContain("match 1 of 2");
  });

  it("is of the pane that has the focus", async () => {
    const screen = await screenOf(THREE_BUYER);
    expect(await screen.press("v", "/", "process\r")).toMatch(/"process" in Source: match \d of \d/);
    expect(screen.header()).toContain("event 0/0");
  });
});

it("the timeline shows problems and marks, which keys and shares reach", async () => {
  const screen = await screenOf("fixtures/recordings/mcp-two-responses.jsonl");
  await screen.press(":goto 25%\r", "M", "early\r", "{");
  expect(screen.text()).toMatch(/\n ●─+⚑─+✗─+!/);
  expect(await screen.press(">")).toContain("problem 1 of 4, at event 18");
  expect(await screen.press("<")).toContain("problem 4 of 4");
});

it("says whether the cursor has rewound or travelled", async () => {
  const screen = await screenOf(THREE_BUYER);
  expect(await screen.press("lll", "h")).toMatch(/event 4\/4[\s\S]*rewound/);
  expect(await screen.press("[")).toMatch(/event 3\/4[\s\S]*travelled/);
});

it("the chart counts the lifelines out of sight, pans to them and hides others", async () => {
  const ring = Array.from({ length: 12 }, (_, at) => `Service${at} -> Service${(at + 1) % 12} : step${at}`);
  const screen = await screenOf(fileWith("ring.mpst", `global Ring = ${ring.join(". ")}`));
  await screen.press("c", "s");
  for (const at of ring.keys()) expect(screen.pane("Chart")).toContain(`step${at}`);
  expect(screen.pane("Chart")).toMatch(/\d more/);
  await screen.press(...")".repeat(12));
  expect(screen.pane("Chart")).toMatch(/‹ \d more.*\n.*Service11/);
  await screen.press("-", "Service11\r");
  expect(screen.pane("Chart")).toMatch(/1 hidden[\s\S]*Service10 → Service11 {2}step10/);
});

it("the global type folds, and stays a tree at any depth", async () => {
  const nested = (depth) =>
    depth === 40 ? "end" : `A -> B : { stop${depth}: end, deeper${depth}: ${nested(depth + 1)} }`;
  const screen = await screenOf(fileWith("deep.mpst", `global G = ${nested(0)}`));
  await screen.press(":zoom global\r");
  for (let level = 0; level < 40; level++) {
    await screen.press("G");
    if (screen.text().includes("⊞")) await screen.press(" ");
  }
  expect(screen.pane("Global type")).toMatch(
    /‹\d+ +choice at A\n.‹\d+ +├ A → B : stop39. end\n▌‹\d+ +└ A → B : deeper39/,
  );
  await screen.press("g", "/", "deeper0\r", " ");
  expect(screen.pane("Global type")).not.toContain("deeper1");
});
