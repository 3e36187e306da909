// One workload a process, so that none inherits another's heap. It prints what it measured as JSON.
import { load } from "../dist/index.js";
import { guardedPingPong, pingPong, STEPS_PER_MESSAGE, timed } from "./support.js";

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
    const forward = timed(() => run.execute(`step ${messages * STEPS_PER_MESSAGE + 3}`));
    run.execute(`expect status done\nexpect history ${messages + 1}`);
    globalThis.gc();
    const bytes = (process.memoryUsage().heapUsed - empty) / messages;
    const back = timed(() => run.execute("reverse"));
    run.execute("expect same 0");
    return { forward, back, bytes };
  },

  guarded(messages) {
    const run = load("ping-pong.mpst", { text: guardedPingPong(messages) });
    globalThis.gc();
    const forward = timed(() => run.execute(`step ${messages * STEPS_PER_MESSAGE + 3}`));
    run.execute(`expect status done\nexpect history ${messages + 1}`);
    return { forward };
  },

  rollback(messages) {
    const run = load("ping-pong.mpst", { text: pingPong(messages) });
    const forward = timed(() => run.execute(`step ${messages * STEPS_PER_MESSAGE + 3}`));
    const rollback = timed(() => run.execute("rollback Ping#2"));
    run.execute("expect history 0");
    return { forward, rollback };
  },
};

const [name, size] = process.argv.slice(2);
console.log(JSON.stringify(await WORKLOADS[name](Number(size))));
