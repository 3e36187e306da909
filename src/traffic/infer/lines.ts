// Laying out the text of a draft.
import { labelText } from "../../language/index.js";
import { escapeControls, quote } from "../../support/index.js";

export interface Line {
  readonly text: string;
  readonly comment?: string | undefined;
}

export type Lines = readonly Line[];

const WIDTH = 110;

/** Plain words that a pattern or a declaration would take for its own. */
const TAKEN = /^(?:any|import|type|const|fun|global|process|slice|begins|end)$/;

export function writtenLabel(label: string): string {
  return TAKEN.test(label) ? quote(label) : labelText(label);
}

export function indented(lines: Lines): Lines {
  return lines.map((line) => ({ ...line, text: `  ${line.text}` }));
}

export function followedBy(lines: Lines, sign: string): Lines {
  return lines.map((line, at) => (at === lines.length - 1 ? { ...line, text: line.text + sign } : line));
}

export function joined(parts: readonly Lines[], sign: string): Lines {
  return parts.flatMap((part, at) => (at < parts.length - 1 ? followedBy(part, sign) : part));
}

/** The lines as one, if they have no comment or block in them and it is short. */
function inOneLine(lines: Lines, room = WIDTH - 30): string | undefined {
  const text = lines.map((line) => line.text).join(" ");
  return text.length <= room && lines.every((line) => !line.comment && !line.text.endsWith("{"))
    ? text
    : undefined;
}

/** `head { a, b }` */
export function braced(head: string, parts: readonly Lines[], comment?: string): Lines {
  const only = parts.length === 1 ? inOneLine(parts[0] as Lines) : undefined;
  if (only !== undefined) return [{ text: `${head} { ${only} }`, comment }];
  return [{ text: `${head} {`, comment }, ...indented(joined(parts, ",")), { text: "}" }];
}

/** `label: body` */
export function branch(label: string, body: Lines, comment?: string): Lines {
  if (body.length === 0) return [{ text: label, comment }];
  const short = inOneLine(body);
  return short === undefined
    ? [{ text: `${label}:`, comment }, ...indented(body)]
    : [{ text: `${label}: ${short}`, comment }];
}

export function remark(comment: string): Line {
  return { text: "", comment };
}

export function textOf(lines: Lines): string {
  const written = ({ text, comment }: Line): string =>
    comment ? `${text}${text.trim() && "  "}// ${escapeControls(comment)}` : text;
  return lines.map((line) => `${written(line)}\n`).join("");
}

/** `PlaceOrder` from `place-order`, and different from all that are `taken`, which it joins. */
export function freshName(wishes: readonly string[], taken: Set<string>): string {
  const names = wishes
    .map((wish) =>
      (wish.normalize().match(/[\p{L}\p{Nd}]+/gu) ?? [])
        .map(
          (word) =>
            word.charAt(0).toUpperCase() +
            (word === word.toUpperCase() ? word.slice(1).toLowerCase() : word.slice(1)),
        )
        .join("")
        .slice(0, 40),
    )
    .filter((name) => /^\p{Lu}/u.test(name) && labelText(name) === name);
  const stem = names.at(-1) ?? "Part";
  let name = names.find((each) => !taken.has(each)) ?? stem;
  for (let number = 2; taken.has(name); number++) name = `${stem}${number}`;
  taken.add(name);
  return name;
}
