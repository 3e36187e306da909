import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Call, judge, traceOf } from "./support.js";

const BUY = `slice Buy per handler =
  client -> shop : "GET /buy".
  par { shop -> stock : "GET /count". stock -> shop : 200, shop -> stock : "GET /price". stock -> shop : { 200, 404 } }.
  optional { shop -> audit_log : "GET /note". audit_log -> shop : any "2*" }.
  repeat { shop -> cache : "GET /item". cache -> shop : 200 }.
  must "A purchase must be paid for."
  rec Retry. shop -> bank : "GET /pay". bank -> shop : { 503: Retry, 200: shop -> client : 200, any: shop -> client : 502 }`;

describe("a slice per handler", () => {
  const fanOut: Call[] = [
    ["stock", "/price", 10, 50, 404],
    ["stock", "/count", 11, 40],
  ];
  const pay: Call = ["bank", "/pay", 800, 900];
  const items = (count: number): Call[] =>
    Array.from({ length: count }, (_, at): Call => ["cache", "/item", 100 + at, 300 + at]);

  it.each<[string, Call[], number?]>([
    ["the least", [...fanOut, pay]],
    [
      "an optional call, to a service whose name is no word",
      [...fanOut, ["audit-log", "/note", 60, 70, 204], pay],
    ],
    ["a retry", [...fanOut, ["bank", "/pay", 100, 200, 503], pay]],
    ["any other status", [...fanOut, ["bank", "/pay", 100, 200, 500]], 502],
    ["a call that starts as the span before it is ending", [...fanOut, ["bank", "/pay", 45, 900]]],
    ["a hundred rounds at once", [...fanOut, ...items(100), pay]],
  ])("accepts %s", async (_, calls, status) => {
    const { found, tally } = await judge(BUY, traceOf(calls, status));
    expect({ found, ...tally }).toEqual({
      found: [],
      failed: 0,
      incomplete: 0,
      undecided: 0,
      unknown: 0,
      unchecked: 0,
    });
  });

  it("takes a span with no time for concurrent with the others", async () => {
    const spans = traceOf([...fanOut, pay]).map((span: { id?: string }) =>
      span.id === "c2" ? { ...span, timestamp: undefined, duration: undefined } : span,
    );
    expect((await judge(BUY, spans)).found).toEqual([]);
  });

  it.each<[string, Call[], string]>([
    ["a skipped call", fanOut, "shop sends 200 to client (span aa), but it has skipped a call"],
    ["a skipped call after thirty at once", [...fanOut, ...items(30)], "shop sends 200 to client"],
    [
      "a doubled call",
      [...fanOut, ["bank", "/pay", 100, 200], pay],
      "to bank (span c3), but it has made that call already, at t:6",
    ],
    ["a misplaced call", [["bank", "/pay", 1, 5], ...fanOut], "to bank (span c0), but that is out of order"],
    [
      "a misplaced call that ends within the clock's slack",
      [["bank", "/pay", 1, 10], ...fanOut],
      "out of order",
    ],
    [
      "a call that did not wait",
      [...fanOut, ["bank", "/pay", 12, 900]],
      "to bank (span c2), but that is out of order",
    ],
    [
      "a call that it does not mention",
      [...fanOut, ["mail", "/send", 60, 70], pay],
      "shop sends GET /send to mail",
    ],
    [
      "the other arm's status",
      [["stock", "/price", 10, 50], ["stock", "/count", 11, 40, 404], pay],
      "stock sends 404 to shop",
    ],
  ])("refuses %s, once", async (_, calls, words) => {
    expect((await judge(BUY, traceOf(calls))).verdicts).toMatchObject([
      { status: "violation", message: expect.stringContaining(words) },
    ]);
  });

  it("calls a handler unknown if a call with no server span may be one of its own by another name", async () => {
    const slice =
      'slice S per handler = client -> shop : any. shop -> users : "GET /users/:name". users -> shop : 200. shop -> client : 200';
    const calling = (path: string) => [
      ...traceOf([]),
      ...traceOf([["users", "", 10, 20]])
        .slice(1, 2)
        .map((span) => ({ ...span, tags: { "http.method": "GET", "http.url": `http://10.0.0.7${path}` } })),
    ];
    expect(await judge(slice, calling("/users/ann"))).toMatchObject({ found: [], tally: { unknown: 1 } });
    expect(await judge(slice, calling("/admin"))).toMatchObject({ found: ["2 violation S"] });
  });

  it("calls a handler unknown if the span of one of its calls is lost", async () => {
    const { found, tally } = await judge(
      BUY,
      traceOf([...fanOut, pay]).filter((span) => !("id" in span && span.id === "c2")),
    );
    expect({ found, unknown: tally.unknown }).toEqual({ found: [], unknown: 1 });
  });
});

