import type { Protocol, Role } from "../../protocol/index.js";
import type { TraceInput } from "./inputs.js";
import { readLines } from "./lines.js";

const ROLE_FIELD = /"role"\s*:\s*("(?:[^"\\]|\\.){0,1000}")/gi;
/** A key may be spelled with an escaped letter, or be inside another log's string. Then nothing can be ruled out. */
const HIDDEN_KEY = /\\u00[4-7][2f5c]|role\\|"MESSAGE"\s*:\s*\[/i;

/** The roles that may have records in an input, found much faster than by parsing it. */
export async function surveyRoles(input: TraceInput, protocol: Protocol): Promise<Set<Role>> {
  const literals = new Set<string | undefined>();
  for await (const { lines, piece } of readLines(input.name, input.open())) {
    const text = lines.join("\n");
    if (piece !== undefined || HIDDEN_KEY.test(text) || /"role"\s*:?\s*$/i.test(lines.at(-1) ?? ""))
      return new Set(protocol.roles);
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
