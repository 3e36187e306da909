// Turns a role's calls into actions, and compares them with those of its past.
import type { Answer, Turn } from "../../engine/index.js";
import { describeOperation, type ReceivingMethod, resultOf, waitsOf } from "../../protocol/session.door.js";
import {
  flawInData,
  isObject,
  type Json,
  parseJson,
  sameJsonValues,
  showData,
  stringifyJson,
} from "../../support/index.js";

export type Method = "send" | "select" | ReceivingMethod;

const MAX_VALUE_LENGTH = 16 * 1024 * 1024;

/** A copy that the role cannot change later. Throws if the value is not JSON data. */
export function copyData(value: unknown, what: string): Json {
  const flaw = flawInData(value);
  if (flaw) throw new TypeError(`${what} must be JSON data, but holds ${flaw}`);
  const text = stringifyJson(value);
  if (text.length > MAX_VALUE_LENGTH)
    throw new TypeError(`${what} is over the limit of ${MAX_VALUE_LENGTH} characters`);
  return parseJson(text);
}

/** Throws if the operands are wrong, as they can be in plain JavaScript. */
export function actionOf(method: Method, operands: readonly unknown[]): Answer {
  const [peer, ...rest] = operands;
  if (method === "receiveAny") {
    const odd = operands.findIndex((each) => typeof each !== "string" && !isWait(each));
    if (odd >= 0) throw new TypeError(`receiveAny takes peers' names, not ${showData(operands[odd])}`);
    return { op: "await", waits: waitsOf(method, operands as string[]) };
  }
  if (typeof peer !== "string")
    throw new TypeError(`${method} takes the peer's name first, not ${showData(peer)}`);
  if (method === "receive" || method === "branch") {
    const waits = waitsOf(method, operands as string[]);
    return waits[0]?.labels ? { op: "await", waits } : { op: "receive", peer, labelled: method === "branch" };
  }
  const label = method === "select" ? rest.shift() : null;
  if (method === "select" && typeof label !== "string")
    throw new TypeError(`select takes a label after the peer's name, not ${showData(label)}`);
  const values = rest.map((value) => copyData(value, "a value that is sent"));
  return { op: "send", peer, label: label as string | null, values };
}

function isWait(given: unknown): boolean {
  if (!isObject(given) || flawInData(given)) return false;
  const { peer, labelled = false, labels = [] } = given;
  const hasLabels = Array.isArray(labels) && labels.every((label) => typeof label === "string");
  return typeof peer === "string" && typeof labelled === "boolean" && hasLabels;
}

/** What a call gives back to the role. */
export function resultFor(method: Method, received: Turn["received"]): unknown {
  if (!received || method === "send" || method === "select") return undefined;
  return resultOf(method, received.peer, received.label, received.values);
}

export function sameAction(now: Answer, before: Answer): boolean {
  if (now.op === "receive" && before.op === "receive")
    return now.peer === before.peer && now.labelled === before.labelled;
  if (now.op === "await" && before.op === "await")
    return stringifyJson(now.waits) === stringifyJson(before.waits);
  if (now.op !== "send" || before.op !== "send") return false;
  return (
    now.peer === before.peer &&
    now.label === before.label &&
    sameJsonValues(now.values ?? [], before.values ?? [])
  );
}

export function describeAnswer(answer: Answer): string {
  if (answer.op === "send") return describeOperation("send", answer.peer, answer.label, answer.values);
  if (answer.op === "receive") return `${answer.labelled ? "branches on" : "receives from"} ${answer.peer}`;
  if (answer.op === "await")
    return `receives from ${[...new Set(answer.waits.map(({ peer }) => peer ?? "anyone"))].join(" or ")}`;
  return "returns";
}
