// One workload a process, so that none inherits another's heap. It prints what it measured as JSON.
import { load } from "../dist/index.js";
import { median, pingPong, timed } from "./support.js";

/** A round is an If and two exchanges. */
const STEPS_PER_MESSAGE = 1.5;

function ring(roles) {
  const exchanges = Array.from({ length: roles }, (_, at) => `R${at} -> R${(at + 1) % roles} : <int>.`);
  const processes = Array.from({ length: roles }, (_, at) =>
    at === 0
      ? "process P0 = request k(x : Ring @ R0). rec X(n = 0). x!<n>. x?(m). X(m)"
      : `process P${at} = accept k(x : Ring @ R${at}). rec X. x?(n). x!<n + 1>. X`,
  );
  return [`global Ring = rec X. ${exchanges.join(" ")} X`, ...processes].join("\n");
}

const FLOOD = `global Flood = rec X. P -> Q : <int>. X
process Source = request k(x : Flood @ P). rec X(n = 0). x!<n>. X(n + 1)
process Sink = accept k(y : Flood @ Q). rec X. y?(n). X`;

const WORKLOADS = {
  /** The same ping-pong through a MessageChannel, with no history at all. */
  baseline(messages) {
    const { port1: ping, port2: pong } = new MessageChannel();
    const start = performance.now();
    pong.on("message", ({ values }) => pong.postMessage({ label: "pong", values: [values[0] + 1] }));
    ping.postMessage({ label: "ping", values: [0] });
    return new Promise((resolve) =>
      ping.on("message", ({ values }) => {
        if (2 * values[0] < messages) return ping.postMessage({ label: "ping", values });
        ping.close();
        resolve({ ms: performance.now() - start });
      }),
    );
  },

  pingPong(messages) {
    const run = load("ping-pong.mpst", { text: pingPong(messages) });
    globalThis.gc();
    const empty = process.memoryUsage().heapUsed;
    const slices = Array.from({ length: messages / 10_000 }, () =>
      timed(() => run.execute(`step ${10_000 * STEPS_PER_MESSAGE}`)),
    );
    run.execute(`step 3\nexpect status done\nexpect history ${messages + 1}`);
    globalThis.gc();
    const bytes = (process.memoryUsage().heapUsed - empty) / messages;
    const back = timed(() => run.execute("reverse"));
    run.execute("expect same 0");
    const forward = slices.reduce((sum, ms) => sum + ms);
    return { forward, back, bytes, early: median(slices.slice(5, 15)), late: median(slices.slice(-10)) };
  },

  rollback(messages) {
    const run = load("ping-pong.mpst", { text: pingPong(messages) });
    const forward = timed(() => run.execute(`step ${messages * STEPS_PER_MESSAGE + 3}`));
    const rollback = timed(() => run.execute("rollback Ping#2"));
    run.execute("expect history 0");
    return { forward, rollback };
  },

  roles(roles) {
    const run = load("ring.mpst", { text: ring(roles) });
    run.execute("step 100001");
    const ms = timed(() => run.execute("step 200000"));
    run.execute("expect history 300000");
    return { ms };
  },

  /** 100,000 decoupled steps, during which at least that many messages are in flight. */
  inFlight(messages) {
    const run = load("flood.mpst", { text: FLOOD, mode: "decoupled" });
    run.execute("step 100001");
    if (messages > 0) run.execute("do Out Source\n".repeat(messages + 100_000));
    const ms = timed(() => run.execute("step 100000"));
    run.execute(`expect pending ${messages}`);
    return { ms };
  },
};

const [name, size] = process.argv.slice(2);
console.log(JSON.stringify(await WORKLOADS[name](Number(size))));
