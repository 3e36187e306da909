import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { readLineBlocks } from "../../../src/history/log/lines.js";
import { readLog } from "../../../src/history/log/read.js";
import { replaceFile } from "../../../src/support/files.js";
import { example, fileWith, opened } from "../../debugger/support.js";
import { folderWith } from "../../helpers/runtime.js";
import { resealed, sampleLines } from "./support.js";

/** A header, the settings, 17 events and the cursor. */
const LINES = sampleLines("delegation");
const TEXT = `${LINES.join("\n")}\n`;

function read(content: string | Buffer) {
  const { run, fault } = readLog(readLineBlocks(fileWith("run.rmplog", content)));
  return { events: run?.timeline.event ?? null, ...fault };
}

describe("a log that was cut short", () => {
  test("loses only its last line, wherever the cut falls", () => {
    for (let end = LINES[0].length; end < TEXT.length - 1; end += 7) {
      const lines = TEXT.slice(0, end).trimEnd().split("\n");
      const whole = lines.filter((line) => LINES.includes(line)).length;
      const { run, fault } = readLog([lines]);
      expect(run?.timeline.event).toBe(Math.max(0, whole - 2));
      expect(fault).toMatchObject({ severity: "warning", line: lines.length });
    }
  });

  test("opens with a warning that names the line", () => {
    const path = fileWith("run.rmplog", TEXT.slice(0, TEXT.indexOf("Beta")));
    const run = example("swap");
    expect(run.execute(`load ${path}`)).toEqual([`${path}:12: the last line is cut short, and was left out`]);
    expect(run.state().event).toBe(9);
  });
});

describe("a log that was edited", () => {
  const event = (fields: object): string => JSON.stringify({ type: "event", ...fields });

  test.each([
    [
      event({ step: "AC Alice Betty" }),
      "AC Alice Betty is not enabled at event 4: the receiver expects another sender",
    ],
    [event({ step: "AC Seller Bob" }), 'there is no location "Bob"'],
    [event({ step: "Send Seller" }), 'there is no rule "Send"'],
    [event({ step: "AC" }), "it names no location"],
    [event({ step: 4 }), 'the field "step" is missing or wrong'],
    [event({ step: "AC Seller Betty", values: "1 +" }), '"values" is not a list of values'],
    [event({ step: "AC Seller Betty", values: "1" }), "only a generated role takes typed values"],
    [event({ step: "AC Seller Betty", answers: [["Seller", { op: "return" }]] }), "not live code"],
    ['{"type":"fork","branch":2,"event":0}', "there is no event 0 on branch 2"],
    ['{"type":"mark","name":"m","branch":1,"event":9}', "there is no event 9 on branch 1"],
    ['{"type":"mark","name":"m\\nstep","branch":1,"event":1}', 'the field "name" is missing or wrong'],
    ['{"type":"note"}', 'the field "type" is missing or wrong'],
    ["[1]", "the line is not a record"],
    ['{"type":"ev', "the line is not JSON"],
  ])("to hold %s opens up to that line", (line, cause) => {
    expect(read(LINES.with(5, line).join("\n"))).toEqual({
      events: 3,
      severity: "error",
      line: 6,
      message: expect.stringContaining(cause),
    });
  });

  test("so that it still replays is found out by its checksum", () => {
    const edited = TEXT.replace("y!<120>", "y!<121>");
    expect(read(edited)).toMatchObject({ events: 17, line: 20, message: expect.stringContaining("edited") });
    expect(read(resealed(edited.trimEnd().split("\n")).join("\n"))).toEqual({ events: 17 });
  });

  test("to go on past its end, or to lack a live role's answer, says so", () => {
    expect(read(TEXT + TEXT)).toMatchObject({ line: 21, message: "this line follows the closing record" });
    const mute = sampleLines("live-role").with(3, event({ step: "AS Ping Pong ping" }));
    expect(read(mute.join("\n"))).toMatchObject({
      events: 1,
      line: 4,
      message: "it lacks the answer of Ping",
    });
  });

  test("fails the load, which leaves the valid part open", () => {
    const path = fileWith("run.rmplog", LINES.toSpliced(5, 1).join("\n"));
    const run = example("swap");
    expect(() => run.execute(`load ${path}`)).toThrow(
      /run\.rmplog:6: .* not enabled .*; all before it is open/,
    );
    run.execute("expect history 2\nrun\nexpect status done");
  });
});

