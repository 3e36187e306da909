// That the time of a step depends on neither the length nor the width of the run.
import { fork } from "node:child_process";
import { gateway } from "./families.js";
import { atMost, here, interleave, medianRatio, pingPong, STEPS_PER_MESSAGE } from "./support.js";

const TURNS = 20;
const STEPS_PER_TURN = 7_500;
const TIMED_STEPS = TURNS * STEPS_PER_TURN;
const WARM_UP = "step 100001";

/** The timed steps lie evenly around that many messages. */
function long(messages) {
  return {
    options: { text: pingPong(2 * messages) },
    before: `step ${1 + messages * STEPS_PER_MESSAGE - TIMED_STEPS / 2}`,
    after: `expect history ${messages + TIMED_STEPS / 2 / STEPS_PER_MESSAGE}`,
  };
}

function ring(roles) {
  const exchanges = Array.from({ length: roles }, (_, at) => `R${at} -> R${(at + 1) % roles} : <int>.`);
  const processes = Array.from({ length: roles }, (_, at) =>
    at === 0
      ? "process P0 = request k(x : Ring @ R0). rec X(n = 0). x!<n>. x?(m). X(m)"
      : `process P${at} = accept k(x : Ring @ R${at}). rec X. x?(n). x!<n + 1>. X`,
  );
  return {
    options: { text: [`global Ring = rec X. ${exchanges.join(" ")} X`, ...processes].join("\n") },
    before: WARM_UP,
    after: `expect history ${100_000 + TIMED_STEPS}`,
  };
}

const FLOOD = `global Flood = rec X. P -> Q : <int>. X
process Source = request k(x : Flood @ P). rec X(n = 0). x!<n>. X(n + 1)
process Sink = accept k(y : Flood @ Q). rec X. y?(n). X`;

/** At least that many messages are in flight throughout the timed steps. */
function flood(messages) {
  const sends = messages > 0 ? messages + TIMED_STEPS : 0;
  return {
    options: { text: FLOOD, mode: "decoupled" },
    before: `${WARM_UP}\n${"do Out Source\n".repeat(sends)}`,
    after: `expect pending ${messages}`,
  };
}

/** The run is endless, so it must still be going. */
function arms(count) {
  return { options: { text: gateway(count) }, before: WARM_UP, after: "expect status running" };
}

function start({ options, before, after }) {
  const child = fork(here("stepper.js"));
  child.send(options);
  const execute = (script) =>
    new Promise((resolve, reject) => {
      const fail = (status) => reject(new Error(`a measured run exited with ${status}`));
      child.once("exit", fail).once("message", () => resolve(child.off("exit", fail)));
      child.send(script);
    });
  return {
    ready: execute(before),
    turn: () => execute(`step ${STEPS_PER_TURN}`),
    finish: () => execute(after).then(() => child.disconnect()),
  };
}

/** The two runs take turns, since a shared machine's speed can halve from one second to the next. */
async function stepRatio(large, small) {
  const runs = [start(large), start(small)];
  await Promise.all(runs.map(({ ready }) => ready));
  const [times, baseline] = await interleave(
    TURNS,
    runs.map(({ turn }) => turn),
  );
  await Promise.all(runs.map(({ finish }) => finish()));
  return medianRatio(times, baseline);
}

export async function measure() {
  const length = await stepRatio(long(1_000_000), long(100_000));
  const roles = await stepRatio(ring(200), ring(4));
  const inFlight = await stepRatio(flood(100_000), flood(0));
  const parallel = await stepRatio(arms(20), arms(2));
  return [
    atMost("a step at 1,000,000 messages, against 100,000", length, 1.5),
    atMost("a step with 200 roles, against 4", roles, 3),
    atMost("a step with 100,000 messages in flight, against none", inFlight, 3),
    atMost("a step with 20 arms, against 2", parallel, 15),
  ];
}
