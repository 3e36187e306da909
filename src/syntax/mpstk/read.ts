import { type Diagnostic, error } from "../diagnostics.js";
import type { Source } from "../source.js";
import type { Declarations } from "../terms.js";

export function readMpstk(source: Source): {
  declarations: Partial<Declarations>;
  diagnostics: Diagnostic[];
} {
  const span = { source, start: 0, end: 0 };
  return { declarations: {}, diagnostics: [error("not-supported", "mpstk files are not read yet", span)] };
}
