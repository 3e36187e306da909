// Any JSON log, read through a mapping.
import { type Json, showData, stringifyJson } from "../../support/index.js";
import { type Fields, fieldsOf, nameOf, timeOf, wrong } from "./fields.js";
import type { Format, FormatReader, Reading } from "./format.js";
import { fill, fits, type Mapping } from "./mapping.js";
import { RecordReader } from "./records.js";

/** A line may lack these, as a message may have no label or values. */
const MAY_BE_MISSING = new Set(["time", "at", "payload", "values", "label"]);

export function mappedFormat(mapping: Mapping): Format {
  const paths = stringifyJson(mapping).matchAll(/\{(\w+)[.|}]/g);
  const keys = [...new Set([...paths].map(([, key]) => key))];
  return {
    kind: mapping.some((rule) => "role" in rule) ? "records" : "log",
    ...(keys.length > 0 && { fragment: new RegExp(`\\{[\\s\\S]*"(?:${keys.join("|")})"\\s*:`) }),
    open: (reading) => new MappedReader(mapping, reading),
  };
}

class MappedReader implements FormatReader {
  private readonly records: RecordReader;

  constructor(
    private readonly mapping: Mapping,
    private readonly reading: Reading,
  ) {
    this.records = new RecordReader(reading);
  }

  record(fields: Fields, line: number, text: string | undefined): boolean {
    const rule = this.mapping.find((each) => applies(each, fields));
    if (!rule) return false;
    const written = text ?? stringifyJson(fields);
    const own: Record<string, unknown> = {};
    for (const [key, template] of Object.entries(rule)) {
      if (key === "when") continue;
      own[key] = fill(template, fields);
      // A rule with a `when` was written for such a line, so only a slip would leave its payload out.
      if (own[key] !== undefined || (MAY_BE_MISSING.has(key) && !(rule.when && key === "values"))) continue;
      this.reading.refuse(
        line,
        `the mapping's "${key}" is ${showData(template)}, which this line lacks`,
        written,
      );
      return true;
    }
    if ("role" in rule) {
      const values = own.values ?? (own.payload === undefined ? undefined : [own.payload]);
      const { role, op, peer, session, time, at } = own;
      const label = nameOf(own.label) ?? own.label;
      const listed = values === undefined || Array.isArray(values) ? values : [values];
      return this.records.record({ role, op, peer, label, values: listed, session, time, at }, line, written);
    }
    const flaw = this.message(own, fields, line);
    if (flaw) this.reading.refuse(line, flaw, written);
    return true;
  }

  private message(own: Fields, fields: Fields, line: number): string | undefined {
    const [from, to, label] = [own.from, own.to, own.label].map(nameOf);
    if (from === undefined) return wrong("from", "a string", own.from);
    if (to === undefined) return wrong("to", "a string", own.to);
    if (label === undefined) return wrong("label", "a string", own.label);
    const { file, shared } = this.reading;
    shared.logs.add(nameOf(own.session) ?? null, {
      file,
      line,
      time: timeOf(own.time ?? fields.time ?? fields.timestamp) ?? this.reading.time,
      from,
      to,
      label,
      payload: (own.payload ?? own.values ?? fields) as Json,
      part: own.reply !== undefined ? "reply" : own.request !== undefined ? "request" : "notification",
      call: nameOf(own.reply ?? own.request),
    });
    return undefined;
  }
}

/** A rule with no `when` is for the lines that have the fields which name its two sides. */
function applies(rule: Fields, fields: Fields): boolean {
  if (rule.when) return fits(fieldsOf(rule.when), fields);
  const sides = "role" in rule ? [rule.op, rule.peer] : [rule.from, rule.to, rule.label];
  const holes = sides.filter((template) => String(template).includes("{"));
  return holes.length === 0 || holes.some((template) => fill(template, fields) !== undefined);
}
