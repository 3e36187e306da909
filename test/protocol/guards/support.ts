import { checkFile } from "../../../src/verify/check/file.js";

/** Scribble if it looks like it, and otherwise `.mpst`; a bare global type gets its declaration. */
export function checked(source: string) {
  const path = source.includes("global protocol") ? "test.nuscr" : "test.mpst";
  const text = source.includes("global ") ? source : `global G = ${source}`;
  const file = checkFile(path, { read: () => ({ path, text }) });
  const { protocols, diagnostics } = file;
  const said = diagnostics.map(
    ({ code, message, hint }) => `[${code}] ${message}${hint ? ` (${hint})` : ""}`,
  );
  return { outcome: protocols.at(-1)?.outcome, said, file, protocol: protocols.at(-1)?.protocol };
}
