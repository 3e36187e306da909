import type { KeyPress } from "./keys.js";

const WORD_BEFORE = /[\p{L}\p{N}]*[^\p{L}\p{N}]*$/u;
const WORD_AFTER = /^[^\p{L}\p{N}]*[\p{L}\p{N}]*/u;

function lengthOf(pattern: RegExp, text: string): number {
  return [...(pattern.exec(text)?.[0] ?? "")].length;
}

/** The `:` line: editing, history and completion. */
export class Prompt {
  /** Null while it is closed. */
  text: string | null = null;
  /** Counted in code points. */
  caret = 0;
  /** What tab offered last. */
  candidates: readonly string[] = [];
  private readonly history: string[] = [];
  private recalled = 0;
  /** What was being typed before an older line was recalled. */
  private draft = "";

  constructor(private readonly complete: (line: string) => string[]) {}

  open(text: string): void {
    this.set(text);
    this.recalled = this.history.length;
    this.candidates = [];
  }

  /** Returns the line once it is entered. */
  press({ name, text: typed }: KeyPress): string | null {
    const characters = [...(this.text ?? "")];
    const edit = (from: number, to: number, inserted = ""): void => {
      this.text = [...characters.slice(0, from), inserted, ...characters.slice(to)].join("");
      this.caret = from + [...inserted].length;
    };
    const before = characters.slice(0, this.caret).join("");
    const wordStart = (): number => this.caret - lengthOf(WORD_BEFORE, before);
    const wordEnd = (): number => this.caret + lengthOf(WORD_AFTER, characters.slice(this.caret).join(""));
    if (!name.endsWith("tab")) this.candidates = [];
    if (typed !== undefined) edit(this.caret, this.caret, typed);
    else if (name === "enter") return this.submit();
    else if (name === "esc" || name === "ctrl-c" || (name === "backspace" && characters.length === 0))
      this.text = null;
    else if (name === "backspace") edit(Math.max(0, this.caret - 1), this.caret);
    else if (name === "delete" || name === "ctrl-d") edit(this.caret, this.caret + 1);
    else if (name === "ctrl-u") edit(0, this.caret);
    else if (name === "ctrl-k") edit(this.caret, characters.length);
    else if (name === "ctrl-w") edit(this.caret - lengthOf(/\S*\s*$/, before), this.caret);
    else if (name === "alt-backspace") edit(wordStart(), this.caret);
    else if (name === "alt-d") edit(this.caret, wordEnd());
    else if (name === "alt-b" || name === "word-left") this.caret = wordStart();
    else if (name === "alt-f" || name === "word-right") this.caret = wordEnd();
    else if (name === "←" || name === "→")
      this.caret = Math.max(0, Math.min(characters.length, this.caret + (name === "←" ? -1 : 1)));
    else if (name === "home" || name === "ctrl-a") this.caret = 0;
    else if (name === "end" || name === "ctrl-e") this.caret = characters.length;
    else if (name === "↑" || name === "↓") this.recall(name === "↑" ? -1 : 1);
    else if (name === "tab" || name === "shift-tab") this.completeLine(name === "tab" ? 1 : -1);
    return null;
  }

  private set(text: string): void {
    this.text = text;
    this.caret = [...text].length;
  }

  private submit(): string | null {
    const line = this.text?.trim() ?? "";
    this.text = null;
    if (line !== "" && this.history.at(-1) !== line) this.history.push(line);
    return line === "" ? null : line;
  }

  private recall(direction: number): void {
    if (this.recalled === this.history.length) this.draft = this.text ?? "";
    this.recalled = Math.max(0, Math.min(this.history.length, this.recalled + direction));
    this.set(this.history[this.recalled] ?? this.draft);
  }

  /** The first tab fills in what all candidates share; further ones go through them in turn. */
  private completeLine(direction: number): void {
    const line = this.text ?? "";
    if (this.candidates.length > 1) {
      const from = Math.max(this.candidates.indexOf(line), direction > 0 ? -1 : 0);
      this.set(this.candidates.at((from + direction) % this.candidates.length) ?? line);
      return;
    }
    const found = this.complete(line);
    let shared = found[0] ?? line;
    for (const candidate of found) while (!candidate.startsWith(shared)) shared = shared.slice(0, -1);
    if (shared.length >= line.length)
      this.set(found.length === 1 && !shared.includes(" ") ? `${shared} ` : shared);
    this.candidates = found.length > 1 ? found : [];
  }
}
