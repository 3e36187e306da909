import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { judge } from "./support.js";

/** A call that `shop` makes: to whom, for what, from when to when in milliseconds, and the status. */
type Call = [service: string, route: string, start: number, end: number, status?: number];

/** One trace in Zipkin's form, a span on each line. */
function traceOf(calls: Call[], status = 200): object[] {
  const span = (
    id: string,
    parentId: string | undefined,
    kind: string,
    serviceName: string,
    [, route, start, end, code = 200]: Call,
  ) => ({
    ...{ traceId: "0123456789abcdef", id, parentId, kind, name: "get", localEndpoint: { serviceName } },
    ...{ timestamp: (1_700_000_000_000 + start) * 1000, duration: (end - start) * 1000 },
    tags: { "http.method": "GET", "http.route": route, "http.status_code": `${code}` },
  });
  return [
    span("aa", undefined, "SERVER", "shop", ["", "/buy", 0, 1000, status]),
    ...calls.flatMap((call, at) => [
      span(`c${at}`, "aa", "CLIENT", "shop", call),
      span(`d${at}`, `c${at}`, "SERVER", call[0], call),
    ]),
  ];
}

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
    ["calls that overlap, where it has one after the other", [...fanOut, ["bank", "/pay", 5, 900]]],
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

  it.each<[string, Call[], string]>([
    ["a skipped call", fanOut, "shop sends 200 to client"],
    ["a skipped call after thirty at once", [...fanOut, ...items(30)], "shop sends 200 to client"],
    ["a doubled call", [...fanOut, ["bank", "/pay", 100, 200], pay], "shop sends GET /pay to bank after 200"],
    ["a misplaced call", [["bank", "/pay", 1, 5], ...fanOut], "shop sends GET /pay to bank after GET /buy"],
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

  it("calls a handler unknown if the span of one of its calls is lost", async () => {
    const { found, tally } = await judge(
      BUY,
      traceOf([...fanOut, pay]).filter((span) => !("id" in span && span.id === "c2")),
    );
    expect({ found, unknown: tally.unknown }).toEqual({ found: [], unknown: 1 });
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
            const isFree = rest.every((each) => each[3] > next[2]);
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
