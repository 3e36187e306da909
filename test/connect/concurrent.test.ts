// Monitored sessions whose roles wait on several senders, or in several arms.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { connect } from "../../src/connect/connect.js";
import { Inbox } from "../../src/connect/inbox.js";
import { sampleOf } from "../../src/protocol/data/samples.js";
import { concurrentType, TYPE_DECLARATIONS } from "../helpers/generator/protocols.js";
import { Tape } from "../helpers/generator/tape.js";
import { loadText } from "../helpers/load.js";
import { check, traceInput } from "../helpers/runtime.js";

const BALANCER = `global G = C -> B : ask(int). choice at B {
  B -> W1 : work(int). B -> W2 : idle. W1 -> C : reply(int). W2 -> C : bye,
  B -> W2 : work(int). B -> W1 : idle. W2 -> C : reply(int). W1 -> C : bye }`;
const TWO_CALLS = `global G = par {
  C -> S : a(x: int). S -> C : ra(y: int) where y > x. S -> C : done,
  C -> S : b(u: int). S -> C : rb(v: int) where v < u }. S -> C : sum(s: int) where s == y + v`;

/** One role's session, with each peer played by hand. */
function against(text: string, role: string, shared = false) {
  const protocol = loadText(text).main;
  const bus = new Inbox();
  const inboxes = new Map(protocol.roles.map(({ name }) => [name, shared ? bus : new Inbox()]));
  const transportOf = (inbox) => ({ send() {}, receive: () => inbox.take(), close: () => inbox.end() });
  const each = Object.fromEntries([...inboxes].map(([name, inbox]) => [name, transportOf(inbox)]));
  return {
    session: connect({ protocol, role, transport: shared ? transportOf(bus) : each }),
    say: (from, label, ...values) => inboxes.get(from).put(JSON.stringify({ from, label, values })),
    inboxes,
  };
}

describe("several senders", () => {
  it.each([false, true])(
    "takes whichever is due, and keeps one that is early (one bus: %s)",
    async (shared) => {
      const { session, say } = against(BALANCER, "C", shared);
      await session.select("B", "ask", 1);
      say("W1", "bye");
      const reply = session.receiveAny();
      say("W2", "reply", 7);
      expect(await reply).toEqual({ peer: "W2", label: "reply", values: [7] });
      expect(await session.branch("W1")).toEqual({ label: "bye", values: [] });
      expect(session.done).toBe(true);
    },
  );

  it("goes on when one sender has closed, and ends when all have", async () => {
    const { session, say, inboxes } = against(BALANCER, "C");
    await session.select("B", "ask", 1);
    inboxes.get("W1").end();
    say("W2", "reply", 7);
    expect((await session.receiveAny()).peer).toBe("W2");
    const lost = against(BALANCER, "C");
    await lost.session.select("B", "ask", 1);
    for (const worker of ["W1", "W2"]) lost.inboxes.get(worker).end();
    await expect(lost.session.receiveAny()).rejects.toMatchObject({ name: "ConnectionLost" });
  });

  it("refuses a call that names only one of them", async () => {
    const { session } = against(BALANCER, "C");
    await session.select("B", "ask", 1);
    await expect(session.branch("W1")).rejects.toThrow(/must call receiveAny/);
    await expect(session.receiveAny("W1")).rejects.toThrow(/must call receiveAny/);
  });

  it.each([
    [[["W1", "nonsense"]], /C receives nonsense from W1/],
    [[["W1", "reply", "7"]], /is "7", not an int/],
    [
      [
        ["W1", "bye"],
        ["W2", "bye"],
      ],
      /C receives bye from W1, but .* reply\(int\) from W1 or reply\(int\) from W2/,
    ],
  ])("refuses %j at once", async (frames, reason) => {
    const { session, say } = against(BALANCER, "C");
    await session.select("B", "ask", 1);
    for (const frame of frames) say(...frame);
    await expect(session.receiveAny()).rejects.toThrow(reason);
  });
});

describe("arms", () => {
  const client = (s) =>
    Promise.all([
      s.select("S", "a", 1).then(async () => [await s.branch("S", "ra"), await s.branch("S", "done")]),
      s.select("S", "b", 9).then(() => s.branch("S", "rb")),
    ]).then(() => s.branch("S"));
  const played = (...frames) => {
    const { session, say } = against(TWO_CALLS, "C");
    for (const frame of frames) say("S", ...frame);
    return session.run(client);
  };

  it("gives each its own messages from one wire, and knows the values of both after the join", async () => {
    expect(await played(["rb", 3], ["ra", 2], ["done"], ["sum", 5])).toEqual({ label: "sum", values: [5] });
    await expect(played(["ra", 2], ["rb", 3], ["done"], ["sum", 6])).rejects.toThrow(/s == y \+ v is false/);
    await expect(played(["ra", 2], ["rb", 10])).rejects.toThrow(/v < u is false/);
  });

  it("holds each to its own order", async () => {
    await expect(played(["rb", 3], ["done"], ["ra", 2])).rejects.toThrow(/C receives done from S, but/);
  });

  it("refuses two calls that could take the same message", async () => {
    const { session } = against(TWO_CALLS, "C");
    await Promise.all([session.select("S", "a", 1), session.select("S", "b", 9)]);
    await expect(Promise.all([session.branch("S"), session.branch("S")])).rejects.toThrow(/its labels/);
  });

  it("runs any protocol with Promise.all, whatever the delays, and its trace passes", async () => {
    const tapes = fc.array(fc.noBias(fc.nat(55_439)), { minLength: 400, maxLength: 400 });
    let forks = 0;
    const property = fc.asyncProperty(tapes, async (numbers) => {
      const tape = new Tape(numbers);
      const type = concurrentType(tape, ["A", "B", "C", "D"].slice(0, 2 + tape.below(3)), 6);
      const protocol = loadText(`${TYPE_DECLARATIONS}global G = ${type}`).main;
      const inboxes = new Map(protocol.roles.map(({ name }) => [name, new Inbox()]));
      const trace = [];
      async function follow(session, start) {
        for (let state = start; state.kind !== "end"; ) {
          for (let delay = tape.below(8); delay > 0; delay--) await null;
          const { fork, transitions } = state;
          const peers = [...new Set(transitions.map(({ peer }) => peer.name))];
          if (fork) {
            forks++;
            await Promise.all(fork.arms.map((arm) => follow(session, arm)));
            state = fork.next;
          } else if (state.kind === "send") {
            const chosen = trace.length > 60 ? transitions.at(-1) : tape.pick(transitions);
            await session.select(chosen.peer.name, chosen.label, ...chosen.payload.map(sampleOf));
            state = chosen.next;
          } else {
            const { peer = peers[0], label } = await (peers.length > 1
              ? session.receiveAny(...peers)
              : session.branch(peers[0], ...transitions.map((each) => each.label)));
            state = transitions.find((each) => each.label === label && each.peer.name === peer).next;
          }
        }
      }
      await Promise.all(
        protocol.roles.map(({ name, start }) => {
          const transport = {
            send: (frame) => inboxes.get(JSON.parse(frame).to).put(frame),
            receive: () => inboxes.get(name).take(),
            close() {},
          };
          const session = connect({ protocol, role: name, transport, trace: (record) => trace.push(record) });
          return session.run(() => follow(session, start));
        }),
      );
      expect(await check(protocol, traceInput("t", trace))).toMatchObject({
        verdicts: [],
        records: trace.length,
      });
    });
    await fc.assert(property, { seed: 12, numRuns: 100 });
    expect(forks).toBeGreaterThan(100);
  });
});
