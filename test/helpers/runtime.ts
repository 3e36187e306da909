import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import type { Answer, Oracle, Question } from "../../src/engine/answer.js";
import { apply } from "../../src/engine/apply.js";
import type { Configuration } from "../../src/engine/configuration.js";
import { forwardSteps } from "../../src/engine/enabled.js";
import { askingThreads, questionFor, supplyAnswer } from "../../src/engine/live.js";
import type { Protocol } from "../../src/protocol/protocol.js";
import type { TraceInput } from "../../src/traffic/reading/inputs.js";
import { checkTraces } from "../../src/traffic/traces/check.js";
import type { SessionVerdict } from "../../src/traffic/traces/verdict.js";

export const PING_PONG = "global PingPong = rec R. P -> Q : { ping(int): Q -> P : pong(int). R, stop: end }";

/** A folder with these files, removed after the test. */
export function folderWith(files: Record<string, string | Buffer> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "rmp test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function answerTo(oracle: Oracle, question: Question): Answer {
  for (;;) {
    const answer = oracle.ask(question);
    if (answer) return answer;
  }
}

/** Takes the first decoupled step until there is none, asking live roles on the way. */
export function runForward(start: Configuration, oracle?: Oracle, limit = 100_000): Configuration {
  let state = start;
  for (let steps = 0; ; steps++) {
    for (const thread of askingThreads(state))
      state = supplyAnswer(state, thread.location, answerTo(oracle as Oracle, questionFor(thread)));
    const [step] = forwardSteps(state, "decoupled");
    if (!step || steps === limit) return state;
    state = apply(state, step);
  }
}

export function bytesInput(name: string, bytes: Buffer, chunkSize = 65_536): TraceInput {
  return {
    name,
    isRepeatable: true,
    *open() {
      for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
    },
  };
}

export function traceInput(name: string, records: readonly object[]): TraceInput {
  return bytesInput(name, Buffer.from(records.map((record) => `${JSON.stringify(record)}\n`).join("")));
}

export async function check(protocol: Protocol, ...inputs: TraceInput[]) {
  const verdicts: SessionVerdict[] = [];
  const totals = await checkTraces(protocol, inputs, { report: (verdict) => verdicts.push(verdict) });
  return { verdicts, ...totals };
}

/** `P!Q ping 1` is a send and `Q?P ping 1` a receipt; the label `_` is none. */
export function records(script: string, session?: string): object[] {
  return script.split(/;\s*/).map((action) => {
    const [, role, op, peer, label, value] = /^(\w+)([!?])(\w+) (\w+) ?(.*)$/.exec(action) ?? [];
    const values = JSON.parse(`[${value}]`);
    return {
      role,
      op: op === "!" ? "send" : "receive",
      peer,
      label: label === "_" ? undefined : label,
      values,
      session,
    };
  });
}
