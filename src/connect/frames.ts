// A frame is `{"from": "P", "to": "Q", "label": "ping", "values": [0]}`. It needs a label or values, and no more.
import type { LocalState, Transition } from "../protocol/index.js";
import { excerpt, isObject, stringifyJson, tryJson } from "../support/index.js";

export interface Frame {
  readonly from?: string;
  readonly to?: string;
  readonly label?: string | null;
  readonly values?: unknown[];
}

const heads = new WeakMap<Transition, string>();

/** All of a transition's frame that comes before the values. */
function headOf(transition: Transition): string {
  let head = heads.get(transition);
  if (!head) {
    const { pair, label } = transition;
    const fields = { from: pair.from.name, to: pair.to.name, label: label ?? undefined, values: 0 };
    head = JSON.stringify(fields).slice(0, -"0}".length);
    heads.set(transition, head);
  }
  return head;
}

export function encodeFrame(transition: Transition, values: readonly unknown[]): string {
  // Entering `JSON.stringify` costs more than printing a number does.
  const isPlain = values.length === 0 || (values.length === 1 && typeof values[0] === "number");
  return `${headOf(transition)}${isPlain ? `[${values[0] ?? ""}]` : stringifyJson(values)}}`;
}

export function isOversized(text: string, maxBytes: number): boolean {
  // A UTF-16 unit takes at most three bytes, so most frames need no counting.
  return text.length * 3 > maxBytes && Buffer.byteLength(text) > maxBytes;
}

export function describeOversized(text: string, maxBytes: number): string {
  return `a frame of ${Buffer.byteLength(text)} bytes, which is too large: the limit is ${maxBytes} (maxFrameBytes)`;
}

/** The frame, or what is wrong with the text. */
export function decodeFrame(text: string, maxBytes: number, state: LocalState): Frame | string {
  if (isOversized(text, maxBytes)) return describeOversized(text, maxBytes);
  const frame = decodeExpected(text, state) ?? tryJson(text);
  if (frame === undefined) return `a frame that is not JSON: ${excerpt(text)}`;
  return isFrame(frame) ? frame : `a frame that is not a message: ${excerpt(text)}`;
}

/** A frame as `encodeFrame` writes it needs only its values parsed, which saves about what monitoring costs. */
function decodeExpected(text: string, { transitions }: LocalState): Frame | undefined {
  for (const transition of transitions) {
    const head = headOf(transition);
    const end = head.length;
    if (text.slice(0, end) !== head || transition.peer !== transition.pair.from) continue;
    const values = text.endsWith("]}") && text[end] === "[" ? parseValues(text, end) : undefined;
    return Array.isArray(values)
      ? { from: transition.pair.from.name, label: transition.label, values }
      : undefined;
  }
  return undefined;
}

/** The array from `start` to the closing brace. One number, as `encodeFrame` prints it, needs no parser. */
function parseValues(text: string, start: number): unknown {
  const inside = text.slice(start + 1, -"]}".length);
  const number = Number(inside);
  return Number.isFinite(number) && String(number) === inside ? [number] : tryJson(text.slice(start, -1));
}

export function isFrame(frame: unknown): frame is Frame {
  if (!isObject(frame)) return false;
  const { from, to, label, values } = frame;
  return (
    (from === undefined || typeof from === "string") &&
    (to === undefined || typeof to === "string") &&
    (label === undefined || label === null || typeof label === "string") &&
    (values === undefined ? typeof label === "string" : Array.isArray(values))
  );
}
