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
