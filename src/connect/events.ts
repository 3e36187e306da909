import { flawInData, stringifyJson } from "../support/index.js";

/** Events differ between Node, `ws` and browsers, so their fields are read without trusting a type. */
export function field(event: object, name: string): unknown {
  return (event as Record<string, unknown>)[name];
}

/** Whatever arrives becomes text, so that the monitor can judge it and show it. */
export function frameOf(data: unknown): string {
  if (typeof data === "string") return data;
  if (Buffer.isBuffer(data)) return data.toString();
  if (data instanceof ArrayBuffer || data instanceof Uint8Array) return new TextDecoder().decode(data);
  return flawInData(data) ?? stringifyJson(data);
}
