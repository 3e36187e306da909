// A mapping: how the fields of any JSON log become ours.
import {
  didYouMean,
  isObject,
  isRecord,
  quote,
  readSource,
  tryJson,
  UsageError,
} from "../../support/index.js";
import { foldedPath } from "../spans/naming.js";
import { type Fields, nameOf } from "./fields.js";

const RECORD_KEYS = ["role", "op", "peer"];
const MESSAGE_KEYS = ["from", "to", "label"];
const KEYS = [
  ...RECORD_KEYS,
  ...MESSAGE_KEYS,
  "values",
  "payload",
  "session",
  "time",
  "at",
  "request",
  "reply",
  "when",
];
const HOLE = /\{([^{}|]+)(\|path)?\}/g;

/** The first rule whose `when` fits a line says what the line means. */
export type Mapping = readonly Fields[];

/** From a file of JSON, from such JSON itself, or from pairs such as `role=service,op=event,peer=remote`. */
export function readMapping(given: string): Mapping {
  const isPairs = /^\w+=/.test(given);
  const isInline = isPairs || /^\s*[[{]/.test(given);
  const where = isInline ? "--map" : given;
  const json = isPairs ? pairsOf(given) : tryJson(isInline ? given : readSource(given).text);
  if (!isRecord(json)) throw new UsageError(`${where}: a mapping is a JSON object`);
  const { rules = [{}], ...common } = json;
  if (!Array.isArray(rules) || rules.length === 0 || !rules.every(isRecord))
    throw new UsageError(`${where}: "rules" must be a list of objects`);
  return rules.map((own, index) => {
    const rule = { ...common, ...own };
    const flaw = flawIn(rule);
    if (flaw)
      throw new UsageError(`${where}: ${"rules" in json ? `rule ${index + 1}` : "the mapping"} ${flaw}`);
    return rule;
  });
}

function pairsOf(text: string): Fields {
  const pairs = text.split(",").map((pair) => pair.split("=").map((part) => part.trim()));
  return Object.fromEntries(pairs.map(([key, path]) => [key, `{${path}}`]));
}

function flawIn(rule: Fields): string | undefined {
  const unknown = Object.keys(rule).find((key) => !KEYS.includes(key));
  if (unknown !== undefined)
    return `has the unknown key ${quote(unknown)}; ${didYouMean(unknown, KEYS) ?? `the keys are ${KEYS.join(", ")}`}`;
  if (rule.when !== undefined && !isRecord(rule.when)) return 'has a "when" that is not an object';
  const missing = ("role" in rule ? RECORD_KEYS : MESSAGE_KEYS).find((key) => rule[key] === undefined);
  return missing && `has no "${missing}": it needs from, to and label, or role, op and peer`;
}

/** The value at a path such as `req.url`. A key may itself have dots. */
function valueAt(value: unknown, path: string): unknown {
  if (!isObject(value)) return undefined;
  if (Object.hasOwn(value, path)) return value[path];
  for (let dot = path.indexOf("."); dot >= 0; dot = path.indexOf(".", dot + 1))
    if (Object.hasOwn(value, path.slice(0, dot)))
      return valueAt(value[path.slice(0, dot)], path.slice(dot + 1));
  return undefined;
}

/** Each field must have the given value, or one of a list. `"*"` is any value, and a last `*` any ending. */
export function fits(when: Fields, fields: Fields): boolean {
  return Object.entries(when).every(([path, wanted]) => {
    const value = valueAt(fields, path) ?? null;
    return (Array.isArray(wanted) ? wanted : [wanted]).some((one) =>
      typeof one === "string" && one.endsWith("*")
        ? value !== null && (nameOf(value) ?? "").startsWith(one.slice(0, -1))
        : one === value,
    );
  });
}

/** A template with its `{path}`s filled in. A lone one keeps the value's type. Undefined if a field is missing. */
export function fill(template: unknown, fields: Fields): unknown {
  if (Array.isArray(template)) {
    const items = template.map((item) => fill(item, fields));
    return items.includes(undefined) ? undefined : items;
  }
  if (typeof template !== "string") return template;
  if (/^\{[^{}|]+\}$/.test(template)) return valueAt(fields, template.slice(1, -1));
  let isWhole = true;
  const text = template.replace(HOLE, (_, path: string, isPath: string | undefined) => {
    const value = nameOf(valueAt(fields, path));
    isWhole &&= value !== undefined;
    return isPath ? foldedPath(value ?? "") : (value ?? "");
  });
  return isWhole ? text : undefined;
}
