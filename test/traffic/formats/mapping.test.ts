import { expect, it } from "vitest";
import { readMapping } from "../../../src/traffic/formats/mapping.js";
import { bundled, jsonLines, read } from "./support.js";

const mapped = (mapping: object) => ({ mapping: readMapping(JSON.stringify(mapping)) });

it("joins the logs of two services by session, keeping each file's order", async () => {
  const rules = [
    { when: { msg: "request received" }, from: "caller", to: "{name}", label: "{req.method} {req.url|path}" },
    { when: { "res.statusCode": "*" }, from: "{name}", to: "caller", label: "{res.statusCode}" },
  ];
  const { messages, arrows, errors, warnings } = await read(
    [bundled("pino-orders.log"), bundled("pino-payments.log")],
    mapped({ session: "{trace_id}", rules }),
  );
  expect(arrows.slice(4, 8)).toEqual([
    "caller>orders POST /orders",
    "caller>payments POST /charge",
    "payments>caller 200",
    "orders>caller 201",
  ]);
  expect(messages[7].after).toEqual([messages[4]]);
  expect([new Set(messages.map(({ conversation }) => conversation)).size, errors, warnings.length]).toEqual([
    6,
    [],
    1,
  ]);
});

it("makes trace records of renamed fields", async () => {
  const lines = [
    { svc: "P", ev: "Send", "net.peer": "Q", body: { n: 1 } },
    { svc: "P", msg: "starting" },
  ];
  const { events } = await read(jsonLines(lines), {
    mapping: readMapping("role=svc,op=ev,peer=net.peer,values=body.n"),
  });
  expect(events).toMatchObject([{ role: "P", op: "send", peer: "Q", values: [1] }, { kind: "skipped" }]);
});

it("refuses a line that fits a rule and lacks its fields, and a log that fits none", async () => {
  const options = mapped({ when: { msg: "out" }, from: "{a}", to: "{b}", label: "x" });
  expect((await read('{"msg":"out","a":"A"}\n', options)).errors).toMatchObject([
    { at: "a:1", message: expect.stringContaining('"{b}"') },
  ]);
  expect((await read('{"msg":"in"}\n', options)).errors[0].message).toContain("no line fits");
});

it.each([
  ['{"form":"a"}', 'did you mean "from"'],
  ['{"rules":[{"from":"a","to":"b"}]}', 'rule 1 has no "label"'],
  ["[1]", "a JSON object"],
  ["no/such.json", "cannot read"],
])("refuses the mapping %s", (given, message) => {
  expect(() => readMapping(given)).toThrow(message);
});
