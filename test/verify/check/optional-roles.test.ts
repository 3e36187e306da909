import { MessageChannel } from "node:worker_threads";
import { describe, expect, test } from "vitest";
import { ConnectionLost, connect, NotContacted, type Session } from "../../../src/index.js";
import { checkFile, passes } from "../../../src/verify/index.js";
import { written } from "../../debugger/support.js";
import { loadText } from "../../helpers/load.js";
import { check, records, traceInput } from "../../helpers/runtime.js";
import { readerOf } from "../../language/files.js";
import { badRun, verdictOf } from "../explore/support.js";

const BODY = "A -> B : { yes: B -> S : buy. B -> S : pay, no: end }";
const OPTIONAL = `global G(A, B, optional S) = ${BODY}`;

describe("a run that never contacts an optional role", () => {
  test("is done, and a deadlock if the role is not optional", () => {
    const statusOf = (text: string) => written(text, "step\ndo AS A B no").state().status;
    expect([statusOf(OPTIONAL), statusOf(`global G = ${BODY}`)]).toEqual(["done", "deadlock"]);
  });

  test("passes explore, also where the others go on for ever", () => {
    expect(verdictOf(OPTIONAL).kind).toBe("ok");
    expect(
      verdictOf("global G(A, B, optional S) = A -> B : { yes: B -> S : m, no: rec X. A -> B : m. X }").kind,
    ).toBe("ok");
  });

  test.each([
    ["A!B no; B?A no", []],
    ["S?B buy; S?B pay; A!B yes; B?A yes; B!S buy; B!S pay", []],
    ["A!B yes; B?A yes; B!S buy; B!S pay; S?B buy", ["incomplete"]],
    ["S?B buy; A!B no; B?A no", ["unsent"]],
  ])("the trace %s", async (script, statuses) => {
    const { verdicts } = await check(loadText(OPTIONAL).main, traceInput("t", records(script)));
    expect(verdicts.map(({ status }) => status)).toEqual(statuses);
  });
});

describe("once it has been contacted", () => {
  test("it may not be left waiting", () => {
    const loop = "global G(A, B, optional S) = rec X. A -> B : { yes: B -> S : buy. X, no: end }";
    expect(badRun(verdictOf(loop)).kind).toBe("deadlock");
  });

  test("unless Scribble has disconnected it", () => {
    const text = `explicit global protocol P(role A, role B, role S) { connect A to B;
      rec X { choice at A { yes() from A to B; connect B to S; disconnect B and S; continue X; } or { no() from A to B; } } }`;
    expect(passes(checkFile("p.scr", { read: readerOf({ "p.scr": text }) }))).toBe(true);
  });
});

describe("connect", () => {
  function seller() {
    const { port1, port2 } = new MessageChannel();
    const protocol = loadText(OPTIONAL).main;
    return { session: connect({ protocol, role: "S", transport: port1 }), peer: port2 };
  }
  const sell = async (s: Session) => [await s.branch("B"), await s.branch("B")];

  test("ends the role quietly when its peers close without a word", async () => {
    const { session, peer } = seller();
    peer.close();
    expect(await session.run(sell)).toBeUndefined();
    expect(session.done).toBe(true);
  });

  test("tells a bare receive so", async () => {
    const { session, peer } = seller();
    peer.close();
    await expect(session.branch("B")).rejects.toThrow(NotContacted);
  });

  test("loses the connection if they close after the first message", async () => {
    const { session, peer } = seller();
    peer.postMessage(JSON.stringify({ from: "B", to: "S", label: "buy", values: [] }));
    peer.close();
    await expect(session.run(sell)).rejects.toThrow(ConnectionLost);
  });
});
