import type { Expression, Identifier } from "../../language/index.js";
import { type Bindings, identityOf, type StaticValue } from "./values.js";

/** The variables of one body, with what the conditions on the way here have shown about them. */
export class Locals {
  /** The two operands of each comparison inferred so far. */
  readonly compared = new Map<Expression, readonly [StaticValue, StaticValue]>();
  private readonly values: Map<Identifier, StaticValue>;
  private readonly ordered = new Set<string>();
  private readonly undo: (() => void)[] = [];

  constructor(bindings: Iterable<readonly [Identifier, StaticValue]> = []) {
    this.values = new Map(bindings);
  }

  copy(): Locals {
    return new Locals(this.values);
  }

  get(binder: Identifier): StaticValue {
    return this.values.get(binder) ?? [];
  }

  bind(binder: Identifier, value: StaticValue): void {
    this.values.set(binder, value);
  }

  pick(binders: Iterable<Identifier> = []): Bindings {
    return new Map([...binders].map((binder) => [binder, this.get(binder)]));
  }

  /** Call the result to forget all that was assumed since. */
  checkpoint(): () => void {
    const { length } = this.undo;
    return () => {
      while (this.undo.length > length) this.undo.pop()?.();
    };
  }

  assumeValue(binder: Identifier, value: StaticValue): void {
    const before = this.get(binder);
    this.undo.push(() => this.bind(binder, before));
    this.bind(binder, value);
  }

  assumeAtLeast(larger: Identifier, smaller: Identifier): void {
    const key = orderKey(larger, smaller);
    if (this.ordered.has(key)) return;
    this.undo.push(() => this.ordered.delete(key));
    this.ordered.add(key);
  }

  isAtLeast(larger: Identifier, smaller: Identifier): boolean {
    return larger === smaller || this.ordered.has(orderKey(larger, smaller));
  }
}

function orderKey(larger: Identifier, smaller: Identifier): string {
  return `${identityOf(larger)} ${identityOf(smaller)}`;
}
