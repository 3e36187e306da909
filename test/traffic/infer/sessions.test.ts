import fc from "fast-check";
import { expect, it } from "vitest";
import { loadModule } from "../../../src/language/index.js";
import { buildProgram, type Protocol } from "../../../src/protocol/index.js";
import { fileInputs, type TraceInput } from "../../../src/traffic/index.js";
import { inferProtocol } from "../../../src/traffic/infer.door.js";
import { checkFile, passes } from "../../../src/verify/index.js";
import { arbitraryProtocols } from "../../helpers/arbitrary-protocols.js";
import { check, records, traceInput } from "../../helpers/runtime.js";
import { client, judge, mcpStart, server } from "../slices/support.js";
import { randomOf } from "./system.js";

const reading = (text: string) => (path: string) => ({ path, text });
const protocolOf = (text: string): Protocol => buildProgram(loadModule("g.mpst", reading(text)), {}).main;

/** As `records`, and `P>Q ping 1` is both the send and the receipt. */
function sessions(scripts: readonly string[]): TraceInput {
  const whole = (script: string): string => script.replace(/(\w+)>(\w+) ([^;]*)/g, "$1!$2 $3; $2?$1 $3");
  return traceInput(
    "t",
    scripts.flatMap((script, at) => records(whole(script), `s${at}`)),
  );
}

async function inferred(...scripts: string[]): Promise<string> {
  const { protocol } = await inferProtocol([sessions(scripts)]);
  return protocol
    .replace(/\/\/.*/g, "")
    .replace(/\s+/g, " ")
    .trim();
}

const rounds = (count: number): string => "P>Q ping 1; Q>P pong 2; ".repeat(count);

it.each<[string, string[], string]>([
  [
    "a loop",
    [`${rounds(3)}P>Q stop`],
    "= rec Loop. P -> Q : { ping(int): Q -> P : pong(int). Loop, stop: end }",
  ],
  [
    "the widest type at each place",
    ['A>B _ "x"; A>B _ 1; B>A v 1', 'A>B _ "y"; A>B _ 1.5; B>A v true'],
    "= A -> B : <string>. A -> B : <float>. B -> A : v(any)",
  ],
  [
    "answers that race",
    ["A>B q; A>C q; B>A r; C>A r; A>B bye", "A>B q; A>C q; C>A r; B>A r; A>B bye"],
    "= A -> B : q. A -> C : q. par { B -> A : r, C -> A : r }. A -> B : bye",
  ],
  [
    "messages that cross",
    ["A!B x; B!A y; A?B y; B?A x; A>B bye"],
    "= par { A -> B : x, B -> A : y }. A -> B : bye",
  ],
  [
    "an optional role",
    ["C>S buy; S>W ship; W>C box", "C>S take; S>C box"],
    "(C, S, optional W) = C -> S : { buy: S -> W : ship. W -> C : box, take: S -> C : box }",
  ],
  ["roles that log nothing", ["P!Q a; P?Q b; P!R c"], "= P -> Q : a. Q -> P : b. P -> R : c"],
  [
    "choices that nobody connects",
    ["A>B l; C>D x", "A>B r; C>D y"],
    "= par { A -> B : { l: end, r: end }, C -> D : { x: end, y: end } }",
  ],
  ["labels that are keywords", ["rec>end type; end>rec any"], '= rec -> end : "type". end -> rec : "any"'],
])("infers from trace records %s", async (_, scripts, type) => {
  expect((await inferred(...scripts)).replace(/^global Inferred ?/, "")).toBe(type);
});

it("says how many sessions stop before the end, when no message ends them", async () => {
  const input = sessions([2, 3, 5].map((count) => rounds(count).slice(0, -2)));
  expect(await inferProtocol([input])).toMatchObject({ evidence: "3 sessions", incomplete: 3 });
});

it("writes a name that is no word as trace reads it", async () => {
  const input = traceInput("t", [{ role: "cart-api", op: "send", peer: "db.main", label: "put\n// x" }]);
  expect((await inferProtocol([input])).protocol).toContain('cart_api -> db_main : "put\\n// x"');
});

