// Any value of a type, and the JSON that a model makes of it.
import type { ValueType } from "../../language/index.js";
import { exactly, type Json, unreachable } from "../../support/index.js";
import { sampleOf } from "../data/samples.js";
import type { Key } from "../data/structures.js";
import { baseOf, type RecordType } from "../data/types.js";
import { fromJson } from "../data/value.js";
import type { Model, Scope } from "./script.js";
import {
  ABSENT,
  constant,
  countPresent,
  either,
  memoised,
  plain,
  readings,
  type Symbolic,
  textOfNumber,
} from "./symbolic.js";
import { call, equal, type Sort, type Term } from "./terms.js";
import { NeedsText } from "./z3.js";

export interface Unknown extends Symbolic {
  /** What no question has asked about is a sample. Undefined if it is absent. */
  jsonIn(model: Model): Json | undefined;
}

const MAX_SIZE = 1_000_000;
const NOTHING: Unknown = { ...ABSENT, jsonIn: () => undefined };

/** A constant that is declared when it is first used. */
class Lazy {
  name: Term | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly sort: Sort,
    private readonly declared: (name: Term) => void = () => {},
  ) {}

  readonly term = (): Term => {
    if (this.name === undefined) {
      this.name = this.scope.unknown(this.sort);
      this.declared(this.name);
    }
    return this.name;
  };

  in(model: Model): Json | undefined {
    return this.name === undefined ? undefined : model.get(this.name);
  }

  sizeIn(model: Model): number | undefined {
    const size = this.in(model);
    return size === undefined ? undefined : Math.min(Number(size), MAX_SIZE);
  }
}

export function unknownOf(scope: Scope, type: ValueType): Unknown {
  const base = baseOf(type);
  const { span } = type;
  const named = (name: "bool" | "float" | "string" | "any"): ValueType => ({ kind: "base", name, span });
  const record = (...fields: RecordType["fields"]): RecordType => ({
    kind: "record",
    fields,
    closed: false,
    span,
  });
  const anything = (): Unknown =>
    unknownUnion(scope, [
      ...(["float", "string", "bool"] as const).map(named),
      { kind: "literal", value: null, span },
      { kind: "list", item: named("any"), span },
      record(),
    ]);
  switch (base.kind) {
    case "literal":
      return { ...constant(fromJson(base.value)), jsonIn: () => base.value };
    case "union":
      return unknownUnion(scope, base.options);
    case "list":
      return unknownList(scope, base.item);
    case "record":
      return unknownRecord(scope, base);
    case "named":
    case "proc":
    case "chan":
      return onDemand(scope, anything, sampleOf(type));
    case "base":
      if (base.name === "any") return onDemand(scope, anything, sampleOf(type));
      if (base.name === "name")
        return unknownRecord(scope, record({ name: "name", type: named("string"), optional: false, span }));
      return base.name === "string"
        ? (scope.spellsText ? unknownText : unknownWord)(scope, sampleOf(type))
        : unknownScalar(scope, base.name, sampleOf(type));
    default:
      return unreachable(base);
  }
}

function onDemand({ spellsText }: Scope, make: () => Unknown, sample: Json): Unknown {
  let made: Unknown | undefined;
  const own = (): Unknown => {
    made ??= make();
    return made;
  };
  return {
    kinds: ["null", "bool", "number", "string", "list", "record"],
    isInt: false,
    isSpelt: spellsText,
    is: (kind) => (kind === "absent" ? "false" : own().is(kind)),
    facet: (facet) => own().facet(facet),
    part: (key) => own().part(key),
    keys: () => made?.keys() ?? [],
    jsonIn: (model) => (made ? made.jsonIn(model) : sample),
  };
}

function unknownScalar(scope: Scope, name: "int" | "nat" | "float" | "bool", sample: Json): Unknown {
  const sort = ({ int: "Int", nat: "Int", float: "Real", bool: "Bool" } as const)[name];
  const own = new Lazy(scope, sort, (term) => name === "nat" && scope.assume(call(">=", term, "0")));
  const kind = name === "bool" ? name : "number";
  return {
    ...plain(kind, { [kind]: own.term }, { isInt: sort !== "Real" }),
    jsonIn: (model) => own.in(model) ?? sample,
  };
}

