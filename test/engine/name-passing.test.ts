import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkProgram } from "../../src/protocol/check/program.js";
import { loadProgram } from "../../src/protocol/program.js";
import { rmpTui } from "../cli/support.js";
import { folderWith } from "../helpers/runtime.js";

const ERRAND = "global G = A -> B : <chan(C!<int>)>. A -> C : <int>";
const RELAY = "global G = A -> B : <chan(C!<int>)>. B -> D : <chan(C!<int>)>. A -> C : <int>";
const GAME = `module M; data <java> "java.lang.Integer" from "rt.jar" as int;
global protocol G(role A, role B, role C) { (Game@A) from A to B; move(int) from A to C; }
global protocol Game(role A, role C) { move(int) from A to C; }`;

const role = (name: string, body: string) =>
  `process P${name} = ${name === "A" ? "request" : "accept"} k(x : G @ ${name}). ${body}`;

async function open(...lines: string[]) {
  const folder = folderWith({
    "p.mpst": lines.join("\n"),
    "M.scr": GAME,
    "back.rmp": "load p.mpst\nrun\nreverse",
  });
  const { stdout } = await rmpTui(folder, "run p.mpst");
  return {
    folder,
    codes: checkProgram(loadProgram(join(folder, "p.mpst"))).map(({ code }) => code),
    printed: stdout,
  };
}

describe("an endpoint sent as a value", () => {
  it("runs in three atomic steps, and rewinds", async () => {
    const { folder, codes, printed } = await open(ERRAND, role("A", "x!<x>"), role("B", "x?(z). z!<1>"));
    expect(codes).toEqual([]);
    expect(printed).toMatch(/AC PB C .*A → C 1[\s\S]*done after 3 steps/);
    expect((await rmpTui(folder, "replay back.rmp")).stdout).toMatch(/RAC PB C[\s\S]*RAC PA PB[\s\S]*RInit/);
  });

  it("can be sent on", async () => {
    const parts = [role("A", "x!<x>"), role("B", "x?(z). x!<z>"), role("D", "x?(z). z!<4>")];
    expect(await open(RELAY, ...parts)).toMatchObject({
      codes: [],
      printed: expect.stringMatching(/AC PD C .* 4[\s\S]*done/),
    });
  });

  it.each([
    ["nobody", [ERRAND]],
    ["its sender", [ERRAND, role("A", "x!<x>")]],
    ["its receiver", [ERRAND, role("B", "x?(z). z!<1>")]],
    ["nobody, in a relay", [RELAY]],
  ])("runs with processes for %s", async (_, lines) => {
    expect(await open(...lines)).toMatchObject({
      codes: [],
      printed: expect.stringMatching(/A → C 1[\s\S]*done/),
    });
  });

  it.each([
    ["used again", ERRAND, "x!<x>. x!<2>", "x?(z). z!<1>", "endpoint-used-after-delegation", /uses it again/],
    ["dropped", ERRAND, "x!<x>", "x?(z). 0", "unfinished-endpoint", /drops the endpoint|finishes early/],
    ["misused", ERRAND, "x!<x>", 'x?(z). z!<"1">', "payload-type", /not an int/],
    ["no endpoint", ERRAND, "x!<1>. x!<1>", "x?(z). z!<1>", "payload-type", /not an endpoint/],
    [
      "at another type",
      `${ERRAND}. A -> C : <int>`,
      "x!<x>",
      "x?(z). z!<1>",
      "endpoint-type",
      /must go on with/,
    ],
  ])("is refused by the check and the run if it is %s", async (_, type, sender, receiver, code, reason) => {
    const { codes, printed } = await open(type, role("A", sender), role("B", receiver));
    expect(codes).toEqual([code]);
    expect(printed).toMatch(reason);
  });

  it.each([
    [[role("A", "x!<x>"), role("B", "x?(z). z <| move(5)")], /AS PB C move .*5/],
    [[role("A", "x!<x>")], /AS B C move/],
    [[role("A", 'x!<"sample">. x <| move(2)'), role("B", "x?(z). 0")], /AS PA C move/],
  ])("is what Scribble's Protocol@Role carries, if a process sends one: %#", async (processes, step) => {
    const { codes, printed } = await open('import "./M.scr"', ...processes);
    expect(codes).toEqual([]);
    expect(printed).toMatch(step);
    expect(printed).toMatch(/done after/);
  });

  it("leaves `chan` free as a name", async () => {
    expect((await open("type chan = int", "global G = chan -> B : chan(chan)")).printed).toMatch(
      /done after/,
    );
  });
});
