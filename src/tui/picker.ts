import type { KeyPress } from "./keys.js";
import type { Size } from "./layout.js";
import { Store } from "./store.js";
import { Typesetter } from "./text.js";

export interface Choice {
  readonly label: string;
  readonly detail: string;
}

const MOVES: Record<string, number> = {
  "↑": -1,
  k: -1,
  "↓": 1,
  j: 1,
  "wheel-up": -1,
  "wheel-down": 1,
  pgup: -10,
  pgdn: 10,
  home: -1e9,
  g: -1e9,
  end: 1e9,
  G: 1e9,
};

/** A list to pick one entry from, before the debugger opens. */
export class Picker extends Store {
  readonly typesetter: Typesetter;
  selected = 0;
  picked: number | null = null;

  constructor(
    readonly title: string,
    readonly choices: readonly Choice[],
    size: Size,
    ascii = false,
  ) {
    super(size);
    this.typesetter = new Typesetter(ascii);
  }

  protected pressOne({ name }: KeyPress): void {
    this.selected = Math.max(0, Math.min(this.choices.length - 1, this.selected + (MOVES[name] ?? 0)));
    if (["enter", "→", "l"].includes(name)) this.picked = this.selected;
    this.hasQuit = this.picked !== null || ["q", "esc", "ctrl-c"].includes(name);
  }
}
