// Breaks the text of a local type into indented lines.

const INDENT = 2;
/** Deeper than this, more indentation would leave no room for the text. */
const DEEPEST = 40;

/** A choice or a sequence stays on one line if it fits. Braces, `, ` and `. ` must be pieces of their own. */
export function layOut(pieces: readonly string[], width: number): string[] {
  const { offsets, closers, sequenceEnds } = measure(pieces);
  const lines: string[] = [];
  /** The indentation of each open brace's line. */
  const braces: number[] = [];
  let [indent, line] = [INDENT, ""];
  const breakLine = (to: number): void => {
    lines.push(" ".repeat(Math.min(indent, DEEPEST)) + line);
    [indent, line] = [to, ""];
  };
  for (let at = 0; at < pieces.length; at++) {
    const piece = pieces[at] as string;
    const end = line === "" ? sequenceEnds.get(at) : closers.get(at);
    const length = (offsets[end ?? at] as number) - (offsets[at] as number);
    const inner = (braces.at(-1) ?? 0) + INDENT;
    if (end !== undefined && end > at && Math.min(indent, DEEPEST) + line.length + length < width) {
      line += pieces.slice(at, end).join("");
      at = end - 1;
    } else if (piece === "{") {
      line += piece;
      braces.push(indent);
      breakLine(indent + INDENT);
    } else if (piece === "}") {
      breakLine(braces.pop() ?? 0);
      line = piece;
    } else if (piece === ", " || piece === ". ") {
      line += piece.trim();
      breakLine(piece === ". " && braces.length > 0 ? inner + INDENT : inner);
    } else line += piece;
  }
  breakLine(0);
  return lines;
}

/** Where each piece starts in the text, and by their first piece, where braces and sequences stop. */
function measure(pieces: readonly string[]) {
  const offsets = [0];
  const closers = new Map<number, number>();
  const sequenceEnds = new Map<number, number>();
  const open = [{ brace: -1, sequence: 0 }];
  for (const [at, piece] of pieces.entries()) {
    offsets.push((offsets[at] as number) + piece.length);
    const top = open.at(-1) as (typeof open)[number];
    if (piece === "{") open.push({ brace: at, sequence: at + 1 });
    if (piece === ", " || piece === "}") sequenceEnds.set(top.sequence, at);
    if (piece === ", ") top.sequence = at + 1;
    if (piece === "}") closers.set(open.pop()?.brace ?? -1, at + 1);
  }
  sequenceEnds.set(0, pieces.length);
  return { offsets, closers, sequenceEnds };
}
