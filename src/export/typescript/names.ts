// Turns the user's names, which may hold anything, into TypeScript's.
import { escapeControls } from "../../support/index.js";

/** What the generated file itself mentions. */
const IN_USE = "Promise Awaited Record Extract At Peer Label RoleFunction TypedState StateTable".split(" ");

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public
  return static super switch this throw true try typeof var void while with yield next peer label`.split(
    /\s+/,
  ),
);

/** `"POST /orders"` gives `POSTOrders`. It may be empty, or begin with a digit. */
export function capitalised(text: string): string {
  return text
    .split(/[^\p{L}\p{Nd}]+/u)
    .map((word) => word.replace(/^./u, (first) => first.toUpperCase()))
    .join("")
    .replace(/\P{ID_Continue}/gu, "");
}

function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(text);
}

export function isParameterName(text: string): boolean {
  return isIdentifier(text) && !RESERVED.has(text);
}

export function stringLiteral(text: string): string {
  return JSON.stringify(text).replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (hidden) => `\\u{${hidden.codePointAt(0)?.toString(16)}}`,
  );
}

export function propertyName(text: string): string {
  return isIdentifier(text) ? text : stringLiteral(text);
}

export function comment(text: string): string {
  return `/** ${escapeControls(text).replaceAll("*/", "*\\/")} */`;
}

/** The top-level names of one file. A name that is taken gets a number. */
export class Names {
  private readonly uses = new Map<string, number>(IN_USE.map((name) => [name, 1]));

  claim(wanted: string): string {
    // R1, R2 and so on stand for what handlers give.
    const stem = isIdentifier(wanted) && !/^R\d+$/.test(wanted) ? wanted : `_${wanted}`;
    const uses = (this.uses.get(stem) ?? 0) + 1;
    this.uses.set(stem, uses);
    return uses === 1 ? stem : this.claim(`${stem}_${uses}`);
  }
}