describe("a lenient slice whose branches meet again", () => {
  const SLICE = `slice Buy per handler lenient for any Caller =
    Caller -> shop : "GET /buy".
    rec Retry. shop -> bank : "GET /pay".
    bank -> shop : { 200 | 201, 402: shop -> Caller : 402. stop, 503: optional { Retry }. shop -> Caller : 502. stop }.
    repeat at least once { shop -> stock : any "GET /take/{*}". stock -> shop : { 200, 409: shop -> Caller : 409. stop } }.
    shop -> Caller : 200`;
  const pay = (status: number, at = 10): Call => ["bank", "/pay", at, at + 5, status];
  const take = (status: number, at = 100, path = "/take/tea"): Call => ["stock", path, at, at + 5, status];

  it.each<[string, Call[], number, string[]]>([
    ["goes on after either status", [pay(201), take(200), take(200, 200)], 200, []],
    ["goes on after a retry", [pay(503), pay(200, 30), take(200)], 200, []],
    ["stops in a branch", [pay(503)], 502, []],
    ["stops inside a loop", [pay(200), take(200), take(409, 200)], 409, []],
    ["allows nothing after a stop", [pay(402), take(200)], 402, ["4 violation Buy"]],
    ["demands a first round", [pay(200)], 200, ["1 violation Buy"]],
    ["takes one segment for {*}", [pay(200), take(200, 100, "/take/tea/twice")], 200, ["4 violation Buy"]],
    ["warns of a call's new status", [pay(429)], 429, ["3 warning Buy"]],
    ["warns of its own new failure", [], 500, ["1 warning Buy"]],
    ["warns of its own new success", [pay(200), take(200)], 204, ["1 warning Buy"]],
    ["refuses a new success that skips a call", [pay(200)], 204, ["1 violation Buy"]],
    ["refuses a listed failure in the wrong place", [], 402, ["1 violation Buy"]],
  ])("%s", async (_, calls, status, found) => {
    expect((await judge(SLICE, traceOf(calls, status))).found).toEqual(found);
  });
});

it("accepts calls exactly when some order that the clock allows is the slice's", async () => {
  const route = fc.constantFrom("/a", "/b");
  const status = fc.constantFrom(200, 404);
  const call = fc.tuple(route, fc.nat(5), fc.integer({ min: 1, max: 3 }), status);
  const wanted = fc.tuple(route, status);
  const outcomes = new Set<boolean>();
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(call, fc.nat(9)), { minLength: 1, maxLength: 5 }),
      wanted,
      fc.boolean(),
      async (drawn, other, isAltered) => {
        const calls = drawn.map(
          ([[path, start, length, code]]): Call => [
            "db",
            path,
            10 + 100 * start,
            100 * (start + length),
            code,
          ],
        );
        const order = drawn
          .toSorted((a, b) => a[1] - b[1])
          .map(([[path, , , code]]) => [path, code] as const);
        if (isAltered) order[0] = other;
        const canPlay = (rest: Call[], at: number): boolean =>
          rest.length === 0 ||
          rest.some((next) => {
            // It cannot have waited for a call that it precedes, nor precede another kind that began in its first half.
            const hasWaited = (each: Call): boolean =>
              each[1] === next[1] || each[2] + 1 >= (next[2] + next[3]) / 2;
            const isFree = rest.every((each) => each[3] > next[2] && hasWaited(each));
            return (
              isFree &&
              next[1] === order[at][0] &&
              next[4] === order[at][1] &&
              canPlay(
                rest.filter((each) => each !== next),
                at + 1,
              )
            );
          });
        const steps = order.map(([path, code]) => `shop -> db : "GET ${path}". db -> shop : ${code} .`);
        const { found } = await judge(
          `slice S per handler = client -> shop : any. ${steps.join(" ")} shop -> client : any`,
          traceOf(calls),
        );
        outcomes.add(found.length === 0);
        expect(found.length === 0).toBe(canPlay(calls, 0));
      },
    ),
    { seed: 1, numRuns: 300 },
  );
  expect(outcomes.size).toBe(2);
});
