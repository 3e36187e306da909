import { describe, expect, it } from "vitest";
import { initial } from "../../src/engine/initial.js";
import { outcomeOf } from "../../src/history/problems.js";
import { importTraces } from "../../src/traffic/traces/import.js";
import { loadText } from "../helpers/load.js";
import { check, PING_PONG, records, runForward, traceInput } from "../helpers/runtime.js";

const ROUND = "P!Q ping 1; Q?P ping 1; Q!P pong 2; P?Q pong 2";
const STOP = "P!Q stop; Q?P stop";
const RELAY = `global G = rec R. A -> B : { go: B -> C : go. C -> D : go. R, stop: B -> C : stop. C -> D : stop }`;
const DISPATCH = "global G = S -> A : <int>. S -> B : <int>. A -> H : <int>. H -> B : <int>. B -> A : <int>";

/** The verdict, and the status in which the engine ends on the same records. */
async function judge(text: string, script: string) {
  const program = loadText(text);
  const input = traceInput("t", records(script));
  const [streamed = { session: null, status: "ok" }] = (await check(program.main, input)).verdicts;
  const [session] = (await importTraces(program.main, [input])).sessions;
  expect(session?.verdict).toEqual(streamed);
  const { status, problems } = outcomeOf(runForward(initial(program, { recordings: session?.recordings() })));
  return { verdict: streamed, status, places: problems.map(({ at }) => at) };
}

