import { basename, extname } from "node:path";
import { type Diagnostic, error, type Source } from "../../support/index.js";
import { subtypesOf } from "../subterms.js";
import type { Declarations, GlobalDeclaration, GlobalType } from "../terms.js";
import { type Entry, parseMpstk } from "./parse.js";

type Exchange = Extract<GlobalType, { kind: "exchange" }>;

/** A `.global` file as one global type, or each session of a `.ctx` file as a set of local types. */
export function readMpstk(source: Source): {
  declarations: Partial<Declarations>;
  diagnostics: Diagnostic[];
} {
  const { contents, endpoints, diagnostics } = parseMpstk(source);
  if (!contents) return { declarations: {}, diagnostics };
  const name = basename(source.path, extname(source.path));
  if (!Array.isArray(contents)) {
    const global = {
      name,
      span: contents.span,
      roles: null,
      body: contents,
      parts: new Map(),
      diagnostics: [],
    };
    return { declarations: { globals: [global] }, diagnostics };
  }
  const sessions = new Map<string, Map<string, Entry>>();
  for (const entry of contents) {
    const { session, role } = entry;
    const entries = sessions.get(session.name) ?? new Map();
    if (entries.has(role.name))
      diagnostics.push(
        error("duplicate-name", `${session.name}[${role.name}] is given two types`, role.span),
      );
    sessions.set(session.name, entries.set(role.name, entry));
  }
  endpoints.defineAsValues(exchangesIn(contents));
  const globals = [...sessions].map(([session, entries]) =>
    localSet(sessions.size === 1 ? name : session, [...entries.values()]),
  );
  return { declarations: { globals }, diagnostics };
}

function localSet(name: string, entries: readonly Entry[]): GlobalDeclaration {
  const { span } = (entries[0] as Entry).session;
  const end: GlobalType = { kind: "end", span };
  const parts = new Map();
  const locals = new Map(
    entries.map(({ role, type }) => [role.name, { body: type, parts, span: role.span }]),
  );
  // A context is all that there is: a role that it leaves out never acts.
  for (const role of exchangesIn(entries).flatMap(({ from, to }) => [from, to]))
    if (!locals.has(role)) locals.set(role, { body: end, parts, span });
  return {
    name,
    span,
    roles: [...locals.keys()],
    body: end,
    parts,
    locals,
    diagnostics: [],
  };
}

function exchangesIn(entries: readonly Entry[]): Exchange[] {
  const types = new Set(entries.map(({ type }) => type));
  for (const type of types) for (const inner of subtypesOf(type)) types.add(inner);
  return [...types].filter((type) => type.kind === "exchange");
}
