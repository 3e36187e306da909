// From what a terminal sends to key presses. Ink's own reading takes Delete for Backspace, and a paste for keys.

/** A key press: its name, and the text that it types, if any. A paste is one press. */
export interface KeyPress {
  readonly name: string;
  readonly text?: string;
  /** For `click`, `wheel-up` and `wheel-down`: the cell under the pointer, counting from 0. */
  readonly at?: Cell;
}

export interface Cell {
  readonly column: number;
  readonly row: number;
}

const ESC = "\x1b";
const ALT = "alt-";
const PASTE = { start: `${ESC}[200~`, end: `${ESC}[201~` };

/** What follows the escape in a key's sequence, and a start of that. */
const SEQUENCE = /^(?:\[M.{3}|\[\[?[0-?]*[ -/]*[@-~]|O[@-~])/s;
const UNFINISHED = /^(?:\[M.{0,2}|\[\[?[0-?]*[ -/]*|O)?$/s;
const LONGEST_SEQUENCE = 64;

/** By a sequence's last letter, or by its number if it ends in `~`. */
// biome-ignore format: a table
const SEQUENCES: Record<string, string> = {
  A: "↑", B: "↓", C: "→", D: "←", H: "home", F: "end", M: "enter", Z: "shift-tab",
  1: "home", 3: "delete", 4: "end", 5: "pgup", 6: "pgdn", 7: "home", 8: "end",
};

const CONTROLS: Record<string, string> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\x7f": "backspace",
  "\b": "backspace",
  [ESC]: "esc",
};

function characterKey(character: string): KeyPress {
  const code = character.charCodeAt(0);
  const control = code < 0x20 ? `ctrl-${String.fromCharCode(code + 0x40).toLowerCase()}` : undefined;
  const name = CONTROLS[character] ?? control;
  return name ? { name } : { name: character === " " ? "space" : character, text: character };
}

function sequenceName(sequence: string): string | undefined {
  // The Linux console's function keys and mouse reports end in the letters of keys.
  if (/^\[(?:[[M<]|.*M$)/.test(sequence)) return undefined;
  if (/^\[1;[35][CD]$/.test(sequence)) return sequence.endsWith("C") ? "word-right" : "word-left";
  return SEQUENCES[sequence.endsWith("~") ? Number.parseInt(sequence.slice(1), 10) : sequence.slice(-1)];
}

const MOUSE_BUTTONS: Readonly<Record<number, string>> = { 0: "click", 64: "wheel-up", 65: "wheel-down" };

/** Only the SGR reports that we ask for count. Those of older kinds, left on by another program, are dropped. */
function sequenceKey(sequence: string): KeyPress | undefined {
  const [, button, column, row] = /^\[<(\d+);(\d+);(\d+)M$/.exec(sequence) ?? [];
  const name = button ? MOUSE_BUTTONS[Number(button)] : sequenceName(sequence);
  if (!name) return undefined;
  return button ? { name, at: { column: Number(column) - 1, row: Number(row) - 1 } } : { name };
}

/** The keys in a piece of input, and its end if that may go on in the next. With `isAll`, nothing is left. */
export function readKeys(input: string, isAll = false): { keys: KeyPress[]; rest: string } {
  const keys: KeyPress[] = [];
  let at = 0;
  while (at < input.length) {
    if (input.startsWith(PASTE.start, at)) {
      const found = input.indexOf(PASTE.end, at);
      if (found < 0 && !isAll) break;
      const end = found < 0 ? input.length : found;
      const text = input.slice(at + PASTE.start.length, end);
      keys.push({ name: "paste", text: text.replace(/\r\n?/g, "\n").replace(/\n$/, "") });
      at = end + PASTE.end.length;
      continue;
    }
    const character = String.fromCodePoint(input.codePointAt(at) as number);
    const after = character === ESC ? input.slice(at + 1, at + LONGEST_SEQUENCE) : null;
    if (after !== null && !isAll && UNFINISHED.test(after)) break;
    const sequence = after && SEQUENCE.exec(after)?.[0];
    if (sequence) {
      const key = sequenceKey(sequence);
      if (key) keys.push(key);
      at += 1 + sequence.length;
    } else if (after && /^[ -\x7f\b]/.test(after)) {
      keys.push({ name: `${ALT}${characterKey(after.charAt(0)).name}` });
      at += 2;
    } else {
      keys.push(characterKey(character));
      at += input.startsWith("\r\n", at) ? 2 : character.length;
    }
  }
  return { keys, rest: input.slice(at) };
}

/** How long to wait for the rest: an escape alone is the Esc key, while a long paste may come slowly. */
export function patienceFor(rest: string): number {
  return rest.startsWith(PASTE.start) ? 1000 : 20;
}

/** A terminal sends Alt-x just as it sends a quick Esc and x. Where Alt means nothing, it was those two. */
export function withoutAlt(key: KeyPress): KeyPress[] {
  if (!key.name.startsWith(ALT)) return [key];
  const name = key.name.slice(ALT.length);
  return [{ name: "esc" }, name.length === 1 ? { name, text: name } : { name }];
}
