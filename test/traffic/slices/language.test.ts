import { describe, expect, it } from "vitest";
import { ClosedKeys, UsedKeys } from "../../../src/traffic/slices/keys.js";
import { client, judge, mcpStart, rulebookFrom, server } from "./support.js";

describe("a rule of one's own", () => {
  const OWN = `
    import "mcp"
    const limit = 10
    slice Search =
      must "A search must succeed, within the limit."
      client -> server : "tools/call"(call) when call.params.name == "search".
      server -> client : result(r) where len(r.result.content) <= limit`;
  const call = (id: number, name: string) => client.asks(id, "tools/call", { name });

  it("watches only the calls that it means, beside the imported rules", async () => {
    const traffic = [
      ...[...mcpStart(), call(1, "search"), call(2, "other"), call(3, "search"), call(4, "search")],
      ...[
        server.fails(2),
        server.answers(4, { content: Array(11).fill(0) }),
        server.fails(3),
        server.answers(1, { content: [] }),
        server.answers(1),
      ],
    ];
    const { found, verdicts } = await judge(OWN, traffic);
    expect(found).toEqual(["9 violation Search", "10 violation Search", "12 violation Call"]);
    expect(verdicts[0]).toMatchObject({
      rule: "A search must succeed, within the limit.",
      ruleAt: "rules.mpst:5",
      earlier: "t:7",
    });
    expect(verdicts[0].message).toContain("len(r.result.content) <= limit is false");
  });
});

describe("a key", () => {
  const LOCK =
    'slice Lock = must "Lock first." A -> B : lock by params.name. must "Unlock." A -> B : unlock by params.name';
  const [lock, unlock] = ["lock", "unlock"].map(
    (method) => (name: unknown) => client.tells(method, { name }),
  );

  it("may be any value, and is free again at the end", async () => {
    const names = [1, "1", { a: 1 }, true];
    expect((await judge(LOCK, [...names.map(lock), ...names.map(unlock), lock(1), unlock(1)])).found).toEqual(
      [],
    );
  });

  it("keeps apart numbers that differ past 2^53", async () => {
    const line = (method: string, name: string) =>
      `{"from":"A","to":"B","message":{"jsonrpc":"2.0","method":"${method}","params":{"name":${name}}}}\n`;
    const text = line("lock", "9007199254740992") + line("unlock", "9007199254740993");
    const input = { name: "t", isRepeatable: true, open: () => [Buffer.from(text)].values() };
    expect((await judge(LOCK, input)).found).toEqual(["2 violation Lock", "1 incomplete Lock"]);
  });

  it("is not used again under `once`", async () => {
    const { verdicts } = await judge(LOCK.replace("Lock =", "Lock once ="), [
      lock("a"),
      unlock("a"),
      lock("a"),
      unlock("a"),
    ]);
    expect(verdicts).toMatchObject([{ at: "t:3", earlier: "t:2", rule: "Lock first." }]);
  });

  it("names the ends of the connection that it has cast", async () => {
    expect((await judge(LOCK, [lock(1), unlock(1)])).inferred).toEqual(["client as A", "server as B"]);
  });

  it("is remembered exactly, in whatever order ids come", () => {
    const used = new UsedKeys();
    const keys = [5, 7, 6, 4, "5", 8, 2n ** 60n, 1.5];
    expect(keys.map((key) => used.add(key))).not.toContain(false);
    expect(keys.map((key) => used.add(key))).not.toContain(true);
  });

  it("names its closing message until many others have closed", () => {
    const closed = new ClosedKeys();
    const { start } = rulebookFrom(LOCK).slices[0];
    for (let line = 0; line < 70_000; line++)
      closed.add(line % 69_000, start, { file: "t", line, index: line, label: "unlock" });
    expect([0, 2000, 5000, 68_999].map((key) => closed.find(key)?.closer.line)).toEqual([
      69_000,
      undefined,
      5000,
      68_999,
    ]);
  });
});

describe("a slice per connection", () => {
  it("takes parallel arms in any order, each response in its request's arm, and joins them", async () => {
    const rules = `slice S per connection =
      par { client -> server : a. server -> client : result, client -> server : b. server -> client : error }.
      client -> server : done`;
    const asked = [client.asks(1, "b"), client.asks(2, "a")];
    const found = async (...rest: object[]) => (await judge(rules, [...asked, ...rest])).found;
    expect(await found(server.answers(2), server.fails(1), client.tells("done"))).toEqual([]);
    expect(await found(server.answers(1))).toEqual(["3 violation S"]);
    expect(await found(server.answers(2), client.tells("done"))).toEqual(["4 violation S"]);
  });

  it("reports a fault that repeats three times, and counts the rest", async () => {
    const rules = 'slice S per connection watching client -> server : any = must "Say nothing." end';
    const { found, repeats } = await judge(rules, Array(10).fill(client.tells("a")));
    expect({ told: found.length, repeats }).toEqual({ told: 3, repeats: 7 });
  });

  it("counts what it does not watch", async () => {
    const { unwatched, tally, found } = await judge('slice S = client -> server : any "a*c"', [
      client.tells("abd"),
      server.prints("x"),
    ]);
    expect({ unwatched, unchecked: tally.unchecked, found }).toEqual({
      unwatched: 1,
      unchecked: 1,
      found: ["2 warning"],
    });
  });
});
