// Reading the fields of other people's JSON. It is done by hand: a schema library would cost more than parsing.
import { isRecord, showData } from "../../support/index.js";

export type Fields = Readonly<Record<string, unknown>>;

const NO_FIELDS: Fields = {};

export function fieldsOf(value: unknown): Fields {
  return isRecord(value) ? value : NO_FIELDS;
}

export function listOf(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A string, or a number with all its digits. */
export function nameOf(value: unknown): string | undefined {
  return typeof value === "string"
    ? value
    : typeof value === "number" || typeof value === "bigint"
      ? String(value)
      : undefined;
}

/** The same object with its own keys in lower case; undefined if that changes nothing. */
export function inLowerCase(fields: Fields): Fields | undefined {
  const entries = Object.entries(fields);
  if (entries.every(([key]) => key === key.toLowerCase())) return undefined;
  // A key that is in lower case already wins.
  return { ...Object.fromEntries(entries.map(([key, value]) => [key.toLowerCase(), value])), ...fields };
}

/** Milliseconds since 1970, from a date, or from a count of seconds or any smaller unit. */
export function timeOf(value: unknown): number | undefined {
  if (typeof value === "number") {
    if (value >= 1e11) return value < 1e14 ? value : value / (value < 1e17 ? 1e3 : 1e6);
    // What is too small to be a date counts from some start of the program's own.
    return value < 1e9 ? value : value * 1e3;
  }
  const text = nameOf(value);
  if (!text) return undefined;
  const count = Number(text);
  return Number.isFinite(count) ? timeOf(count) : Date.parse(text.replace(",", ".")) || undefined;
}

export function wrong(key: string, wanted: string, value: unknown): string {
  if (value === undefined) return `the record has no "${key}"`;
  return `the record's "${key}" must be ${wanted}, not ${showData(value)}`;
}
