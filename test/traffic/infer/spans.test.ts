import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fileInputs } from "../../../src/traffic/index.js";
import { inferProtocol } from "../../../src/traffic/infer.door.js";
import { traceInput } from "../../helpers/runtime.js";
import { type Call, judge, traceOf } from "../slices/support.js";
import { FAULTS } from "./system.js";
import { trial } from "./trial.js";

const recording = (name: string) => fileInputs([`test/traffic/recordings/otlp-${name}`]);

describe("from 80 traces of real services", async () => {
  const { protocol } = await inferProtocol(recording("healthy-80.jsonl.gz"));

  it("is short, with the fan-out as a par and the retry as a loop", () => {
    expect(protocol.split("\n").length).toBeLessThanOrEqual(60);
    expect(protocol).toMatch(/par \{\n.*GET \/stock.*\n.*GET \/limit.*\n {2}\}/);
    expect(protocol).toMatch(/rec Retry\..*\n.*POST \/charge.*\n.*\n.*503 \| error: optional \{ Retry \}/);
  });

  it("accepts other healthy traces, and one that lacks a span", async () => {
    expect(await judge(protocol, recording("six.jsonl")[0])).toMatchObject({
      found: [],
      tally: { unknown: 0 },
    });
    expect(await judge(protocol, recording("span-lost.jsonl")[0])).toMatchObject({
      found: [],
      tally: { unknown: 1 },
    });
  });

  it("refuses the skipped payment at the line and span of the service that skipped it", async () => {
    const [input] = recording("payment-skipped.jsonl");
    const [verdict, other] = (await judge(protocol, input)).verdicts;
    expect({ verdict, other }).toMatchObject({
      verdict: { role: "orders", at: `${input.name}:2` },
      other: undefined,
    });
    expect(verdict.message).toMatch(/skipped a call: .* expects POST \/charge from orders to payments$/);
    expect(readFileSync(input.name, "utf8").split("\n")[1]).toContain(`"spanId":"${verdict.span}"`);
  });
});

/** `a b:404 c+d > 502`: calls in turn, with their statuses; `+` joins those made at once, and `>` gives the reply. */
function traces(runs: readonly string[]): object[] {
  return runs.flatMap((run, trace) => {
    const [steps, reply = "200"] = run.split(">");
    const calls = steps
      .split(" ")
      .filter(Boolean)
      .flatMap((step, at) =>
        step.split("+").map((call, arm): Call => {
          const [path, status = "200"] = call.split(":");
          return ["api", `/${path}`, 40 * at + 5 + arm, 40 * at + 38 - arm, Number(status)];
        }),
      );
    return traceOf(calls, Number(reply), trace + 1);
  });
}

const WIDE = [..."abcdefghijkl"].join("+");

const often = (...runs: string[]): string[] => runs.flatMap((run) => Array(8).fill(run));

it.each<[string, string[], string[], string[]]>([
  ["optional calls, each by itself", often("a b c d", "a c d", "a b d"), ["a d"], ["b c d", "a c b d"]],
  ["calls that go together", often("a b c d", "a d"), [], ["a b d", "a c d"]],
  ["alternatives", often("a x b", "a y b", "a z b"), [], ["a b", "a x y b"]],
  [
    "what a status leads to",
    often("get", "get:404 load put"),
    [],
    ["get:404", "get load put", "get:404 load"],
  ],
  [
    "a remedy before an early exit",
    often("hold pay ship", "hold pay:402 free > 402"),
    [],
    ["hold pay:402 > 402", "hold pay:402 ship"],
  ],
  [
    "a retry that never ran out",
    often("a b", "a b:503 b", "a:500 > 502"),
    ["a b:503 b:503 b", "a b:503 > 502"],
    ["a b b", "a b:503"],
  ],
  ["polling", often("s p", "s p:202 p"), ["s p:202 p:202 p"], ["s p p", "s p:202"]],
  [
    "a loop of two calls",
    often("a b z", "a b a b z", "a b a b a b z"),
    ["a b a b a b a b a b z"],
    ["z", "a b a z", "a b b z"],
  ],
  ["a batch", often("z", "a+a z", "a+a+a z", "a z"), ["a+a+a+a+a z"], ["z a"]],
  [
    "one target called from three lines",
    often("q a q b q", "q a q q"),
    [],
    ["q a q b", "a q b q", "q q a q q"],
  ],
  ["a fixed number of calls", often("q q q"), [], ["q q", "q q q q"]],
  [
    "a fan-out with a failure",
    often("a+b c", "a+b:500 > 502"),
    ["b a c"],
    ["a c", "a+b:500 c", "a+b > 502", "a+b+c"],
  ],
  [
    "a wide fan-out",
    often(`${WIDE}+x z`, `${WIDE} z`),
    [`x+${WIDE} z`],
    [`${WIDE.slice(2)} z`, `${WIDE}+a z`],
  ],
  ["two kinds of success", often("find put > 201", "find"), [], ["find > 201", "find put"]],
  [
    "names in paths",
    ["ann", "bo", "cy", "di", "ed"].map((name) => `u/${name} u/${name}/cart`),
    ["u/flo u/flo/cart"],
    ["u/flo/cart"],
  ],
])("learns %s", async (_, given, healthy, faulty) => {
  const { protocol } = await inferProtocol([traceInput("given", traces(given))]);
  const refused: string[] = [];
  for (const run of [...healthy, ...faulty])
    if ((await judge(protocol, traces([run]))).tally.failed > 0) refused.push(run);
  expect(refused, protocol).toEqual(faulty);
});

