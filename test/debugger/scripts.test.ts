import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { completions } from "../../src/debugger/commands/index.js";
import { openFile } from "../../src/debugger/open-file.js";
import { Shell } from "../../src/debugger/shell.js";
import { CommandError, InputError, load, UsageError } from "../../src/index.js";
import { folderWith } from "../helpers/runtime.js";
import { example, fileWith, opened } from "./support.js";

describe("expect", () => {
  const sent = () => example("three-buyer", "step 2\nmark here\nmode decoupled\ndo Out Seller");

  test.each([
    ["status running", "status done", "status running"],
    ["unstable", "stable", "unstable, with 1 in flight and 0 marked"],
    ["same 3", "same here", "digest "],
    ["enabled In Alice", "enabled In Betty", "it disabled: no message from the expected sender"],
    ["disabled In Betty", "disabled In", "In Alice enabled"],
    ["history 1", "history 2", "history 1"],
    ["pending 1", "pending 0", "pending 1"],
    ['store V t "Logicomix"', 'store V t "Maus"', '"Logicomix"'],
    ["store Seller x d", "store A p 300", "no p in the store of A"],
    ["order exact", "order swap", "order exact"],
  ])("%s holds, and %s fails with both values", (right, wrong, found) => {
    const run = sent();
    expect(run.execute(`expect ${right}`)).toEqual([]);
    expect(() => run.execute(`expect ${wrong}`)).toThrow(`expected ${wrong}, but found ${found}`);
  });

  test.each([
    ["swap", "expect stable\nexpect unstable", "expected unstable, but found stable"],
    ["swap", "step\nexpect order exact", "the last event has no global transition"],
    [
      "late-delegation",
      "run\nexpect status done",
      "status deadlock: fixtures/late-delegation.mpst:9:55: Worker",
    ],
    ["ping-pong", "run\nexpect store Q n 2\nexpect store Q n 1", "but found 2"],
    ["swap", "expect", "what to expect must be status, stable,"],
    [
      "swap",
      "expect status fine",
      'the status must be running, done, violation, deadlock or exhausted, not "fine"',
    ],
    ["swap", "expect history some", 'the history must be a whole number, not "some"'],
    ["swap", "expect store S n", "write expect store ROLE VAR VALUE"],
    ["swap", "expect store Z n 1", 'there is no role or location "Z"'],
    ["swap", "expect disabled In Sammy", 'there is no location "Sammy"'],
  ])("in %s, %j fails", (name, commands, message) => {
    expect(() => example(name, commands)).toThrow(message);
  });
});

test.each([
  ["stp", 'there is no command "stp"; did you mean "step"?'],
  ["xyzzy", "the commands are do, step,"],
  ["do", "name a step"],
  ["do Acc", 'there is no rule "Acc"; did you mean "AC"?'],
  ["do AC R S", 'there is no location "R"; the role R is played by Radio'],
  ["do In Sam Tess Radio", '"Radio" is one word too many for In'],
  ["step\ndo AC Radio Sam (5)", "only a generated role takes typed values"],
  ["do Init (5)", "Init sends nothing, so it takes no values"],
  ["step -1", 'the number of steps must be a whole number, not "-1"'],
  ["back 1.5", "must be a whole number"],
  ["seed 99999999999999999999", "the seed must be a whole number"],
  ["mode", "the mode must be atomic or decoupled, not nothing"],
  ["queues many", 'queues must be single or local, not "many"'],
  ["state now", "state takes no arguments"],
  ["load", "load needs a file name"],
  ["load fixtures/swap.rmp", "load takes a program or a log, not another script"],
  ["save", "save needs a file name"],
])("%j is refused", (commands, message) => {
  expect(() => example("swap", commands)).toThrow(message);
  expect(() => example("swap", commands)).toThrow(CommandError);
});

describe("a script", () => {
  const TWO = "global First = A -> B : <int>. end\nglobal Second = C -> D : <int>. D -> C : <int>. end";

  test("loads from its own folder, with spaces in the path and a protocol picked", () => {
    const folder = folderWith({
      "my programs/two.mpst": TWO,
      "scripts/S.RMP": 'load "../my programs/two.mpst" --protocol Second\nrun',
    });
    expect(opened(join(folder, "scripts/S.RMP")).state().sessions).toMatchObject([{ protocol: "Second" }]);
  });

  test.each([
    ["CRLF and a byte-order mark", (text: string) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["CR", (text: string) => text.replaceAll("\n", "\r")],
    ["UTF-16", (text: string) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252", (text: string) => Buffer.from(text, "latin1")],
    ["tabs", (text: string) => text.replaceAll(" ", "\t")],
    ["no-break spaces", (text: string) => text.replaceAll(" ", "\u00a0")],
    ["curly quotes", (text: string) => text.replace(/"(.*)"/g, "“$1”")],
    ["decomposed accents", (text: string) => text.replace("mark é", "mark e\u0301")],
  ])("may be saved with %s", (_, saved) => {
    const text = `# é\nload "three-buyer.mpst"\n\n  do Init Seller\nmark é\nstep\nexpect store V t "Logicomix"\ngoto é\n`;
    expect(opened(fileWith("s.rmp", saved(text))).state().event).toBe(1);
  });

  test.each([
    [
      "load swap.mpst\n\n  expect history 3\n",
      InputError,
      "s.rmp:3:3: expected history 3, but found history 0",
    ],
    ["step", InputError, 's.rmp:1:1: no program is open; start with "load FILE"'],
    ["# nothing\n", InputError, "s.rmp:1:1: the script has no commands"],
    ["\nload absent.mpst", UsageError, /s\.rmp:2:1: cannot read .*absent\.mpst: no such file/],
  ])("%j fails with its line", (text, kind, message) => {
    const path = fileWith("s.rmp", text);
    expect(() => load(path)).toThrow(message);
    expect(() => load(path)).toThrow(kind);
  });
});

describe("the library's load", () => {
  test("takes a URL, settings, and a text in place of a file", () => {
    const run = load(pathToFileURL("fixtures/swap.mpst"), { mode: "decoupled", queues: "local" });
    run.execute("# a comment\r\nstep 2\r\n");
    expect(run.state()).toMatchObject({ last: { step: "Out Radio" }, sessions: [{ queues: {} }] });
    expect(load("g.global", { text: "a -> b : m . end" }).state().forward).toEqual(["Init a b"]);
  });

  test("takes the text of a script too", () => {
    expect(load("fixtures/s.rmp", { text: "load swap.mpst\nrun" }).state().status).toBe("done");
  });

  test("throws for bad input, with its place", () => {
    expect(() => load("bad.mpst", { text: "global G = A -> A : <int>. end" })).toThrow(/^bad\.mpst:1:\d+: /);
    expect(() => load("absent.mpst")).toThrow(UsageError);
  });

  test("keeps the open run when another fails to load", () => {
    const run = example("swap", "step");
    expect(() => run.execute(`load ${fileWith("bad.mpst", "global")}`)).toThrow(InputError);
    expect(run.state().last?.step).toBe("Init Radio Sam Tess");
  });
});

test.each([
  ["re", ["reverse", "redo", "reload"]],
  ["do i", ["do Init Ping Pong"]],
  ["MODE d", ["mode decoupled"]],
  ["break label p", ["break label ping", "break label pong"]],
  ["expect status d", ["expect status done", "expect status deadlock"]],
  ["nothing ", []],
])("%j completes", (line, lines) => {
  const shell = new Shell({});
  openFile(shell, "fixtures/ping-pong.mpst");
  expect(completions(shell, line)).toEqual(lines);
});
