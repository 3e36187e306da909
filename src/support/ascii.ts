// biome-ignore format: a table
const PLAIN: Record<string, string> = {
  "→": "->", "←": "<-", "↑": "^", "↓": "v", "⇒": "=>", "▶": ">", "◀": "<", "▸": ">", "▾": "v", "…": "...", "·": "-",
  "◊": "o", "◆": "#", "⋆": "*", "✓": "+", "✗": "x", "κ": "k", "↻": "@", "●": "*", "○": "o", "↶": "<", "⚑": "!",
  "│": "|", "─": "-", "╭": "+", "╮": "+", "╰": "+", "╯": "+", "├": "+", "┤": "+", "┼": "+", "└": "+", "┃": "#",
  "┄": ".", "━": "=", "┏": "+", "┓": "+", "┗": "+", "┛": "+", "█": "#", "⏎": "enter", "▌": "|", "═": "=", "╌": ".",
  "▷": ">", "◁": "<", "–": "-", "⊞": "[+]", "‹": "<", "›": ">", "↰": "<-", "■": "=", "↩": "<-",
};

const SYMBOLS = new RegExp(`[${Object.keys(PLAIN).join("")}]`, "g");

/** Our own symbols spelled in ASCII, for `--ascii`. */
export function toAscii(text: string): string {
  return text.replace(SYMBOLS, (symbol) => PLAIN[symbol] ?? symbol);
}