function unknownWord(scope: Scope, sample: Json): Unknown {
  const size = new Lazy(scope, "Int", (term) => scope.assume(call(">=", term, "0")));
  const rest = new Lazy(scope, "Int");
  const text = (): never => {
    throw new NeedsText();
  };
  return {
    ...plain("string", { text, size: size.term, rest: rest.term }),
    jsonIn: (model) =>
      size.name
        ? textOfNumber(exactly((rest.in(model) ?? 0) as number | bigint), size.sizeIn(model) ?? 0)
        : sample,
  };
}

/** Where only its length is read, the solver need not think about strings. */
function unknownText(scope: Scope, sample: Json): Unknown {
  const tie = (): void => {
    if (size.name)
      scope.assume(text.name ? equal(size.name, call("str.len", text.name)) : call(">=", size.name, "0"));
  };
  const text: Lazy = new Lazy(scope, "String", tie);
  const size: Lazy = new Lazy(scope, "Int", tie);
  return {
    ...plain("string", { text: text.term, size: size.term }, { isSpelt: true }),
    jsonIn: (model) => text.in(model) ?? (size.name ? "x".repeat(size.sizeIn(model) ?? 0) : sample),
  };
}

function unknownUnion(scope: Scope, options: readonly ValueType[]): Unknown {
  return options
    .map((option) => unknownOf(scope, option))
    .reduceRight((rest, first) => oneOf(scope, first, rest));
}

function oneOf(scope: Scope, first: Unknown, second: Unknown): Unknown {
  const isSecond = scope.unknown("Bool");
  return {
    ...either(scope, isSecond, second, first),
    jsonIn: (model) => (model.get(isSecond) === true ? second : first).jsonIn(model),
  };
}

function unknownList(scope: Scope, type: ValueType): Unknown {
  const size = new Lazy(scope, "Int", (term) => scope.assume(call(">=", term, "0")));
  const items = new Map<Key, Unknown>();
  const part = memoised((key: Key): Symbolic => {
    if (typeof key !== "number" || key < 0) return ABSENT;
    const item = unknownOf(scope, type);
    items.set(key, item);
    readings.count++;
    return either(scope, call("<", String(key), size.term()), item, ABSENT);
  });
  const facets = { size: size.term, rest: new Lazy(scope, "Int").term };
  return {
    ...plain("list", facets, { part, keys: () => [...items.keys()] }),
    jsonIn: (model) =>
      Array.from({ length: size.sizeIn(model) ?? 1 }, (_, at) => {
        const item = items.get(at)?.jsonIn(model);
        return item === undefined ? sampleOf(type) : item;
      }),
  };
}

function unknownRecord(scope: Scope, type: RecordType): Unknown {
  const fields = new Map<Key, Unknown>();
  const part = (key: Key): Unknown => {
    const field = type.fields.find(({ name }) => name === key);
    if (typeof key === "number" || (!field && type.closed)) return NOTHING;
    let own = fields.get(key);
    if (own) return own;
    own = unknownOf(scope, field?.type ?? { kind: "base", name: "any", span: type.span });
    if (!field || field.optional) own = oneOf(scope, NOTHING, own);
    fields.set(key, own);
    readings.count++;
    if (!field && size.name) bound(size.name);
    return own;
  };
  const bound = (term: Term): void => {
    const keys = new Set([...type.fields.map(({ name }) => name), ...fields.keys()]);
    scope.assume(call(type.closed ? "=" : ">=", term, countPresent(record, [...keys])));
  };
  const size: Lazy = new Lazy(scope, "Int", bound);
  const facets = { size: size.term, rest: new Lazy(scope, "Int").term };
  const record = plain("record", facets, { part, keys: () => [...fields.keys()] });
  return {
    ...record,
    jsonIn: (model) => {
      const entries = new Map(Object.entries(sampleOf(type) as Record<string, Json>));
      for (const [key, field] of fields) {
        const json = field.jsonIn(model);
        if (json !== undefined) entries.set(String(key), json);
      }
      for (let at = 1; entries.size < (size.sizeIn(model) ?? 0); at++) entries.set(`other${at}`, null);
      return Object.fromEntries(entries);
    },
  };
}
