// What a real implementation pays for a monitor, and for a trace.
import { once } from "node:events";
import { join } from "node:path";
import { WebSocket, WebSocketServer } from "ws";
import { connect, loadProtocol } from "../dist/index.js";
import { atMost, fact, here, interleave, median, medianRatio, SCALE } from "./support.js";

const PROTOCOL = here("../fixtures/ping-pong.mpst");
const ROUNDS = Math.ceil(151 * SCALE);

async function socketPair() {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  await once(server, "listening");
  const client = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
  const [[accepted]] = await Promise.all([once(server, "connection"), once(client, "open")]);
  server.close();
  return [client, accepted];
}

/** The baseline is bare `ws` callbacks that exchange the same JSON frames, with no promise and no check. */
async function monitoringRatio(rounds, traceOf = () => undefined) {
  const pings = 200;
  const [p, q] = await socketPair();
  const frame = (from, to, label, value) => JSON.stringify({ from, to, label, values: [value] });
  let finished;
  q.on("message", (data) => q.send(frame("Q", "P", "pong", JSON.parse(data.toString()).values[0] + 1)));
  p.on("message", (data) => {
    const [count] = JSON.parse(data.toString()).values;
    if (count < pings) p.send(frame("P", "Q", "ping", count));
    else finished();
  });
  const bare = () =>
    new Promise((resolve) => {
      finished = resolve;
      p.send(frame("P", "Q", "ping", 0));
    });

  const protocol = loadProtocol(PROTOCOL);
  const [client, accepted] = await socketPair();
  const ping = connect({ protocol, role: "P", transport: client, trace: traceOf("P") });
  const pong = connect({ protocol, role: "Q", transport: accepted, trace: traceOf("Q") }).run(async (s) => {
    for (let message = await s.branch("P"); message.label === "ping"; message = await s.branch("P"))
      await s.select("P", "pong", message.values[0] + 1);
  });
  const monitored = async () => {
    for (let count = 0; count < pings; ) {
      await ping.select("Q", "ping", count);
      [count] = (await ping.branch("Q")).values;
    }
  };

  await interleave(Math.floor(rounds / 3), [bare, monitored]);
  const [baseline, times] = await interleave(rounds, [bare, monitored]);
  await ping.select("Q", "stop");
  await pong;
  p.close();
  return medianRatio(times, baseline);
}

/** One pair of sockets can be a few percent faster than the next, so several are tried. */
export async function measure(folder) {
  const [plain, traced] = [[], []];
  for (let pair = 0; pair < 11; pair++) plain.push(await monitoringRatio(ROUNDS));
  for (let pair = 0; pair < 5; pair++)
    traced.push(await monitoringRatio(15, (role) => join(folder, `${role}.jsonl`)));
  return [
    atMost("WebSocket ping-pong, monitored against bare", median(plain), 1.05),
    fact("the same, with a trace file for each role", median(traced), "×"),
  ];
}