test.each([
  [
    "of a newer version",
    TEXT.replace('"version":1', '"version":3'),
    "version 3, newer than this rmp-tui reads",
  ],
  ["of no version", TEXT.replace('"version":1', '"version":"one"'), 'version is "one"'],
  ["that is empty", "\n \n", "the file is empty"],
  ["that is a program", "global G = end", "this is not an rmp-tui log"],
  ["that is other JSON", '{"role": "A", "op": "send"}\n', "this is not an rmp-tui log"],
  ["that is binary", Buffer.from([0x89, 0x50, 0, 0, 0xff, 10, 0]), "this is not an rmp-tui log"],
  ["cut in its header", TEXT.slice(0, 200), "its header is cut short"],
  [
    "whose program is broken",
    TEXT.replace("global Three", "glbal Three"),
    "does not load: three-buyer.mpst:",
  ],
  [
    "that lacks an import",
    TEXT.replace("type title", 'import \\"package.json\\" type title'),
    "does not load",
  ],
])("a log %s is refused at its first line", (_, content, cause) => {
  expect(read(content)).toEqual({
    events: null,
    severity: "error",
    line: 1,
    message: expect.stringContaining(cause),
  });
});

test.each([
  ["CRLF", TEXT.replaceAll("\n", "\r\n")],
  ["a byte-order mark and blank lines", `\ufeff${TEXT.replaceAll("\n", "\n\n")}`],
  ["UTF-16LE", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["UTF-16BE", Buffer.from(TEXT, "utf16le").swap16()],
])("a log that was passed on with %s is whole", (_, content) => {
  expect(read(content)).toEqual({ events: 17 });
});

test.each([-2, -1, 0])("lines and characters survive the edge of a block, %i bytes away", (offset) => {
  for (const edge of ["\r\n", "\n\n", "€\n"]) {
    const text = `${"x".repeat(2 ** 20 + offset)}${edge}last`;
    const lines = [...readLineBlocks(fileWith("long", text))].flat();
    const short = (all: string[]) => all.map((line) => line.slice(-4));
    expect(short(lines)).toEqual(short(text.split(/\r?\n/)));
  }
});

test("nothing but reload runs the code that a log names", () => {
  const folder = folderWith({
    "p.mpst": 'global G = A -> B : <int>. A -> B : <int>. end\nprocess A = request k(G @ A) from "./a.mjs"',
    "a.mjs": `import { writeFileSync } from "node:fs";
      writeFileSync(new URL("ran", import.meta.url), "");
      export default async (s) => { await s.send("B", 1); await s.send("B", 2); };`,
  });
  const [log, ran] = [join(folder, "run.rmplog"), join(folder, "ran")];
  opened(join(folder, "p.mpst"), `step 2\nsave ${log}`).close();
  rmSync(ran);
  const run = opened(log, "back 2\nstep 2\nrollback A#1\nredo");
  for (const command of ["step", "explore"])
    expect(() => run.execute(command)).toThrow('a log never runs code; "reload" runs it');
  expect(existsSync(ran)).toBe(false);
  run.execute("reload\nrun\nexpect status done");
  expect(existsSync(ran)).toBe(true);
});

describe("saving", () => {
  test("keeps the old file whole, and leaves no draft, if it fails halfway", () => {
    const path = fileWith("run.rmplog", TEXT);
    function* chunks() {
      yield "the first half";
      throw Object.assign(new Error("no space"), { code: "ENOSPC" });
    }
    expect(() => replaceFile(path, chunks())).toThrow(`cannot write ${path}: the disk is full`);
    expect([readFileSync(path, "utf8"), readdirSync(dirname(path))]).toEqual([TEXT, ["run.rmplog"]]);
  });

  test("writes through a link, and keeps a private file private", () => {
    const path = fileWith("run.rmplog", "old");
    chmodSync(path, 0o600);
    symlinkSync(path, `${path}.link`);
    replaceFile(`${path}.link`, ["new"]);
    expect([readFileSync(path, "utf8"), statSync(path).mode & 0o777]).toEqual(["new", 0o600]);
  });
});
