import { didYouMean, error } from "../../support/index.js";
import { baseTypeCalled } from "../base-types.js";
import type { Identifier } from "../terms.js";
import { type Definition, nestedInSight } from "./definitions.js";
import { indexByName, type Scope, simpleName } from "./modules.js";
import { type Call, fullName, type Parameter, type ProtocolTree, type Reference } from "./tree.js";

export const KINDS = { data: "a data type", sig: "a message signature" };

/** Besides the base types' own names. The last two are TypeScript's. */
const BUILT_IN_TYPES = ["unit", "number", "boolean"];

/** Finds what a protocol's references stand for, and reports those that stand for nothing. */
export class Lookup {
  protected readonly scope: Scope;
  private readonly parameters: ReadonlyMap<string, Parameter>;

  constructor(
    protected readonly definition: Definition,
    private readonly definitions: ReadonlyMap<ProtocolTree, Definition>,
  ) {
    this.scope = definition.scope;
    this.parameters = indexByName(definition.tree.parameters, "parameter", definition.diagnostics);
  }

  protected fail(code: string, message: string, { span }: Pick<Identifier, "span">, hint?: string): void {
    this.definition.diagnostics.push(error(code, message, span, hint));
  }

  /** Looking for a near name is slow, and a flood of errors needs no more hints. */
  protected suggest(name: string, candidates: Iterable<string>): string | undefined {
    return this.definition.diagnostics.length < 50 ? didYouMean(name, candidates) : undefined;
  }

  protected nestedProtocol(reference: Reference): Definition | undefined {
    const { name } = reference;
    const levels =
      reference.module === null ? nestedInSight(this.definition) : [this.owner(reference)?.nested];
    const tree = levels.find((level) => level?.has(name))?.get(name);
    if (tree || !levels[0]) return tree && this.definitions.get(tree);
    const hint = this.scope.protocols.has(name)
      ? `"${name}" is a global protocol: call it with "do"`
      : this.suggest(
          name,
          levels.flatMap((level) => [...(level?.keys() ?? [])]),
        );
    this.fail("unknown-name", `no nested protocol "${fullName(reference)}" is in scope`, reference, hint);
    return undefined;
  }

  /** Of the local protocols with that name, the one that is the view of the caller's own role. */
  protected localProtocol({ protocol, roles }: Call): Definition | undefined {
    const self = this.definition.tree.self?.name;
    const place = roles.findIndex(({ name }) => name === self);
    const owner = this.owner(protocol);
    const tree = owner?.locals.find(
      (local) => local.name === protocol.name && local.self && local.roles[place]?.name === local.self.name,
    );
    if (owner && !tree)
      this.fail("unknown-name", `there is no local protocol "${fullName(protocol)}" for ${self}`, protocol);
    return tree && this.definitions.get(tree);
  }

  protected external(reference: Reference, wanted: Parameter["kind"]): void {
    // To nuScr a dotted name is just a name, as in `java.lang.String`.
    const { module } = reference;
    if (this.scope.tree.dialect === "nuscr" && module !== null && !this.scope.modules.has(module)) return;
    const owner = this.owner(reference);
    if (!owner) return;
    const { name } = reference;
    const isSimple = reference.module === null;
    const meaning = (isSimple ? this.parameters.get(name) : undefined) ?? owner.externals.get(name);
    if (meaning?.kind === wanted) this.definition.meanings.set(reference, meaning);
    else if (meaning)
      this.fail(
        "wrong-kind",
        `expected ${KINDS[wanted]}, but "${name}" is ${KINDS[meaning.kind]}`,
        reference,
      );
    else if (!this.needsNoDeclaration(reference, wanted)) {
      const declaration = `${wanted} <java> "…" from "…" as ${name};`;
      const hint =
        this.suggest(name, [...this.parameters.keys(), ...owner.externals.keys()]) ??
        (wanted === "sig" ? `write ${name}(), or declare it: ${declaration}` : `declare it: ${declaration}`);
      this.fail(
        "unknown-name",
        `"${fullName(reference)}" is not declared as ${KINDS[wanted]}`,
        reference,
        hint,
      );
    }
  }

  private needsNoDeclaration({ module, name }: Reference, wanted: Parameter["kind"]): boolean {
    if (module !== null) return false;
    const isBuiltIn = wanted === "data" && (BUILT_IN_TYPES.includes(name) || baseTypeCalled(name) === name);
    return isBuiltIn || this.scope.tree.dialect === "nuscr";
  }

  protected protocol(reference: Reference): Definition | undefined {
    const owner = this.owner(reference);
    const tree = owner?.protocols.get(reference.name);
    if (owner && !tree) {
      const home = [...this.scope.modules].find(([, scope]) => scope.protocols.has(reference.name));
      const isNested = nestedInSight(this.definition).some((level) => level.has(reference.name));
      const hint = home
        ? `did you mean "${home[0]}.${reference.name}"?`
        : isNested
          ? `it is a nested protocol: write "ROLE calls ${reference.name}(…)"`
          : this.suggest(reference.name, owner.protocols.keys());
      this.fail("unknown-name", `there is no protocol "${fullName(reference)}"`, reference, hint);
    }
    return tree && this.definitions.get(tree);
  }

  private owner(reference: Reference): Scope | undefined {
    const { module } = reference;
    if (module === null) return this.scope;
    const owner = this.scope.modules.get(module);
    if (owner) return owner;
    const meant = this.scope.tree.imports.find(
      ({ name, member }) => !member && simpleName(name) === simpleName(module),
    );
    const hint = meant
      ? `did you mean "${(meant.alias ?? meant).name}"?`
      : this.suggest(module, this.scope.modules.keys());
    this.fail("unknown-name", `no module is imported as "${module}"`, reference, hint);
    return undefined;
  }
}
