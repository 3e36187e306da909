import { type Send, toJson, valuesOf } from "../engine/index.js";
import type { Json } from "../support/index.js";

export interface MessageJson {
  from: string;
  to: string;
  label: string | null;
  values: Json[];
}

export function messageJson(message: Send): MessageJson {
  const { pair, label } = message.transition;
  return { from: pair.from.name, to: pair.to.name, label, values: valuesOf(message).map(toJson) };
}
