import { expect, it } from "vitest";
import { jsonOf } from "../cli/support.js";
import { folderWith } from "../helpers/runtime.js";
import { client, jsonLines, program, rmpTui, server } from "./support.js";

const call = (id, name) => client({ id, method: "call", params: { name } });
const RECORDS = [
  ...[client({ id: 0, method: "initialize", params: { me: "recorder" } }), server({ id: 0, result: "hi" })],
  ...[call(1, "a"), call(2, "b"), server({ id: 2, result: "B" }), server({ id: 1, result: "A" })],
  ...[
    client({ method: "change" }),
    server({ method: "changed" }),
    call(3, "a"),
    server({ id: 3, result: "A2" }),
  ],
];
const HELLO = client({ id: "h", method: "initialize", params: { me: "other" } });

const RULES = 'import "jsonrpc"\nbegins with client -> server : initialize';

async function stub(sent, records = RECORDS) {
  const folder = folderWith({ "run.jsonl": jsonLines(records), "p.mpst": RULES });
  const input = jsonLines(sent.map(({ message }) => message));
  const { stdout, ...rest } = await rmpTui(folder, ["play", "p.mpst", "run.jsonl", "--as", "server"], input);
  const messages = jsonOf(stdout);
  return { ...rest, messages, said: messages.map(({ id, result, method }) => method ?? `${id} ${result}`) };
}

it("answers with the client's own ids, in the recorded order", async () => {
  const { said, status } = await stub([HELLO, call(11, "a"), call(12, "b"), RECORDS[6], call(13, "a")]);
  expect(said).toEqual(["h hi", "12 B", "11 A", "changed", "13 A2"]);
  expect(status).toBe(0);
});

it("answers a client that skips and repeats calls, without what the skipped ones led to", async () => {
  const { said, status } = await stub([HELLO, call(1, "a"), call(2, "a"), call(3, "a")]);
  expect(said.toSorted()).toEqual(["1 A", "2 A2", "3 A2", "h hi"]);
  expect(status).toBe(0);
});

it("refuses a call that was not recorded, and says how the closest differs", async () => {
  const { messages, status, stderr } = await stub([HELLO, call(1, "c"), client({ id: 2, method: "other" })]);
  expect(messages.flatMap(({ error }) => error?.message ?? [])).toEqual([
    'rmp-tui play: the recording holds no such call; from the closest, params.name: "a" → "c"',
    "rmp-tui play: the recording holds no answer to other",
  ]);
  expect(stderr).toContain("run.jsonl:3: different: client's call (id 1) differs from the recording");
  expect(status).toBe(1);
});

it("repeats a recorded fault of the server's, and does not blame the client", async () => {
  const { said, status } = await stub([HELLO], [RECORDS[0], RECORDS[1], RECORDS[1]]);
  expect(said).toEqual(["h hi", "h hi"]);
  expect(status).toBe(0);
});

it("holds the client to the protocol", async () => {
  const { stderr, status } = await stub([HELLO, client({ id: 9, result: 1 })]);
  expect(stderr).toContain("rule: A response must carry the id of a request that is waiting for one.");
  expect(status).toBe(1);
});

it("starts the client, if one is given", async () => {
  const asks = program(
    'process.exit(m.result === "hi" ? 0 : 5)',
    'send({ id: 4, method: "initialize", params: { me: "recorder" } });',
  );
  const run = (records) =>
    rmpTui(folderWith({ "run.jsonl": jsonLines(records), "c.cjs": asks }), [
      "play",
      "run.jsonl",
      "--as",
      "server",
      "--",
      process.execPath,
      "c.cjs",
    ]);
  expect((await run(RECORDS)).status).toBe(0);
  expect((await run(RECORDS.with(1, server({ id: 0, result: "no" })))).stdout).toContain(
    "client exited with code 5",
  );
});

it("does not give a first request's answer to other arguments, unless the protocol begins with it", async () => {
  const { messages } = await stub([call(1, "c")], RECORDS.slice(2));
  expect(messages).toMatchObject([{ id: 1, error: {} }]);
});
