// A name means the latest value that was given it. These are the two places where that would surprise.
import {
  type Expression,
  freeVariables,
  type GlobalDeclaration,
  type GlobalType,
  type Identifier,
  renamed,
  subtypesOf,
} from "../../language/index.js";
import type { ExchangeTerm } from "../protocol.js";

/** A sub-protocol that something follows. */
interface Scope {
  readonly name: string;
  readonly returnsTo: string | null;
  readonly outer: Scope | null;
  readonly given: Set<string>;
}

export interface Naming {
  /** The loop variables, and those names of values that some expression reads. */
  readonly names: readonly string[];
  /** The terms that read or give other names than are written. */
  readonly changed: ReadonlyMap<GlobalType, GlobalType>;
  /** Of those, the messages that pass a value on to a further receiver. */
  readonly copies: ReadonlySet<GlobalType>;
}

function expressionsOf(term: GlobalType): readonly Expression[] {
  if (term.kind === "exchange") return term.guard ? [term.guard] : [];
  if (term.kind === "variable") return term.operands ?? [];
  return term.kind === "rec"
    ? (term.variables ?? []).flatMap(({ initial, guard }) => (guard ? [initial, guard] : initial))
    : [];
}

function namesGiven(term: GlobalType): string[] {
  const names = (term.kind === "exchange" && term.names) || (term.kind === "rec" && term.variables) || [];
  return names.flatMap((each) => each?.name ?? []);
}

function namesRead(terms: readonly GlobalType[]): string[] {
  return terms
    .flatMap(expressionsOf)
    .flatMap(freeVariables)
    .map(({ name }) => name);
}

/** Null if the type has no guard and no loop variable. */
export function namingOf(declaration: GlobalDeclaration): Naming | null {
  const scopes = scopesOf(declaration);
  if (![...scopes.keys()].some((term) => expressionsOf(term).length > 0)) return null;
  for (const [term, scope] of scopes) for (const name of namesGiven(term)) scope.given.add(name);
  const changed = new Map<GlobalType, GlobalType>();
  for (const [term, scope] of scopes)
    if (scope.outer)
      changed.set(
        term,
        withNames(term, (name) => nameIn(scope, name)),
      );
  const terms = (): GlobalType[] => [...scopes.keys()].map((term) => changed.get(term) ?? term);
  const copies = new Set<GlobalType>();
  for (const term of scopes.keys()) {
    if (term.kind !== "exchange" || !term.names || !isCopyOf(term.next, term)) continue;
    const read = new Set(namesRead(terms().filter(({ span }) => span.start !== term.span.start)));
    const copy = asCopy((changed.get(term.next) ?? term.next) as ExchangeTerm, read);
    if (copy) copies.add(changed.set(term.next, copy).get(term.next) as GlobalType);
  }
  const given = new Set(terms().flatMap(namesGiven));
  const carried = terms().flatMap((term) => (term.kind === "rec" ? namesGiven(term) : []));
  const names = [...new Set([...carried, ...namesRead(terms()).filter((name) => given.has(name))])];
  return { names, changed, copies };
}

function scopesOf({ body, parts, subProtocols }: GlobalDeclaration): Map<GlobalType, Scope> {
  const scopes = new Map<GlobalType, Scope>([
    [body, { name: "", returnsTo: null, outer: null, given: new Set() }],
  ]);
  const enter = (term: GlobalType | undefined, scope: Scope): void => {
    if (term && !scopes.has(term)) scopes.set(term, scope);
  };
  for (const [term, scope] of scopes) {
    for (const inner of subtypesOf(term)) enter(inner, scope);
    // What follows a call may be another call.
    for (let part = term.kind === "variable" ? term.name : null; part !== null; ) {
      const call = subProtocols?.get(part);
      const returnsTo = call && call.next !== scope.returnsTo ? call.next : null;
      if (scopes.has(parts.get(part) as GlobalType)) break;
      enter(
        parts.get(part),
        call && returnsTo ? { name: call.name, returnsTo, outer: scope, given: new Set() } : scope,
      );
      part = returnsTo;
    }
  }
  return scopes;
}

/** A name that a sub-protocol gives anew is `Sub.name` there, so that its caller keeps its own. */
function nameIn(innermost: Scope, name: string): string {
  const givers: Scope[] = [];
  for (let scope: Scope | null = innermost; scope; scope = scope.outer)
    if (scope.given.has(name)) givers.push(scope);
  return givers.length > 1 ? `${givers[0]?.name}.${name}` : name;
}

function withNames(term: GlobalType, nameOf: (name: string) => string): GlobalType {
  const binder = <Named extends Identifier>(each: Named): Named => ({ ...each, name: nameOf(each.name) });
  const inner = (each: Expression): Expression => renamed(each, nameOf);
  if (term.kind === "exchange")
    return {
      ...term,
      names: term.names?.map((each) => each && binder(each)),
      guard: term.guard && inner(term.guard),
    };
  if (term.kind === "variable") return { ...term, operands: term.operands?.map(inner) };
  if (term.kind !== "rec") return term;
  const variables = term.variables?.map((each) => ({
    ...binder(each),
    initial: inner(each.initial),
    guard: each.guard && inner(each.guard),
  }));
  return { ...term, variables };
}

/** `A -> {B, C} : m` is one message for each receiver, all written in one place. */
function isCopyOf(term: GlobalType, original: ExchangeTerm): term is ExchangeTerm {
  const place = ({ names }: ExchangeTerm): number | undefined => names?.find(Boolean)?.span.start;
  return (
    term.kind === "exchange" &&
    term.to !== original.to &&
    term.from === original.from &&
    place(term) === place(original)
  );
}

/** Each receiver must get the same value for a name that is read later, and then all of them know it. */
function asCopy(term: ExchangeTerm, read: ReadonlySet<string>): ExchangeTerm | null {
  const shared = (term.names ?? []).filter(
    (each): each is Identifier => each !== null && read.has(each.name),
  );
  if (shared.length === 0) return null;
  const own = (name: string): string => `${term.to}.${name}`;
  const guard = shared
    .map(
      ({ name, span }): Expression => ({
        kind: "binary",
        operator: "==",
        left: { kind: "variable", name: own(name), span },
        right: { kind: "variable", name, span },
        span,
      }),
    )
    .concat(term.guard ?? [])
    .reduce((left, right) => ({ kind: "binary", operator: "&&", left, right, span: right.span }));
  const names = term.names?.map((each) =>
    each && shared.includes(each) ? { ...each, name: own(each.name) } : each,
  );
  return { ...term, names, guard };
}
