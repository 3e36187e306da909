// Our own trace records: a send or a receipt, as one role logged it.
import type { Operation } from "../../protocol/index.js";
import { didYouMean, type Json, quote, stringifyJson } from "../../support/index.js";
import { type Fields, inLowerCase, nameOf, timeOf, wrong } from "./fields.js";
import type { Format, FormatReader, Reading } from "./format.js";

const OPERATIONS = new Map<unknown, Operation>([
  ["send", "send"],
  ["sent", "send"],
  ["receive", "receive"],
  ["received", "receive"],
  ["recv", "receive"],
]);

/** A slip in one of these would leave something unchecked. */
const OPTIONAL_KEYS = ["values", "label", "session"];
/** Near those, but with a meaning of their own in many logs. */
const OTHER_WORDS = new Set(["labels", "level", "version"]);
const PAYLOAD_KEYS = new Set(["payload", "args", "arguments", "params", "data", "body", "vals", "val"]);
const OWN_KEYS = new Set(["role", "op", "peer", "time", "at", ...OPTIONAL_KEYS]);
const MOST_OTHER_KEYS = 10_000;

export const RECORDS: Format = {
  kind: "records",
  fragment:
    /["']op\\*["']\s*:\s*\\*["'](?:send|sent|receive|received|recv)\\*["']|^\s*\{\s*"role"\s*:[^}]*$/i,
  open: (reading) => new RecordReader(reading),
};

export class RecordReader implements FormatReader {
  /** Keys that are known to be none of ours, in any spelling. */
  private readonly harmless = new Set(OWN_KEYS);
  private readonly roles: ReadonlySet<unknown>;

  constructor(private readonly reading: Reading) {
    this.roles = reading.shared.options.roles ?? new Set();
  }

  record(fields: Fields, line: number, text: string | undefined): boolean {
    const isPlain = operationOf(fields.op) !== undefined && this.hasOnlyHarmlessKeys(fields);
    const own = isPlain ? fields : (inLowerCase(fields) ?? fields);
    if (!isPlain && !this.isMeantAsRecord(own)) return false;
    const written = text ?? stringifyJson(fields);
    const flaw = (isPlain ? undefined : this.slipIn(own, line)) ?? this.emit(own, line, written);
    if (flaw && isPlain && !this.isMeantAsRecord(own)) return false;
    if (flaw) this.reading.refuse(line, flaw, written);
    return true;
  }

  /** Says what is wrong with the record instead, if anything is. */
  private emit(fields: Fields, line: number, text: string): string | undefined {
    const { role, peer } = fields;
    const op = operationOf(fields.op);
    if (typeof role !== "string") return wrong("role", "a string", role);
    if (!op) return wrong("op", '"send" or "receive"', fields.op);
    if (typeof peer !== "string") return wrong("peer", "a string", peer);
    // Many languages write a missing value as null.
    const label = fields.label ?? undefined;
    const values = fields.values ?? listed(fields.value);
    const session = fields.session ?? null;
    const name = session === null ? null : nameOf(session);
    const origin = fields.at ?? undefined;
    const time = fields.time ?? undefined;
    if (label !== undefined && typeof label !== "string") return wrong("label", "a string", label);
    if (values !== undefined && !Array.isArray(values)) return wrong("values", "an array", values);
    if (name === undefined) return wrong("session", "a string or a number", session);
    if (origin !== undefined && typeof origin !== "string") return wrong("at", "a string", origin);
    if (time !== undefined && typeof time !== "number" && nameOf(time) === undefined)
      return wrong("time", "a string or a number", time);
    const { reading } = this;
    reading.emit({
      kind: "action",
      conversation: reading.shared.sessionNamed(name),
      file: reading.file,
      line,
      time: reading.shared.options.roles ? undefined : (timeOf(time) ?? reading.time),
      role: this.roles.has(role) ? role : role.normalize(),
      op,
      peer: this.roles.has(peer) ? peer : peer.normalize(),
      label: label ?? (values && null),
      values,
      origin,
      text,
    });
    return undefined;
  }

  private hasOnlyHarmlessKeys(fields: Fields): boolean {
    for (const key in fields) if (!this.harmless.has(key)) return false;
    return true;
  }

  private slipIn(fields: Fields, line: number): string | undefined {
    for (const key of Object.keys(fields)) {
      const lower = key.toLowerCase();
      if (this.harmless.has(key) || OWN_KEYS.has(lower) || lower === "value") continue;
      const meant = OTHER_WORDS.has(lower)
        ? undefined
        : OPTIONAL_KEYS.find((own) => didYouMean(lower, [own]));
      if (meant && fields[meant] === undefined && !/id$/.test(lower))
        return `the record has ${quote(key)} and no "${meant}"; did you mean "${meant}"?`;
      if (PAYLOAD_KEYS.has(lower) && (fields.values ?? fields.value) === undefined)
        this.reading.warn(line, `${quote(key)} is not checked: a record's payload is its "values"`);
      if (!meant && this.harmless.size < MOST_OTHER_KEYS) this.harmless.add(key);
    }
    return undefined;
  }

  /** Other JSON logs use these keys too, as in `{"role": "admin", "op": "login"}`. */
  private isMeantAsRecord({ role, op, peer, label, values }: Fields): boolean {
    const required = [role, op, peer].filter((value) => value !== undefined).length;
    const isOperation = operationOf(op) !== undefined;
    if (required === 3 || (required === 2 && isOperation)) return true;
    const signs = [
      this.roles.has(role),
      isOperation,
      this.roles.has(peer),
      label !== undefined,
      values !== undefined,
    ];
    return required > 0 && signs.filter(Boolean).length >= 2;
  }
}

function operationOf(op: unknown): Operation | undefined {
  return OPERATIONS.get(op) ?? (typeof op === "string" ? OPERATIONS.get(op.toLowerCase()) : undefined);
}

/** `value` is read as `values`, or as the only one of them. */
function listed(value: unknown): readonly Json[] | undefined {
  return value === undefined || value === null ? undefined : Array.isArray(value) ? value : [value as Json];
}
