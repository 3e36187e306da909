import { count, unreachable } from "../../support/index.js";
import type { Identifier } from "../terms.js";
import { type Definition, defineProtocols } from "./definitions.js";
import { KINDS, Lookup } from "./lookup.js";
import { indexByName, type Scope } from "./modules.js";
import {
  type Block,
  blocksOf,
  type Call,
  type Delegation,
  isIncomplete,
  type Loop,
  type NestedCall,
  type Parameter,
  type ProtocolTree,
  rolesNamedBy,
  type ScribbleMessage,
  type Statement,
  type StateVariable,
} from "./tree.js";

/** What encloses a statement. */
interface Context {
  readonly loops: readonly Loop[];
  /** How many of the loops lie outside the innermost parallel arm; null in no arm. */
  readonly outsideArm: number | null;
}

export function resolveProtocols(scopes: readonly Scope[]): Definition[] {
  const definitions = defineProtocols(scopes);
  for (const definition of definitions.values())
    if (!isIncomplete(definition.tree)) new Resolver(definition, definitions).check();
  return [...definitions.values()];
}

function forks(statement: Statement): boolean {
  if (statement.kind !== "par") return statement.kind === "calls";
  return statement.arms.filter(({ statements }) => statements.length > 0).length > 1;
}

class Resolver extends Lookup {
  private readonly roles = indexByName(this.definition.tree.roles, "role", this.definition.diagnostics);

  check(): void {
    const { tree } = this.definition;
    if (tree.kind === "local" && !tree.self && tree.body.statements.length > 0) {
      const hint = 'write "self" in place of "role" before one of them';
      this.fail("not-local", `"${tree.name}" does not say whose local protocol it is`, tree, hint);
    }
    this.variables(tree.variables);
    this.block(tree.body, { loops: [], outsideArm: null });
  }

  private block({ statements }: Block, context: Context): void {
    const { loops } = context;
    for (const statement of statements) {
      this.distinctRoles(statement);
      this.statement(statement, context);
      if (this.definition.tree.kind === "local" && forks(statement))
        this.fail("not-supported", `"${statement.kind}" in a local protocol is not supported`, statement);
      const inner = {
        loops: statement.kind === "rec" ? [...loops, statement] : loops,
        outsideArm: statement.kind === "par" ? loops.length : context.outsideArm,
      };
      for (const block of blocksOf(statement)) this.block(block, inner);
    }
  }

  private statement(statement: Statement, context: Context): void {
    switch (statement.kind) {
      case "transfer":
        this.operand(statement.message, "sig");
        break;
      case "do":
        this.call(statement);
        break;
      case "calls":
        this.nestedCall(statement);
        break;
      case "rec":
        this.variables(statement.variables);
        break;
      case "continue":
        this.nextRound(statement, context);
        break;
      case "disconnect":
      case "choice":
      case "par":
        break;
      default:
        unreachable(statement);
    }
  }

  private distinctRoles(statement: Statement): void {
    const seen = new Set<string>();
    for (const role of rolesNamedBy(statement)) {
      if (!this.roles.has(role.name)) this.unknownRole(role, this.definition.tree);
      else if (seen.has(role.name)) this.repeatedRole(role, statement);
      seen.add(role.name);
    }
  }

  private variables(variables: readonly StateVariable[]): void {
    indexByName(variables, "variable", this.definition.diagnostics);
    for (const { roles, type } of variables) {
      if (type) this.external(type, "data");
      for (const role of roles) if (!this.roles.has(role.name)) this.unknownRole(role, this.definition.tree);
    }
  }

  private nextRound(statement: Statement & { kind: "continue" }, { loops, outsideArm }: Context): void {
    const { name } = statement.loop;
    const at = loops.findLastIndex((loop) => loop.name === name);
    const loop = loops[at];
    if (!loop) {
      const hint = this.suggest(
        name,
        loops.map((each) => each.name),
      );
      this.fail("unknown-name", `no "rec ${name}" encloses this "continue"`, statement.loop, hint);
    } else if (at < (outsideArm ?? 0)) {
      const message = `this "continue" would leave its parallel arm`;
      this.fail("non-tail-recursion", message, statement, 'put it after the "par"');
    } else if (statement.values)
      this.compare(statement, name, "value", loop.variables.length, statement.values.length);
  }

  private unknownRole(role: Identifier, protocol: ProtocolTree): void {
    const hint = this.suggest(
      role.name,
      protocol.roles.map(({ name }) => name),
    );
    this.fail("unknown-name", `the protocol "${protocol.name}" declares no role "${role.name}"`, role, hint);
  }

  private repeatedRole(role: Identifier, statement: Statement): void {
    if (statement.kind === "disconnect")
      this.fail("self-message", `${role.name} disconnects from itself`, role);
    else if (statement.kind !== "transfer")
      this.fail("duplicate-role", `${role.name} cannot play two roles of one protocol`, role);
    else if (statement.from.name === role.name)
      this.fail("self-message", `${role.name} sends a message to itself`, role);
    else this.fail("duplicate-role", `${role.name} is listed twice as a receiver`, role);
  }

  private compare(call: Statement, name: string, noun: string, wanted: number, given: number): void {
    if (wanted !== given)
      this.fail("arity", `"${name}" takes ${count(wanted, noun)}, but is given ${given}`, call);
  }

  private call(call: Call): void {
    const isLocal = this.definition.tree.kind === "local";
    const callee = isLocal ? this.localProtocol(call) : this.protocol(call.protocol);
    if (!callee) return;
    this.definition.callees.set(call, callee);
    if (isIncomplete(callee.tree)) return;
    const { name, roles, parameters, variables, diagnostics } = callee.tree;
    this.compare(call, name, "role", roles.length, call.roles.length);
    this.compare(call, name, "argument", parameters.length, call.operands.length);
    // With a warning, its variables may be in an annotation that was not understood.
    if (call.values && (variables.length > 0 || diagnostics.length === 0))
      this.compare(call, name, "value", variables.length, call.values.length);
    for (const [index, operand] of call.operands.entries()) {
      const parameter = parameters[index];
      if (parameter) this.operand(operand, parameter.kind);
    }
  }

  private nestedCall(call: NestedCall): void {
    const callee =
      call.wanted === "nested" ? this.nestedProtocol(call.protocol) : this.protocol(call.protocol);
    if (!callee) return;
    this.definition.opened.set(call, callee);
    const { name, roles, newRoles } = callee.tree;
    const noun = newRoles > 0 ? "existing role" : "role";
    if (!isIncomplete(callee.tree))
      this.compare(call, name, noun, roles.length - newRoles, call.roles.length);
  }

  private operand(operand: ScribbleMessage | Delegation, wanted: Parameter["kind"]): void {
    if (operand.kind === "reference") this.external(operand, wanted);
    else if (operand.kind === "delegation") this.delegation(operand);
    else if (wanted === "data")
      this.fail("wrong-kind", `expected ${KINDS.data}, but this is ${KINDS.sig}`, operand);
    else for (const { type } of operand.payload) this.operand(type, "data");
  }

  private delegation(delegation: Delegation): void {
    if (this.scope.tree.dialect === "nuscr") return;
    const { protocol, role } = delegation;
    const found = this.protocol(protocol);
    if (found?.tree.roles.some(({ name }) => name === role.name))
      this.definition.delegated.set(delegation, found);
    else if (found) this.unknownRole(role, found.tree);
  }
}
