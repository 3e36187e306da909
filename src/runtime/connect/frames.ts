// A frame is `{"from": "P", "to": "Q", "label": "ping", "values": [0]}`; only its braces are required.
import type { Transition } from "../../types/protocol.js";
import { excerpt, isObject } from "../data.js";

export interface Frame {
  readonly from?: string;
  readonly to?: string;
  readonly label?: string | null;
  readonly values?: unknown[];
}

const heads = new WeakMap<Transition, string>();

export function encodeFrame(transition: Transition, values: readonly unknown[]): string {
  let head = heads.get(transition);
  if (!head) {
    const { pair, label } = transition;
    const fields = JSON.stringify({ from: pair.from.name, to: pair.to.name, label: label ?? undefined });
    head = `${fields.slice(0, -1)},"values":`;
    heads.set(transition, head);
  }
  return `${head}${JSON.stringify(values)}}`;
}

export function isOversized(text: string, maxBytes: number): boolean {
  // A UTF-16 unit takes at most three bytes, so most frames need no counting.
  return text.length * 3 > maxBytes && Buffer.byteLength(text) > maxBytes;
}

export function describeOversized(text: string, maxBytes: number): string {
  return `a frame of ${Buffer.byteLength(text)} bytes, which is too large: the limit is ${maxBytes} (maxFrameBytes)`;
}

/** The frame, or what is wrong with the text. */
export function decodeFrame(text: string, maxBytes: number): Frame | string {
  if (isOversized(text, maxBytes)) return describeOversized(text, maxBytes);
  let frame: unknown;
  try {
    frame = JSON.parse(text);
  } catch {
    return `a frame that is not JSON: ${excerpt(text)}`;
  }
  return isFrame(frame) ? frame : `a frame that is not a message: ${excerpt(text)}`;
}

function isFrame(frame: unknown): frame is Frame {
  if (!isObject(frame)) return false;
  const { from, to, label, values } = frame;
  return (
    (from === undefined || typeof from === "string") &&
    (to === undefined || typeof to === "string") &&
    (label === undefined || label === null || typeof label === "string") &&
    (values === undefined ? typeof label === "string" : Array.isArray(values))
  );
}
