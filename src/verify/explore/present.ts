import {
  type Binding,
  type Code,
  type Configuration,
  type Environment,
  isWaiting,
  liveBindings,
  monitorOf,
  type Thread,
  threadAt,
  toJson,
  type Value,
  valuesOf,
} from "../../engine/index.js";
import { type Recursion, recurse, stringifyJson } from "../../support/index.js";
import type { LiveRoles } from "./live-roles.js";
import { messagesInFlight } from "./queues.js";

/** A term up to a renaming of its fresh names. Equal terms have equal ids, and list their names in the same order. */
interface Shape {
  readonly id: number;
  readonly fresh: readonly string[];
}

const NO_NAMES: readonly string[] = [];
/** Longer keys are stored in pieces of this many numbers, which neighbouring states mostly share. */
const PIECE = 24;
const LONG_TEXT = 1000;

/**
 * Names a configuration by what decides its future: code, live variables, monitor states and messages in flight.
 * History, the names of spawned threads and the spelling of `new` names are left out, so loops close.
 * Keys are exact: there are no collisions to hide a state.
 */
export class Presents {
  /** The characters that long values take up in the table of ids. */
  longText = 0;
  private readonly ids = new Map<string, number>();
  private readonly codes = new WeakMap<Code, number>();
  private codeCount = 0;
  private readonly closures = new WeakMap<object, Shape>();
  /** By slot, the thread last seen there. A step changes few of them. */
  private readonly recent: { readonly thread: Thread; readonly shape: Shape }[] = [];

  constructor(private readonly live: LiveRoles) {}

  keyOf(configuration: Configuration): string {
    const { sites, sharesEndpoints } = configuration.system;
    const numbers: number[] = [];
    for (const site of sites) {
      const monitor = isWaiting(configuration, site) ? null : monitorOf(configuration, site);
      numbers.push(monitor ? 1 + monitor.type.id * sites.length + monitor.session.request.index : 0);
    }
    const shapes = configuration.active.map((location) => this.thread(threadAt(configuration, location)));
    if (sharesEndpoints) shapes.sort((a, b) => a.id - b.id);
    for (const message of messagesInFlight(configuration)) {
      const { site, transition } = message;
      const head = `message ${site.index} ${transition.pair.index} ${JSON.stringify(transition.label)}`;
      shapes.push(
        this.compose(
          head,
          valuesOf(message).map((value) => this.data(value) ?? recurse(this.value(value, null))),
        ),
      );
    }
    for (const { id } of shapes) numbers.push(id);
    if (shapes.some(({ fresh }) => fresh.length > 0)) {
      const named = shapes.filter(({ fresh }) => fresh.length > 0);
      numbers.push(this.compose("names", named).id);
    }
    return this.pack(numbers);
  }

  private thread(thread: Thread): Shape {
    const { location, code, environment } = thread;
    const recent = this.recent[location.slot];
    if (recent?.thread === thread) return recent.shape;
    const head = `thread ${location.site.index}`;
    const shape =
      location.site.module === null
        ? recurse(this.closure(head, code, environment))
        : this.compose(`${head} live ${this.live.historyOf(thread)}`, []);
    this.recent[location.slot] = { thread, shape };
    return shape;
  }

  private *closure(head: string, code: Code, environment: Environment): Recursion<Shape> {
    const parts: Shape[] = [];
    for (const binding of liveBindings(code, environment))
      parts.push(this.data(binding.value) ?? (yield this.value(binding.value, binding)));
    let id = this.codes.get(code);
    if (id === undefined) {
      id = this.codeCount++;
      this.codes.set(code, id);
    }
    return this.compose(`${head} ${id}`, parts);
  }

  /** A code value, or the loop that a binding stands for. */
  private *value(value: Binding["value"], binding: Binding | null): Recursion<Shape> {
    if (typeof value !== "object" || (value.kind !== "closure" && value.kind !== "rec"))
      return this.data(value) as Shape;
    const owner = value.kind === "rec" && binding ? binding : value;
    let shape = this.closures.get(owner);
    shape ??= yield value.kind === "rec"
      ? this.closure("loop", value.body, binding?.previous ?? null)
      : this.closure("code", value.abstraction.body, value.environment);
    this.closures.set(owner, shape);
    return shape;
  }

  /** Null for code. */
  private data(value: Binding["value"]): Shape | null {
    if (typeof value !== "object") return { id: this.idOf(`${typeof value} ${value}`), fresh: NO_NAMES };
    if (value.kind === "closure" || value.kind === "rec") return null;
    if (isFresh(value)) return { id: this.idOf("fresh"), fresh: [value.name] };
    const text = value.kind === "endpoint" ? value.site.index : stringifyJson(toJson(value));
    return { id: this.idOf(`${value.kind} ${text}`), fresh: NO_NAMES };
  }

  private compose(head: string, parts: readonly Shape[]): Shape {
    let names: Map<string, number> | undefined;
    let text = head;
    for (const { id, fresh } of parts) {
      text += `,${id}`;
      for (const name of fresh) {
        names ??= new Map();
        if (!names.has(name)) names.set(name, names.size);
        text += `:${names.get(name)}`;
      }
    }
    return { id: this.idOf(text), fresh: names ? [...names.keys()] : NO_NAMES };
  }

  private pack(numbers: readonly number[]): string {
    if (numbers.length <= PIECE) return numbers.join();
    const pieces: number[] = [];
    for (let at = 0; at < numbers.length; at += PIECE)
      pieces.push(this.idOf(numbers.slice(at, at + PIECE).join()));
    return `#${this.pack(pieces)}`;
  }

  private idOf(text: string): number {
    let id = this.ids.get(text);
    if (id === undefined) {
      id = this.ids.size;
      this.ids.set(text, id);
      if (text.length > LONG_TEXT) this.longText += text.length;
    }
    return id;
  }
}

/** `new` spells its names `n@Location#action`; no name in a program can hold an `@`. */
function isFresh(value: Value): value is Extract<Value, { kind: "name" }> {
  return typeof value === "object" && value.kind === "name" && value.name.includes("@");
}
