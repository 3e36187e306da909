import { describeUnknownRole, type Operation, type Protocol, type Role } from "../protocol/index.js";
import { type Json, showData } from "../support/index.js";

/** A record that has been read: one send or receipt. */
export interface Entry {
  readonly role: Role;
  readonly op: Operation;
  readonly peer: string;
  /** Null for an unlabelled message. Undefined for a record with neither label nor values, which does not say. */
  readonly label: string | null | undefined;
  readonly values: readonly Json[] | undefined;
  readonly session: string | null;
  /** The record's own `at`: a place in the program that wrote it. */
  readonly origin: string | undefined;
  readonly file: string;
  readonly line: number;
  /** The role's next entry in the session, while this one waits for its turn. */
  next: Entry | undefined;
}

export function placeOfEntry({ file, line }: Entry): string {
  return `${file}:${line}`;
}

type Fields = Readonly<Record<string, unknown>>;

/** Checks records by hand: a schema library would cost more than parsing them. */
export class RecordParser {
  private readonly roles: ReadonlyMap<unknown, Role>;

  constructor(private readonly protocol: Protocol) {
    this.roles = new Map(protocol.roles.map((role) => [role.name, role]));
  }

  /** The entry; or what is wrong with the record; or undefined if the object is not meant as one. */
  parse(fields: Fields, file: string, line: number): Entry | string | undefined {
    const { op, peer } = fields;
    const role = this.roles.get(fields.role) ?? this.roles.get(normalized(fields.role));
    if (!role || (op !== "send" && op !== "receive") || typeof peer !== "string")
      return this.isMeantAsRecord(fields) ? this.flawInRequired(fields) : undefined;
    // Many languages write a missing value as null.
    const label = fields.label ?? undefined;
    const values = fields.values ?? undefined;
    const session = fields.session ?? null;
    const origin = fields.at ?? undefined;
    const time = fields.time ?? 0;
    if (label !== undefined && typeof label !== "string") return wrong("label", "a string", label);
    if (values !== undefined && !Array.isArray(values)) return wrong("values", "an array", values);
    if (session !== null && !isScalar(session)) return wrong("session", "a string or a number", session);
    if (origin !== undefined && typeof origin !== "string") return wrong("at", "a string", origin);
    if (!isScalar(time)) return wrong("time", "a string or a number", time);
    return {
      role,
      op,
      peer: this.roles.has(peer) ? peer : peer.normalize(),
      label: label ?? (values && null),
      values,
      session: typeof session === "number" ? String(session) : session,
      origin,
      file,
      line,
      next: undefined,
    };
  }

  /** Other JSON logs use these keys too, as in `{"role": "admin", "op": "login"}`. */
  private isMeantAsRecord({ role, op, peer, label, values }: Fields): boolean {
    const required = [role, op, peer].filter((value) => value !== undefined).length;
    const isOperation = op === "send" || op === "receive";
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

  private flawInRequired(fields: Fields): string {
    const missing = ["role", "op", "peer"].find((key) => fields[key] === undefined);
    if (missing) return `the record has no "${missing}"`;
    const { role, op, peer } = fields;
    if (typeof role !== "string") return wrong("role", "a string", role);
    if (op !== "send" && op !== "receive") return wrong("op", '"send" or "receive"', op);
    if (typeof peer !== "string") return wrong("peer", "a string", peer);
    return describeUnknownRole(this.protocol, role);
  }
}

function normalized(name: unknown): unknown {
  return typeof name === "string" ? name.normalize() : name;
}

function isScalar(value: unknown): value is string | number {
  return typeof value === "string" || typeof value === "number";
}

function wrong(key: string, wanted: string, value: unknown): string {
  return `the record's "${key}" must be ${wanted}, not ${showData(value)}`;
}