describe("a recorded session", () => {
  it.each([
    ["in order", PING_PONG, `${ROUND}; ${STOP}`],
    [
      "with receipts before their sends",
      PING_PONG,
      "Q?P ping 1; Q!P pong 2; Q?P stop; P!Q ping 1; P?Q pong 2; P!Q stop",
    ],
    ["with a silent receiver", PING_PONG, "P!Q ping 1; P?Q pong 2; P!Q stop"],
    ["with a silent chooser", PING_PONG, "Q?P ping 1; Q!P pong 2; Q?P stop"],
    ["with choices made between silent roles", RELAY, "D?C go; D?C go; D?C stop"],
    ["with silent roles after the last record", RELAY, "A!B go; A!B stop"],
    ["with silent roles that talk to each other", DISPATCH, "B?S _ 1; B?H _ 2; B!A _ 3"],
  ])("passes %s", async (_, text, script) => {
    expect(await judge(text, script)).toMatchObject({ verdict: { status: "ok" }, status: "done" });
  });

  it.each([
    ["violation", 1, /P sends pong\(1\) to Q, but .* ping\(int\) or stop/, PING_PONG, "P!Q pong 1"],
    ["violation", 1, /ping\("1"\)/, PING_PONG, 'P!Q ping "1"; Q?P ping "1"'],
    ["violation", 2, /Q receives/, PING_PONG, "P!Q ping 1; Q?X ping 1"],
    ["violation", 2, /pong\("2"\)/, PING_PONG, 'P!Q ping 1; P?Q pong "2"'],
    ["mismatch", 2, /differs from what P sent at t:1: ping\(1\)/, PING_PONG, "P!Q ping 1; Q?P ping 2"],
    ["unsent", 3, /nobody sent: Q's records end at t:2/, PING_PONG, "P!Q ping 1; Q?P ping 1; P?Q pong 2"],
    ["unsent", 3, /C logged nothing/, RELAY, "A!B go; A!B stop; D?C stop"],
  ])("is a %s at line %i: %s", async (status, line, message, text, script) => {
    expect(await judge(text, script)).toEqual({
      verdict: expect.objectContaining({ status, at: `t:${line}`, message: expect.stringMatching(message) }),
      status: "violation",
      places: expect.arrayContaining([`t:${line}`]),
    });
  });

  it("is incomplete if it merely stops early", async () => {
    expect(await judge(PING_PONG, `${ROUND}; P!Q ping 2`)).toMatchObject({
      verdict: { status: "incomplete", role: "Q" },
      status: "running",
    });
  });

  it("is a deadlock if a role waits for what can never come", async () => {
    const unsafe = "global G = A -> C : <int>. A -> B : { yes: B -> C : <int>, no: end }";
    expect(await judge(unsafe, "A!C _ 1; A!B no; B?A no; C?A _ 1")).toMatchObject({
      verdict: { status: "deadlock", at: "t:4", message: "C waits for B, which has reached its end" },
      status: "deadlock",
    });
  });
});

describe("the streaming check", () => {
  const protocol = loadText(PING_PONG).main;
  const rounds = (count: number): object[] => [...Array(count).fill(records(ROUND)).flat(), ...records(STOP)];
  const of = (role: string, all: object[]): object[] =>
    all.filter((record) => Reflect.get(record, "role") === role);

  it("keeps interleaved sessions apart, with one verdict for each bad one", async () => {
    const lines = [
      ...records("P!Q ping 1", "a"),
      ...records("P!Q pong 1; P!Q pong 1", "b"),
      ...records(`Q?P ping 1; Q!P pong 2; P?Q pong 2; ${STOP}`, "a"),
    ];
    expect(await check(protocol, traceInput("t", lines))).toMatchObject({
      sessions: 2,
      verdicts: [{ session: "b", at: "t:2" }],
    });
  });

  it("does not take a record after the end for a new session", async () => {
    const many = Array.from({ length: 5000 }, (_, n) => records(STOP, `s${n}`)).flat();
    expect(await check(protocol, traceInput("t", [...many, ...records("P!Q ping 1", "s7")]))).toMatchObject({
      sessions: 5000,
      verdicts: [{ session: "s7", status: "violation", at: "t:10001" }],
    });
  });

  it.each<[string, (all: object[]) => object[][]]>([
    ["one file", (all) => [all]],
    ["a file for each role", (all) => [of("P", all), of("Q", all)]],
    [
      "a role's log in two files",
      (all) => [of("P", all).slice(0, 70_000), of("P", all).slice(70_000), of("Q", all)],
    ],
    ["one role alone", (all) => [of("Q", all)]],
  ])("holds few records at once, given %s", async (_, split) => {
    const inputs = split(rounds(50_000)).map((lines, n) => traceInput(`t${n}`, lines));
    const { verdicts, peakWaiting } = await check(protocol, ...inputs);
    expect(verdicts).toEqual([]);
    expect(peakWaiting).toBeLessThan(25_000);
  });

  it("forgets sessions in which only silent roles have more to do", async () => {
    const text = "global G = S -> H : <int>. H -> A : <int>. S -> H : { yes: end, no: end }";
    const lines = Array.from({ length: 40_000 }, (_, n) => records("A?H _ 1", `s${n}`)).flat();
    const { verdicts, sessions, peakWaiting } = await check(loadText(text).main, traceInput("t", lines));
    expect([verdicts, sessions]).toEqual([[], 40_000]);
    expect(peakWaiting).toBeLessThan(25_000);
  });

  it("finds a fault at the end of 10,000 hidden choices", async () => {
    const lines = [...Array(10_000).fill(records("A!B go; D?C go")).flat(), ...records("A!B go; D?C stop")];
    expect((await check(loadText(RELAY).main, traceInput("t", lines))).verdicts).toMatchObject([
      { status: "unsent", at: "t:20002" },
    ]);
    const alone = [...Array(10_000).fill(records("D?C go")).flat(), ...records("D?C og")];
    expect((await check(loadText(RELAY).main, traceInput("t", alone))).verdicts).toMatchObject([
      { status: "violation", at: "t:10001" },
    ]);
  });
});

it("names a silent role as inferred when it sends in one arm while another waits", async () => {
  const text = "global G = par { S -> L : a, L -> S : b. S -> L : c }";
  const { verdicts, inferred } = await check(
    loadText(text).main,
    traceInput("t", records("L?S a; L!S b; L?S c")),
  );
  expect({ verdicts, inferred }).toEqual({ verdicts: [], inferred: ["S"] });
});