it("refuses sessions that contradict themselves, and traffic of two kinds", async () => {
  await expect(inferred("A!B x; B?A y")).rejects.toThrow(
    /^t:2: no draft accepts this.*differs from what A sent/,
  );
  await expect(inferProtocol([sessions(["A>B x"]), traceInput("u", mcpStart())])).rejects.toThrow(
    "u:1 holds JSON-RPC",
  );
});

it("recovers random protocols well enough to accept unseen sessions and refuse spoilt ones", async () => {
  const random = randomOf(1);
  const totals = { unseen: 0, alarms: 0, spoilt: 0, caught: 0 };
  const texts = fc.sample(arbitraryProtocols({ size: 6, anyReceivers: true }), { seed: 1, numRuns: 50 });
  for (const text of texts.filter((each) => passes(checkFile("g.mpst", { read: reading(each) })))) {
    const source = protocolOf(text);
    const walk = (): string[] => {
      const steps: string[] = [];
      for (let { exchanges } = source.start; exchanges.length > 0 && steps.length < 20; ) {
        const { pair, label, next } = exchanges[Math.floor(random() * exchanges.length)];
        steps.push(`${pair.from.name}>${pair.to.name} ${label}`);
        exchanges = next.exchanges;
      }
      return steps;
    };
    const some = (size: number, spoil = (steps: string[]) => steps): TraceInput =>
      sessions(Array.from({ length: size }, () => spoil(walk()).join("; ")));
    const draft = protocolOf((await inferProtocol([some(60)])).protocol);
    const refused = async (protocol: Protocol, input: TraceInput) =>
      (await check(protocol, input)).verdicts
        .filter(({ status }) => status !== "incomplete")
        .map(({ session }) => session);
    const doubled = some(10, (steps) => steps.toSpliced(steps.length >> 1, 0, steps[steps.length >> 1]));
    const [wrong, caught] = [await refused(source, doubled), await refused(draft, doubled)];
    totals.unseen += 20;
    totals.alarms += (await refused(draft, some(20))).length;
    totals.spoilt += wrong.length;
    totals.caught += wrong.filter((session) => caught.includes(session)).length;
  }
  expect(totals.unseen).toBeGreaterThan(200);
  expect(totals.alarms / totals.unseen).toBeLessThanOrEqual(0.01);
  expect(totals.caught / totals.spoilt).toBeGreaterThan(0.9);
});

it("infers a slice from lines of text, where either side may go on", async () => {
  const lines = (connection: number, script: string) =>
    script.split(" ").map((text) => ({
      connection,
      text,
      ...(/\d/.test(text) ? { from: "server", to: "client" } : { from: "client", to: "server" }),
    }));
  const given = [
    ...lines(1, "220 EHLO 250 250 250 MAIL 250 QUIT 221"),
    ...lines(2, "220 EHLO 250 250 QUIT 221"),
  ];
  const { protocol } = await inferProtocol([traceInput("t", given)]);
  expect((await judge(protocol, lines(1, "220 EHLO 250 250 250 250 MAIL 250 QUIT 221"))).found).toEqual([]);
  expect((await judge(protocol, lines(1, "220 MAIL"))).found).toEqual(["2 violation ClientServer"]);
  expect((await judge(protocol, lines(1, "220 EHLO 250 250 QUIT 221 221"))).found).toEqual([
    "7 violation ClientServer",
  ]);
});

it("adds the methods that were used to the built-in protocol", async () => {
  const { protocol } = await inferProtocol(fileInputs(["test/traffic/recordings/mcp-full.jsonl"]));
  const traffic = [
    client.asks(1, "ping"),
    server.fails(1),
    client.asks(2, "prompts/list"),
    server.answers(2),
    server.answers(2),
  ];
  expect((await judge(protocol, [...mcpStart(), ...traffic])).found).toEqual([
    "6 violation ClientMethods",
    "8 violation Call",
    "5 warning ClientRequests",
  ]);
});
