import { basename, extname } from "node:path";
import type { Diagnostic, Source } from "../../support/index.js";
import type { Declarations } from "../terms.js";
import { parseMpstk } from "./parse.js";

/** An mpstk `.global` file as one global type, named after the file. */
export function readMpstk(source: Source): {
  declarations: Partial<Declarations>;
  diagnostics: Diagnostic[];
} {
  const { type: body, diagnostics } = parseMpstk(source);
  if (!body) return { declarations: {}, diagnostics };
  const name = basename(source.path, extname(source.path));
  const global = { name, span: body.span, roles: null, body, parts: new Map(), diagnostics: [] };
  return { declarations: { globals: [global] }, diagnostics };
}
