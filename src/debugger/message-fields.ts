import { fromJson, type Send, toJson, type Value, valuesOf } from "../engine/index.js";
import { isObject, type Json } from "../support/index.js";

/** What a name means of a message: its envelope, a value that the protocol names, or a field of its JSON. */
export function fieldOf(message: Send, name: string): Value | undefined {
  const { pair, label, names } = message.transition;
  if (name === "from" || name === "to") return pair[name].name;
  if (name === "label") return label ?? fromJson(null);
  const values = valuesOf(message);
  const named = names?.findIndex((one) => one?.name === name) ?? -1;
  if (named >= 0) return values[named];
  const [first] = values;
  const json = typeof first === "object" && first.kind === "data" ? first.json : undefined;
  if (isObject(json) && Object.hasOwn(json, name)) return fromJson(json[name] as Json);
  if (name === "value") return first;
  return name === "values" ? fromJson(values.map(toJson)) : undefined;
}
