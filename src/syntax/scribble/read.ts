import { type Diagnostic, error } from "../diagnostics.js";
import type { Source } from "../source.js";
import type { Declarations, SourceReader } from "../terms.js";

export function readScribble(
  source: Source,
  dialect: "scribble" | "nuscr",
  _read: SourceReader,
): { declarations: Partial<Declarations>; diagnostics: Diagnostic[] } {
  const span = { source, start: 0, end: 0 };
  return {
    declarations: {},
    diagnostics: [error("not-supported", `${dialect} files are not read yet`, span)],
  };
}