it("accepts a status that only a trace with a lost span has", async () => {
  const spans = traces(["a b", "a:404 b"])
    .slice(0, -2)
    .concat(traces(["", "a b"]).slice(-1));
  await expect(inferProtocol([traceInput("given", spans)])).resolves.toMatchObject({ evidence: "2 traces" });
});

it("learns a job, which no request starts", async () => {
  const jobs = (runs: string[]) =>
    traces(runs).map((span) =>
      "id" in span && span.id === "aa" ? { ...span, kind: undefined, name: "nightly" } : span,
    );
  const { protocol } = await inferProtocol([traceInput("given", jobs(often("a b", "a b:503 b")))]);
  expect(protocol).toContain("shop -> shop : nightly.");
  const { verdicts } = await judge(protocol, jobs(["a b", "b", "a", "a b b"]));
  expect(verdicts.map(({ session }) => Number(session))).toEqual([2, 3, 4]);
});

it("finds a draft that accepts any calls at all, however they overlap and end", async () => {
  const call = fc
    .tuple(
      fc.constantFrom("/a", "/b", "/c", "/d"),
      fc.nat(120),
      fc.nat(40),
      fc.constantFrom(200, 200, 200, 404, 503),
    )
    .map(
      ([path, start, length, status]): Call => [
        "api",
        path,
        10 * start,
        10 * start + length * length,
        status,
      ],
    );
  const run = fc.tuple(fc.array(call, { maxLength: 6 }), fc.constantFrom(200, 200, 201, 502));
  await fc.assert(
    fc.asyncProperty(fc.array(run, { minLength: 1, maxLength: 8 }), async (runs) => {
      const spans = runs.flatMap(([calls, status], at) => traceOf(calls, status, at + 1));
      const { protocol } = await inferProtocol([traceInput("given", spans)]);
      expect(await judge(protocol, spans)).toMatchObject({ found: [], tally: { unknown: 0, unchecked: 0 } });
    }),
    { seed: 1, numRuns: 80 },
  );
});

/** `RMP_INFER_SYSTEMS=100` gives the figures of the manual. */
it("on unseen traces of random systems, raises few false alarms and catches most faults", {
  timeout: 3_600_000,
}, async () => {
  const systems = Number(process.env.RMP_INFER_SYSTEMS ?? 0);
  const totals = Object.fromEntries(
    ["healthy", ...FAULTS].map((kind) => [kind, { traces: 0, refused: 0, warned: 0 }]),
  );
  let worst = 0;
  for (let seed = 0; seed < (systems || 4); seed++) {
    const { protocol: _, ...outcomes } = await trial(5000 + seed, { given: 80, healthy: 200, spoilt: 30 });
    worst = Math.max(worst, outcomes.healthy.refused);
    for (const [kind, outcome] of Object.entries(outcomes))
      for (const key of ["traces", "refused", "warned"] as const) totals[kind][key] += outcome[key];
  }
  if (systems) console.log(totals, `the most false alarms for one system: ${worst}`);
  const share = (kind: string): number => totals[kind].refused / totals[kind].traces;
  expect(share("healthy")).toBeLessThanOrEqual(0.01);
  for (const fault of ["skipped", "doubled", "misplaced"]) expect(share(fault), fault).toBeGreaterThan(0.9);
});
