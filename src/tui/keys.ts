import type { Key } from "ink";

// biome-ignore format: a table
const NAMED: readonly (readonly [keyof Key, string])[] = [
  ["leftArrow", "←"], ["rightArrow", "→"], ["upArrow", "↑"], ["downArrow", "↓"], ["pageUp", "pgup"], ["pageDown", "pgdn"],
  ["home", "home"], ["end", "end"], ["return", "enter"], ["escape", "esc"], ["backspace", "backspace"], ["delete", "backspace"],
];

const CONTROLS: Record<string, string> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\x7f": "backspace",
  "\b": "backspace",
  "\x1b": "esc",
};

/** A key press: its name, and the text that it types, if any. */
export interface KeyPress {
  readonly name: string;
  readonly text?: string;
}

/** Fast typing and pasting arrive as one piece of input, which holds many keys. */
export function keyPresses(input: string, key: Key): KeyPress[] {
  const named = NAMED.find(([flag]) => key[flag]);
  if (named) return [{ name: named[1] }];
  if (key.tab) return [{ name: key.shift ? "shift-tab" : "tab" }];
  if (key.ctrl) return [{ name: `ctrl-${input}` }];
  // Escape followed at once by another key looks the same as that key with Alt.
  const escapes = key.meta && [...input].length === 1 ? [{ name: "esc" }] : [];
  const typed = [...input.replaceAll("\r\n", "\r")].map((character) => {
    const code = character.charCodeAt(0);
    const control = CONTROLS[character] ?? (code < 0x20 ? `ctrl-${String.fromCharCode(code + 0x60)}` : null);
    return control ? { name: control } : { name: character, text: character };
  });
  return [...escapes, ...typed];
}
