import { describe, expect, test } from "vitest";
import { initial, valuesOf } from "../../../src/engine/index.js";
import { describeAct, generatedProgram, rejectionByGuards } from "../../../src/protocol/index.js";
import { checkFile } from "../../../src/verify/check/file.js";
import { fileCheckJson } from "../../../src/verify/check/format.js";
import { replayCounterexample } from "../../../src/verify/check/replay.js";
import { checked } from "./support.js";

function fileOf(body: string) {
  return checkFile("test.mpst", { read: (path) => ({ path, text: `global G = ${body}` }) });
}

/** The run that the debugger opens at, once the engine has taken it. */
function shown(body: string) {
  const { module, protocols } = fileOf(body);
  const protocol = protocols[0]?.protocol;
  if (!module || !protocol) throw new Error("it does not open");
  const rejection = protocol.rejection ?? rejectionByGuards(protocol);
  const taken = replayCounterexample(initial(generatedProgram(module, protocol)), rejection);
  return { ending: rejection?.run?.ending, acts: rejection?.run?.acts.map(describeAct), taken };
}

describe("a fault of the guards has a run with values", () => {
  const untold = "A -> B : { l: C -> D : m(x: int) where x > 6, r: C -> D : m(x: int) where x > 7 }";

  test("a sender that cannot know which guard applies", () => {
    const { ending, acts, taken } = shown(untold);
    expect(ending).toBe("departure");
    expect(acts).toEqual(["A sends r to B", "B receives r from A", "C sends m(7) to D"]);
    expect(taken?.messages.flatMap((message) => (message ? valuesOf(message) : []))).toEqual([7]);
  });

  test("which --json gives as records", () => {
    const [protocol] = fileCheckJson(fileOf(untold)).protocols;
    expect(protocol?.rejection).toHaveProperty("run.steps.2", {
      role: "C",
      op: "send",
      peer: "D",
      label: "m",
      values: [7],
    });
    expect(protocol?.exploration).not.toBeNull();
  });

  test("a role with no move", () => {
    const { ending, acts, taken } = shown(
      "A -> B : m(x: int). B -> A : { lo where x < 10, hi where x > 10 }",
    );
    expect(ending).toBe("no-move");
    expect(acts).toEqual(["A sends m(10) to B", "B receives m(10) from A"]);
    expect(taken?.kind).toBe("violation");
  });

  test("a message that overtakes another", () => {
    const { ending, acts, taken } = shown(`P -> R : m(y: int). P -> Q : {
      l where y >= 5: Q -> R : z. R -> P : ok. P -> R : z,
      r where y <= 5: P -> R : z. Q -> R : z }`);
    expect(ending).toBe("departure");
    expect(acts).toContain("P sends m(5) to R");
    expect(acts).not.toContain("R receives z from P");
    expect(acts?.at(-1)).toBe("R receives z from Q");
    expect(taken?.kind).toBe("departure");
  });

  test("sound guards have none", () => {
    expect(shown("A -> B : m(x: int). B -> A : { lo where x < 10, hi where x >= 10 }").taken).toBeNull();
  });
});

describe("an arm reads the value from before its par, though another gives the name anew", () => {
  const beside = (guard: string) =>
    checked(`A -> B : m(x: int) where x > 0.
      par { A -> C : n(x: int) where x < 0, B -> A : k(y: nat) where ${guard} }`);

  test("either way", () => {
    expect(beside("y == x").outcome).toBe("accepted");
    expect(beside("y == -x").outcome).toBe("rejected");
  });

  test("and if each does that to the other, one warning says so", () => {
    const { outcome, said } = checked(`A -> B : m(x: int, y: int).
      par { A -> B : n(x: int) where x > y, B -> A : k(y: int) where y > x }`);
    expect([outcome, said.length]).toEqual(["undecided", 1]);
  });
});

describe("long numbers", () => {
  test("can be written in a guard, in both notations", () => {
    const between = (high: string) => `x > 9007199254740992 && x < ${high}`;
    for (const write of [
      (guard: string) => `A -> B : m(x: int) where ${guard}`,
      (guard: string) => `global protocol G(role A, role B) { m(x: int{${guard}}) from A to B; }`,
    ]) {
      expect(checked(write(between("9007199254740994"))).outcome).toBe("accepted");
      expect(checked(write(between("9007199254740993"))).said.join()).toContain("[unsatisfiable-guard]");
    }
  });

  test("do not overflow in a guard", () => {
    const sending = (ns: string) =>
      checked(`global G = A -> B : m(ms: int, ns: int) where ns == ms * 1000000 + 1
        process P = request k(x : G @ A). x <| m(1700000000123, ${ns})`).said;
    expect(sending("1700000000123000001")).toEqual([]);
    expect(sending("1700000000123000000").join()).toContain("[broken-guard]");
  });

  test("have a limit", () => {
    expect(checked(`A -> B : m(x: int) where x < 1${"0".repeat(100)}`).said.join()).toContain("100 digits");
  });
});

describe("a process that sends constants", () => {
  const said = (type: string, process: string) =>
    checked(`const most = 5 global G = ${type} process P = request k(x : G @ A). ${process}`).said;

  test("is refused if they break the guard", () => {
    expect(said("A -> B : m(n: int) where n > 0 && n <= most", "x <| m(most + 1)")).toEqual([
      "[broken-guard] this message always breaks the guard n <= most: n = 6",
    ]);
    expect(said("A -> B : m(o: { a: [int] }) where len(o.a) > 0", "x <| m({ a: [] })")).toHaveLength(1);
  });

  test.each([
    ["A -> B : m(n: int) where n <= most", "x <| m(5)"],
    ["B -> A : k(most: int). A -> B : m(n: int) where n <= most", "x |> k(v). x <| m(9)"],
    ["B -> A : k(int). A -> B : m(n: int) where n > most", "x |> k(most). x <| m(most)"],
    ["A -> B : { m(n: int) where n > 0, m(n: int) where n < 0 }", "x <| m(-1)"],
  ])("passes where some run keeps it: %s", (type, process) => {
    expect(said(type, process)).toEqual([]);
  });
});
