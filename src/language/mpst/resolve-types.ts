import { type Diagnostic, error, MAX_TYPE_DEPTH, type Recursion, recurse } from "../../support/index.js";
import { partsOfType } from "../subterms.js";
import type { Identifier, LocalType, TypeDeclaration, ValueType } from "../terms.js";
import { describeCycle, searchGraph } from "./cycles.js";
import { type Findings, named, Scope, unguardedRecursion } from "./scope.js";
import { BASE_TYPES } from "./value-rules.js";

type NamedType = Extract<ValueType, { kind: "named" }>;

/** What a value type mentions: each name with how deep it lies, and how deep the type itself goes. */
interface Mentions {
  readonly names: { readonly type: NamedType; readonly depth: number }[];
  depth: number;
}

const USUAL_SPELLINGS = new Map([
  ["boolean", "bool"],
  ["integer", "int"],
  ["str", "string"],
  ["double", "float"],
  ["real", "float"],
  ["number", "float"],
]);

function uncheckedInCode(what: string, { span }: Pick<Identifier, "span">): Diagnostic {
  const hint = "write it in the global type, where it holds for code too";
  return error("guard-in-code", `${what} cannot stand in a local type, such as that of proc(…)`, span, hint);
}

/** Ties the names in value types to their definitions. */
export class TypeResolver {
  private readonly declared: Map<string, TypeDeclaration>;
  /** Known for each of the file's own aliases that is neither cyclic nor too deep. */
  private readonly depths = new Map<TypeDeclaration, number>();
  private readonly own: ReadonlySet<TypeDeclaration>;

  constructor(
    own: readonly TypeDeclaration[],
    imported: readonly TypeDeclaration[],
    private readonly findings: Findings,
  ) {
    this.own = new Set(own);
    this.declared = new Map(imported.map((type) => [type.name, type]));
    for (const [name, type] of findings.distinct("the type", own)) this.declared.set(name, type);
    const mentions = new Map(own.map((alias) => [alias, this.mentionsOf(alias.definition)]));
    searchGraph(
      own,
      (alias) => mentions.get(alias)?.names.flatMap(({ type }) => this.declared.get(type.name) ?? []) ?? [],
      (cycle) => {
        const [{ name, span }] = cycle as [TypeDeclaration];
        const message = `the type ${named(name)} is defined in terms of itself: ${describeCycle(cycle)}`;
        findings.add(error("cyclic-definition", message, span));
      },
      (alias) => {
        const mentioned = mentions.get(alias);
        const depth = mentioned && this.link(mentioned, alias);
        if (depth !== undefined) this.depths.set(alias, depth);
      },
    );
  }

  resolve(type: ValueType): void {
    if (type.kind !== "base") this.link(this.mentionsOf(type), type);
  }

  /** Gives the type's depth. A faulty alias is left opaque, so that no walk can loop or overflow on it. */
  private link(mentions: Mentions, { span }: Pick<Identifier, "span">): number | undefined {
    let deepest = mentions.depth;
    for (const { type, depth } of mentions.names) {
      const alias = this.declared.get(type.name);
      if (!alias) this.unknown(type);
      else if (!this.own.has(alias) || this.depths.has(alias)) {
        type.definition = alias.definition;
        deepest = Math.max(deepest, depth + 1 + (this.depths.get(alias) ?? 0));
      }
    }
    if (deepest <= MAX_TYPE_DEPTH) return deepest;
    const message = `this type is nested more than ${MAX_TYPE_DEPTH} levels deep, counting aliases`;
    this.findings.add(error("too-deep", message, span));
    return undefined;
  }

  private unknown(type: NamedType): void {
    const usual = USUAL_SPELLINGS.get(type.name.toLowerCase());
    const candidates = [this.declared.keys(), BASE_TYPES, ["thunk"]];
    const fallback = `declare it: \`type ${type.name}\``;
    this.findings.unknown("type", type, candidates, usual && `did you mean "${usual}"?`, fallback);
  }

  private mentionsOf(type: ValueType | null): Mentions {
    const mentions: Mentions = { names: [], depth: 0 };
    if (type) recurse(this.visitValue(type, 0, mentions));
    return mentions;
  }

  private *visitValue(type: ValueType, depth: number, mentions: Mentions): Recursion<void> {
    mentions.depth = Math.max(mentions.depth, depth);
    if (type.kind === "named") mentions.names.push({ type, depth });
    if (type.kind === "proc" || type.kind === "chan")
      yield this.visitLocal(type.parameter, new Scope(), 0, depth + 1, mentions);
    if (type.kind === "record") this.findings.distinct("the field", type.fields);
    for (const part of partsOfType(type)) {
      if (part.kind === "proc" || part.kind === "chan")
        this.findings.add(
          error(
            "code-in-data",
            `${part.kind === "proc" ? "code" : "an endpoint"} cannot be part of a record, a list or a union`,
            part.span,
            "send it as a value of its own",
          ),
        );
      yield this.visitValue(part, depth + 1, mentions);
    }
  }

  /** `loops` holds how many actions had passed at each `rec`; if as many have at its variable, none guards it. */
  private *visitLocal(
    type: LocalType,
    loops: Scope<number>,
    actions: number,
    depth: number,
    mentions: Mentions,
  ): Recursion<void> {
    switch (type.kind) {
      case "end":
        return;
      case "variable":
        if (loops.get(type.name) === actions) this.findings.add(unguardedRecursion(type));
        else if (loops.get(type.name) === undefined)
          this.findings.unknown("recursion variable", type, [loops.names(), ["end"]]);
        return;
      case "rec":
        if (type.variables) this.findings.add(uncheckedInCode("a loop variable", type));
        loops.enter(type.name, actions);
        yield this.visitLocal(type.body, loops, actions, depth, mentions);
        return loops.leave(type.name);
      default:
        this.findings.distinctLabels(type.branches);
        for (const { payload, guard, next } of type.branches) {
          if (guard) this.findings.add(uncheckedInCode("a guard", guard));
          for (const value of payload) yield this.visitValue(value, depth, mentions);
          yield this.visitLocal(next, loops, actions + 1, depth, mentions);
        }
    }
  }
}
