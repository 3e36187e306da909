import { count, type Diagnostic, didYouMean, error } from "../../support/index.js";
import { baseTypeCalled } from "../base-types.js";
import type { Identifier } from "../terms.js";
import { indexByName, type Scope, simpleName } from "./modules.js";
import {
  type Block,
  blocksOf,
  type Call,
  type Delegation,
  type External,
  fullName,
  type Message,
  type Parameter,
  type ProtocolTree,
  type Reference,
  rolesNamedBy,
  type Statement,
} from "./tree.js";

/** A protocol with what its names stand for. */
export interface Definition {
  readonly tree: ProtocolTree;
  readonly scope: Scope;
  /** A name that is not here is one that nothing declares, as nuScr allows. */
  readonly meanings: Map<Reference, Parameter | External>;
  readonly callees: Map<Call, Definition>;
  /** Its own faults, without those of the protocols that it calls. */
  readonly diagnostics: Diagnostic[];
}

const KINDS = { data: "a data type", sig: "a message signature" };

export function resolveProtocols(scopes: readonly Scope[]): Definition[] {
  const definitions = new Map<ProtocolTree, Definition>();
  for (const scope of scopes)
    for (const tree of scope.tree.protocols)
      definitions.set(tree, { tree, scope, meanings: new Map(), callees: new Map(), diagnostics: [] });
  for (const definition of definitions.values()) {
    const { unsupported } = definition.tree;
    // What the parser left out may declare names, so the rest cannot be judged.
    for (const diagnostic of unsupported) definition.diagnostics.push(diagnostic);
    if (unsupported.length === 0) new Resolver(definition, definitions).block(definition.tree.body, []);
  }
  return [...definitions.values()];
}

class Resolver {
  private readonly roles: ReadonlyMap<string, Identifier>;
  private readonly parameters: ReadonlyMap<string, Parameter>;
  private readonly scope: Scope;

  constructor(
    private readonly definition: Definition,
    private readonly definitions: ReadonlyMap<ProtocolTree, Definition>,
  ) {
    this.scope = definition.scope;
    this.roles = indexByName(definition.tree.roles, "role", definition.diagnostics);
    this.parameters = indexByName(definition.tree.parameters, "parameter", definition.diagnostics);
  }

  block({ statements }: Block, loops: readonly string[]): void {
    for (const statement of statements) {
      this.statement(statement, loops);
      const inner = statement.kind === "rec" ? [...loops, statement.name] : loops;
      for (const block of blocksOf(statement)) this.block(block, inner);
    }
  }

  private fail(code: string, message: string, { span }: Pick<Identifier, "span">, hint?: string): void {
    this.definition.diagnostics.push(error(code, message, span, hint));
  }

  /** Looking for a near name is slow, and a flood of errors needs no more hints. */
  private suggest(name: string, candidates: Iterable<string>): string | undefined {
    return this.definition.diagnostics.length < 50 ? didYouMean(name, candidates) : undefined;
  }

  private statement(statement: Statement, loops: readonly string[]): void {
    const seen = new Set<string>();
    for (const role of rolesNamedBy(statement)) {
      if (!this.roles.has(role.name)) this.unknownRole(role, this.definition.tree);
      else if (seen.has(role.name)) this.repeatedRole(role, statement);
      seen.add(role.name);
    }
    if (statement.kind === "transfer") this.operand(statement.message, "sig");
    if (statement.kind === "do") this.call(statement);
    if (statement.kind === "continue" && !loops.includes(statement.loop.name)) {
      const { name } = statement.loop;
      this.fail(
        "unknown-name",
        `no "rec ${name}" encloses this "continue"`,
        statement.loop,
        this.suggest(name, loops),
      );
    }
  }

  private unknownRole(role: Identifier, protocol: ProtocolTree): void {
    const hint = this.suggest(
      role.name,
      protocol.roles.map(({ name }) => name),
    );
    this.fail("unknown-name", `the protocol "${protocol.name}" declares no role "${role.name}"`, role, hint);
  }

  private repeatedRole(role: Identifier, statement: Statement): void {
    if (statement.kind !== "transfer")
      this.fail("duplicate-role", `${role.name} cannot play two roles of one protocol`, role);
    else if (statement.from.name === role.name)
      this.fail("self-message", `${role.name} sends a message to itself`, role);
    else this.fail("duplicate-role", `${role.name} is listed twice as a receiver`, role);
  }

  private call(call: Call): void {
    const callee = this.protocol(call.protocol);
    if (!callee) return;
    this.definition.callees.set(call, callee);
    const { name, roles, parameters, unsupported } = callee.tree;
    if (unsupported.length > 0) return;
    const compare = (noun: string, wanted: number, given: number): void => {
      if (wanted === given) return;
      this.fail("arity", `"${name}" takes ${count(wanted, noun)}, but is given ${given}`, call);
    };
    compare("role", roles.length, call.roles.length);
    compare("argument", parameters.length, call.operands.length);
    for (const [index, operand] of call.operands.entries()) {
      const parameter = parameters[index];
      if (parameter) this.operand(operand, parameter.kind);
    }
  }

  private operand(operand: Message | Delegation, wanted: Parameter["kind"]): void {
    if (operand.kind === "reference") this.external(operand, wanted);
    else if (operand.kind === "delegation") this.delegation(operand);
    else if (wanted === "data")
      this.fail("wrong-kind", `expected ${KINDS.data}, but this is ${KINDS.sig}`, operand);
    else for (const payload of operand.payload) this.operand(payload, "data");
  }

  private delegation({ protocol, role }: Delegation): void {
    if (this.scope.tree.dialect === "nuscr") return;
    const tree = this.protocol(protocol)?.tree;
    if (tree && !tree.roles.some(({ name }) => name === role.name)) this.unknownRole(role, tree);
  }

  private external(reference: Reference, wanted: Parameter["kind"]): void {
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
    const isBuiltIn = wanted === "data" && (name === "unit" || baseTypeCalled(name) === name);
    return isBuiltIn || this.scope.tree.dialect === "nuscr";
  }

  private protocol(reference: Reference): Definition | undefined {
    const owner = this.owner(reference);
    const tree = owner?.protocols.get(reference.name);
    if (owner && !tree) {
      const home = [...this.scope.modules].find(([, scope]) => scope.protocols.has(reference.name));
      const hint = home
        ? `did you mean "${home[0]}.${reference.name}"?`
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
    const meant = this.scope.tree.imports.find(({ name }) => simpleName(name) === simpleName(module));
    const hint = meant
      ? `did you mean "${(meant.alias ?? meant).name}"?`
      : this.suggest(module, this.scope.modules.keys());
    this.fail("unknown-name", `no module is imported as "${module}"`, reference, hint);
    return undefined;
  }
}
