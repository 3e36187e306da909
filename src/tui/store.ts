import type { Size } from "./layout.js";

/** State that lives outside React, in the shape that `useSyncExternalStore` reads. */
export class Store {
  private revision = 0;
  private readonly listeners = new Set<() => void>();

  constructor(public size: Size) {}

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  readonly snapshot = (): number => this.revision;

  resize(size: Size): void {
    this.size = size;
    this.changed();
  }

  changed(): void {
    this.revision++;
    for (const listener of this.listeners) listener();
  }
}
