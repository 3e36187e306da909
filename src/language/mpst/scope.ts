import {
  count,
  type Diagnostic,
  didYouMean,
  error,
  MAX_ERRORS,
  quote,
  type Span,
  truncate,
} from "../../support/index.js";
import type { Identifier } from "../terms.js";

/** Lexical bindings, entered and left as a walk goes down and up. */
export class Scope<Binding> {
  private readonly bindings = new Map<string, Binding[]>();

  enter(name: string, binding: Binding): void {
    const shadowed = this.bindings.get(name);
    if (shadowed) shadowed.push(binding);
    else this.bindings.set(name, [binding]);
  }

  leave(name: string): void {
    const shadowed = this.bindings.get(name);
    shadowed?.pop();
    if (shadowed?.length === 0) this.bindings.delete(name);
  }

  get(name: string): Binding | undefined {
    return this.bindings.get(name)?.at(-1);
  }

  names(): Iterable<string> {
    return this.bindings.keys();
  }
}

/** A name as messages show it. */
export function named(name: string): string {
  return quote(truncate(name, 60));
}

/** Collects the errors of resolving one file. */
export class Findings {
  readonly diagnostics: Diagnostic[] = [];

  constructor(private readonly lostNames: ReadonlySet<string> = new Set()) {}

  private get full(): boolean {
    return this.diagnostics.length > MAX_ERRORS;
  }

  add(diagnostic: Diagnostic): void {
    if (!this.full) this.diagnostics.push(diagnostic);
  }

  /** The hint is `advice`, failing that the nearest of `candidates`, failing that `fallback`. */
  unknown(
    what: string,
    { name, span }: Identifier,
    candidates: Iterable<string>[],
    advice?: string,
    fallback?: string,
  ): void {
    if (this.full || this.lostNames.has(name)) return;
    const hint =
      advice ??
      didYouMean(
        name,
        candidates.flatMap((names) => [...names]),
      ) ??
      fallback;
    this.add(error("unknown-name", `unknown ${what} ${named(name)}`, span, hint));
  }

  arity(what: string, use: Identifier, wanted: number, given: number): void {
    if (wanted === given) return;
    const message = `${what} ${named(use.name)} takes ${count(wanted, "value")} but is given ${given}`;
    this.add(error("wrong-arity", message, use.span));
  }

  repeated(code: string, message: string, span: Span, first: Span): void {
    this.add(withFirst(error(code, message, span), first));
  }

  /** Indexes by name, and reports each that repeats one before it. */
  distinct<Named extends Identifier>(what: string, all: readonly Named[]): Map<string, Named> {
    const byName = new Map<string, Named>();
    for (const each of all) {
      const first = byName.get(each.name);
      if (!first) byName.set(each.name, each);
      else
        this.repeated(
          "duplicate-name",
          `${what} ${named(each.name)} is declared twice`,
          each.span,
          first.span,
        );
    }
    return byName;
  }

  /** One label may go to two peers, but not twice to one. */
  distinctLabels(arms: readonly { label: string | null; peer?: string; span: Span }[]): void {
    if (arms.length < 2) return;
    const seen = new Map<string, Span>();
    for (const { label, peer = "", span } of arms) {
      const key = label === null ? peer : `${peer} ${label}`;
      const first = seen.get(key);
      if (first) this.add(withFirst(repeatedLabel(label, peer, span), first));
      else seen.set(key, span);
    }
  }
}

function withFirst(repetition: Diagnostic, first: Span): Diagnostic {
  return { ...repetition, related: [{ message: "the first is here", span: first }] };
}

/** `receiver` is empty where the choice does not name it. */
export function repeatedLabel(label: string | null, receiver: string, span: Span): Diagnostic {
  const what = label === null ? "a message without a label" : `the label ${named(label)}`;
  const hint = `${receiver || "the receiver"} cannot know which branch was taken, or whether to wait`;
  return error("duplicate-label", `${what} is repeated in this choice`, span, hint);
}

export function unguardedRecursion({ name, span }: Identifier): Diagnostic {
  const message = `unguarded recursion: ${named(name)} comes round again with no action in between`;
  return error("unguarded-recursion", message, span);
}
