import { expect, it } from "vitest";
import { Gatherer, instancesOf, readTraffic, sliceJudge } from "../../../src/traffic/index.js";
import { InstanceIndex } from "../../../src/traffic/slices/open-instances.js";
import { traceInput } from "../../helpers/runtime.js";
import { client, mcpStart, rulebookFrom, server, traceOf } from "./support.js";

async function open(traffic: object[], judge = sliceJudge()) {
  const gatherer = new Gatherer(["t"], { judge });
  for await (const events of readTraffic([traceInput("t", traffic)])) gatherer.take(events);
  return gatherer.recordings()[0];
}

const call = (id: number) => client.asks(id, "tools/call", { _meta: { progressToken: `p${id}` } });

it("marks a recording's faults with the rule and the earlier message", async () => {
  const { protocol, findings, messages } = await open([
    ...mcpStart(),
    call(1),
    server.answers(1),
    server.answers(1),
  ]);
  expect(protocol).toBe("mcp");
  expect(findings).toMatchObject([
    { severity: "error", at: "t:6", message: messages[5], earlier: messages[4] },
  ]);
  expect(findings[0].sentence).toContain("A request must get only one response.");
});

it("moves back every instance that an undone message is in, and no other", async () => {
  const rounds = Array.from({ length: 600 }, (_, at) => [call(at + 3), server.answers(at + 3)]).flat();
  const recording = await open([
    ...mcpStart(),
    call(1),
    call(2),
    server.answers(1),
    ...rounds,
    server.answers(2),
  ]);
  const all = recording.messages.length;
  const openCalls = (from: number, until: number, undone = -1) =>
    instancesOf(recording)
      .openAt({ from, until, has: ({ index }) => index !== undone })
      .flatMap(({ slice, key }) => (key === undefined ? [] : `${slice.declaration.name} ${key}`))
      .sort();
  expect(openCalls(all, all)).toEqual([]);
  expect(openCalls(all - 1, all - 1)).toEqual(["Call 2", "Progress p2"]);
  expect(openCalls(5, all, 5)).toEqual(["Call 1", "Progress p1"]);
  expect(openCalls(4, 4)).toEqual(["Call 1", "Progress p1"]);
  const around = instancesOf(recording).around(recording.messages[5], {
    from: 5,
    until: 5,
    has: () => false,
  });
  expect(around.map(({ key }) => key).sort()).toEqual([1, "p1"]);
});

const SHOP = rulebookFrom(`
  slice Buy per handler = client -> shop : any. shop -> bank : any. bank -> shop : any. shop -> client : any
  slice Pay per handler = shop -> bank : any. bank -> vault : any. vault -> bank : any. bank -> shop : any`);

it("shows first the handler that has no place for a message", async () => {
  const { messages } = await open(traceOf([["bank", "/pay", 10, 20]]));
  const around = new InstanceIndex(SHOP, messages).around(messages[2], {
    from: 4,
    until: 4,
    has: () => true,
  });
  expect(around.map(({ slice }) => slice.declaration.name)).toEqual(["Pay", "Buy"]);
});

it("does not call a trace faultless if a span is lost", async () => {
  const spans = traceOf([["bank", "/pay", 10, 20]]).toSpliced(1, 1);
  const { findings } = await open(spans, sliceJudge({ rulebook: SHOP, name: "shop" }));
  expect(findings).toMatchObject([
    { severity: "warning", sentence: expect.stringContaining("a span is lost") },
  ]);
});
