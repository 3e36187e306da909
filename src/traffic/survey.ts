import type { Protocol, Role } from "../protocol/index.js";
import { readLines, type TraceInput } from "./lines.js";

const ROLE_FIELD = /"role"\s*:\s*("(?:[^"\\]|\\.){0,1000}")/g;
/** A key may be spelled with an escaped letter. Then nothing can be ruled out. */
const ESCAPED_LETTER = /\\u00(?:72|6f|6c|65)/i;

/** The roles that may have records in an input, found much faster than by parsing it. */
export async function surveyRoles(input: TraceInput, protocol: Protocol): Promise<Set<Role>> {
  const literals = new Set<string | undefined>();
  for await (const { lines } of readLines(input)) {
    const text = lines.join("\n");
    if (ESCAPED_LETTER.test(text)) return new Set(protocol.roles);
    for (let match = ROLE_FIELD.exec(text); match; match = ROLE_FIELD.exec(text)) literals.add(match[1]);
  }
  const names = new Set([...literals].map(nameIn));
  return new Set(protocol.roles.filter(({ name }) => names.has(name)));
}

function nameIn(literal = ""): string | undefined {
  try {
    return String(JSON.parse(literal)).normalize();
  } catch {
    return undefined;
  }
}
