import {
  type Binding,
  type Code,
  type Environment,
  freeDepths,
  liveBindings,
  type Send,
  toJson,
  type Value,
  valuesOf,
} from "../../../engine/index.js";
import { linkAt, type Recursion, recurse, stringifyJson } from "../../../support/index.js";
import { Tuples } from "./tuples.js";

/**
 * A term up to a renaming of its fresh names. Equal terms have equal ids, and list their names in the same order.
 * One with no such name is just its id.
 */
export type Shape = number | { readonly id: number; readonly fresh: readonly string[] };

const LARGEST_BARE = 2 ** 29;
const LONG_TEXT = 1000;

export function idOf(shape: Shape): number {
  return typeof shape === "number" ? shape : shape.id;
}

/** Numbers terms exactly. A tuple's id is positive, a small natural's negative and even, an atom's negative and odd. */
export class Shapes {
  readonly tuples = new Tuples();
  /** The characters that long values take up among the atoms. */
  longText = 0;
  /** Whether any term so far has held a name that `new` made. */
  hasFresh = false;
  private readonly atoms = new Map<unknown, number>();
  /** Of code values, and of the loops that bindings stand for. */
  private readonly closures = new WeakMap<object, Shape>();

  constructor() {
    // Zero is the empty tuple, so that it can stand for nothing.
    this.tuples.idOf(0, 0, 0, 0);
  }

  /** Objects count by identity. */
  atom(thing: unknown): number {
    let id = this.atoms.get(thing);
    if (id === undefined) {
      id = -1 - 2 * this.atoms.size;
      this.atoms.set(thing, id);
      if (typeof thing === "string" && thing.length > LONG_TEXT) this.longText += thing.length;
    }
    return id;
  }

  natural(number: number): number {
    return -2 - 2 * number;
  }

  /** `head` is an atom. */
  compose(head: number, parts: readonly Shape[]): Shape {
    if (parts.every((part) => typeof part === "number")) return this.list(head, parts);
    const names = new Map<string, number>();
    const ids: number[] = [];
    for (const part of parts) {
      ids.push(idOf(part));
      for (const name of typeof part === "number" ? [] : part.fresh) {
        if (!names.has(name)) names.set(name, names.size);
        ids.push(this.natural(names.get(name) ?? 0));
      }
    }
    return { id: this.list(head, ids), fresh: [...names.keys()] };
  }

  /** For a long list, of which neighbouring states share most. */
  tree(ids: readonly number[]): number {
    let level = ids;
    while (level.length > 1) {
      const above: number[] = [];
      for (let at = 0; at < level.length; at += 4)
        above.push(
          this.tuples.idOf(level[at] ?? 0, level[at + 1] ?? 0, level[at + 2] ?? 0, level[at + 3] ?? 0),
        );
      level = above;
    }
    return this.tuples.idOf(ids.length, level[0] ?? 0, 0, 0);
  }

  /** Code with the variables that it can still use. */
  closure(code: Code, environment: Environment): Shape {
    // Nearly every step comes here, so the usual case is folded as it is read, with no lists.
    let list = this.atom(code);
    let first = 0;
    let second = 0;
    for (const depth of freeDepths(code)) {
      if (depth > (environment?.depth ?? 0)) break;
      const binding = linkAt(environment, depth);
      const part = this.value(binding.value, binding);
      if (typeof part !== "number") return this.withNames(code, environment);
      if (first === 0) first = part;
      else if (second === 0) second = part;
      else {
        list = this.tuples.idOf(list, first, second, part);
        first = second = 0;
      }
    }
    return first === 0 ? list : this.tuples.idOf(list, first, second, 0);
  }

  message(message: Send): Shape {
    const label = this.atom(message.transition.label);
    const values = valuesOf(message);
    return values.length === 0
      ? label
      : this.compose(
          label,
          values.map((value) => this.value(value)),
        );
  }

  value(value: Binding["value"], binding?: Binding): Shape {
    return this.known(value, binding) ?? recurse(this.nested(value, binding));
  }

  private withNames(code: Code, environment: Environment): Shape {
    const parts = liveBindings(code, environment).map((binding) => this.value(binding.value, binding));
    return this.compose(this.atom(code), parts);
  }

  /** Undefined for code that has not been met. */
  private known(value: Binding["value"], binding: Binding | undefined): Shape | undefined {
    if (typeof value === "number" && value >= 0 && value < LARGEST_BARE && Number.isInteger(value))
      return this.natural(value);
    if (typeof value !== "object") return this.atom(typeof value === "string" ? `"${value}` : value);
    if (value.kind === "rec") return binding && this.closures.get(binding);
    if (value.kind === "closure") return this.closures.get(value);
    // A role of a called protocol has no endpoint but its own, and a new site at each call.
    if (value.kind === "endpoint")
      return this.atom(value.site.location.generation === 0 ? value.site : "own");
    if (!isFresh(value)) return this.atom(`${value.kind} ${stringifyJson(toJson(value))}`);
    this.hasFresh = true;
    return { id: this.atom("fresh"), fresh: [value.name] };
  }

  /** Code values can nest deeper than the stack. */
  private *nested(value: Binding["value"], binding: Binding | undefined): Recursion<Shape> {
    if (typeof value !== "object" || (value.kind !== "rec" && value.kind !== "closure"))
      return this.value(value);
    const code = value.kind === "rec" ? value.body : value.abstraction.body;
    const environment = value.kind === "rec" ? (binding?.previous ?? null) : value.environment;
    const parts: Shape[] = [this.atom(code)];
    for (const inner of liveBindings(code, environment))
      parts.push(this.known(inner.value, inner) ?? (yield this.nested(inner.value, inner)));
    const shape = this.compose(this.atom(value.kind), parts);
    this.closures.set(value.kind === "rec" && binding ? binding : value, shape);
    return shape;
  }

  private list(head: number, ids: readonly number[]): number {
    let list = head;
    for (let at = 0; at < ids.length; at += 3)
      list = this.tuples.idOf(list, ids[at] ?? 0, ids[at + 1] ?? 0, ids[at + 2] ?? 0);
    return list;
  }
}

/** `new` spells its names `n@Location#action`; no name in a program can hold an `@`. */
function isFresh(value: Value): value is Extract<Value, { kind: "name" }> {
  return typeof value === "object" && value.kind === "name" && value.name.includes("@");
}
