import type { KeyPress } from "./keys.js";
import type { Size } from "./layout.js";

/** What only a real terminal can do. */
export interface Terminal {
  suspend(): void;
  redraw(): void;
  /** Gives the terminal to another program for as long as `use` runs. */
  lend<Result>(use: () => Result): Result;
  copy(text: string): void;
  setMouse(isOn: boolean): void;
}

/** State that lives outside React, in the shape that `useSyncExternalStore` reads. */
export abstract class Store {
  hasQuit = false;
  terminal: Terminal | null = null;
  private revision = 0;
  private readonly listeners = new Set<() => void>();

  constructor(public size: Size) {}

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  readonly snapshot = (): number => this.revision;

  press(keys: readonly KeyPress[]): void {
    for (const key of keys) {
      if (this.hasQuit) break;
      if (key.name === "ctrl-z") this.terminal?.suspend();
      else if (key.name === "ctrl-l") this.terminal?.redraw();
      else this.pressOne(key);
    }
    this.changed();
  }

  protected abstract pressOne(key: KeyPress): void;

  resize(size: Size): void {
    this.size = size;
    this.changed();
  }

  changed(): void {
    this.revision++;
    for (const listener of this.listeners) listener();
  }
}
