// A user's program, written against the released library. It prints what it sees as JSON Lines.
import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const library = await import(pathToFileURL(process.argv[2]));
const { connect, load, loadProtocol, messagePortTransport } = library;
const show = (value) => console.log(JSON.stringify(value));

async function failureOf(action) {
  try {
    await action();
  } catch (error) {
    const { name, role, peer, diagnostics } = error;
    const classes = Object.entries(library).filter(
      ([key, value]) => /^[A-Z]/.test(key) && value.prototype && error instanceof value,
    );
    return {
      name,
      role,
      peer,
      is: Object.fromEntries(classes.map(([key]) => [key, true])),
      severity: diagnostics?.[0].severity,
    };
  }
  throw new Error(`${action} did not fail`);
}

/** A peer that says these frames and then hangs up. */
function peerSaying(...frames) {
  const sent = [];
  return {
    sent,
    send: (frame) => void sent.push(JSON.parse(frame)),
    receive: async () => frames.shift(),
    close() {},
  };
}

show(Object.fromEntries(Object.entries(library).map(([name, value]) => [name, typeof value])));

const run = load(pathToFileURL("three-buyer.mpst"), {
  mode: "decoupled",
  queues: "local",
  seed: 1,
  merge: "full",
  maxSteps: 5,
});
show(run.execute("run\nmark here\nbranches").every((line) => typeof line === "string"));
show([run.state(), JSON.parse(run.execute("state")[0])]);
show(await failureOf(() => run.execute("expect status deadlock")));
run.close();
show(load("unsaved.mpst", { text: "global G = A -> B : <int>. end" }).state());
show(await failureOf(() => load("broken.mpst")));
show(await failureOf(() => load("absent.mpst")));

for (const name of readdirSync("saved").sort()) {
  const saved = load(`saved/${name}`);
  show({ name, state: saved.state() });
  saved.execute("goto start");
  show(saved.state().digest);
  saved.close();
}
const branched = load("saved/branches.rmplog");
for (const command of ["goto six", "branch 1", "delete 1\nbranch 2"]) {
  branched.execute(command);
  show(branched.state());
}

const protocol = loadProtocol("ping-pong.mpst", { protocol: "PingPong", merge: "plain" });
const records = [];
const peer = peerSaying('{"from":"Q","to":"P","label":"pong","values":[2]}', '{"label":"pong","values":[4]}');
await connect({
  protocol,
  role: "P",
  transport: peer,
  session: "one",
  trace: (record) => records.push(record),
}).run(async (s) => {
  show(await failureOf(() => s.select("Q", "ping", "one")));
  for (const n of [1, await s.effect(() => 3)]) {
    await s.select("Q", "ping", n);
    show(await s.branch("Q"));
  }
  await s.select("Q", "stop");
});
show(peer.sent);
show(records.map((record) => ({ ...record, at: typeof record.at })));

for (const frames of [[], ["garbage"], ['{"label":"pong","values":[1]}']]) {
  const transport = { P: peerSaying(...frames) };
  show(await failureOf(() => connect({ protocol, role: "Q", transport, maxFrameBytes: 100 }).branch("P")));
}

const { port1, port2 } = new MessageChannel();
const greeting = { protocol: "greeting.mpst" };
await connect({ ...greeting, role: "A", transport: messagePortTransport(port1), trace: "a.jsonl" }).send(
  "B",
  "hello",
);
show(await connect({ ...greeting, role: "B", transport: port2 }).receive("A"));
show({ ...JSON.parse(readFileSync("a.jsonl", "utf8")), at: undefined });
