import { expect, test } from "vitest";
import { connect, messagePortTransport } from "../../src/index.js";
import { loadText } from "../helpers/load.js";

test("a monitored session goes through marks as if they were not there", async () => {
  const { main: protocol } = loadText(
    "global G = A -> B : [checkpoint] { fast [unless B: n == 0]: A -> B : pay(n: int) [undo 0], slow }",
  );
  const { port1, port2 } = new MessageChannel();
  const a = connect({ protocol, role: "A", transport: messagePortTransport(port1) });
  const b = connect({ protocol, role: "B", transport: messagePortTransport(port2) });
  const [, heard] = await Promise.all([
    a.run(async () => {
      await a.select("B", "fast");
      await a.select("B", "pay", 0);
    }),
    b.run(async () => [await b.branch("A"), await b.branch("A")]),
  ]);
  expect(heard).toMatchObject([{ label: "fast" }, { label: "pay", values: [0] }]);
});
